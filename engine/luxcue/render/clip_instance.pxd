from luxcue.effects.channels cimport ChannelKernel
from luxcue.effects.kernel cimport Kernel
from luxcue.effects.modulators cimport ClipTime, LiveValues
from luxcue.render.canvas cimport Blend, Brush, Canvas, Region
from luxcue.render.clip_parameters cimport ClipParameters
from luxcue.render.staggered cimport FirstPart, StaggeredKernel


cdef class ClipInstance:
    cdef readonly object span, clip
    cdef readonly bint placed_by, paced_by  # each is true for the musical clock
    cdef readonly double start
    cdef public double origin  # when the effect's time is 0, on the `paced_by` clock
    cdef public double other_start  # when the clip began, on the clock that is not `placed_by`
    cdef public double stretch  # the effect's time between a stagger's parts, as a multiple of their delay
    cdef double usual_origin, first_start
    cdef readonly bint reads_other_clock
    cdef bint reads_audio
    cdef unsigned int seed
    cdef Kernel kernel
    cdef LiveValues live
    cdef ClipParameters parameters
    cdef StaggeredKernel staggered
    cdef const int[::1] indices
    cdef Region region
    cdef Blend blend
    cdef double duration, level, fade_in, fade_out
    cdef int prepare(self) except -1
    cdef int override(self, dict values) except -1
    cdef int follow_variables(self, const double* now) except -1
    cdef int retime(self, const double* now, bint paced_by, double factor) except -1
    cdef int ensure_parameters(self) except -1
    cdef void go_on_from(self, const double* now, double old_time, double new_time) noexcept
    cdef double effect_time(self, const double* now) noexcept
    cdef ClipTime clip_time(self, const double* now) noexcept
    cdef FirstPart first_part(self, const double* now) noexcept
    cdef double opacity(self, double now) noexcept
    cdef bint is_opaque(self) noexcept
    cdef int paint(self, Canvas canvas, const double* now, double gain, adjust) except -1
    cdef void paint_runs(self, Canvas canvas, ChannelKernel kernel, Brush brush) noexcept
    cdef int bound(self, const double* now, double* until) except -1
