from luxcue.effects.kernel cimport Kernel
from luxcue.effects.modulators cimport ClipTime, PathModulator
from luxcue.effects.uniform_kernel cimport UniformKernel
from luxcue.render.clip_parameters cimport ClipParameters
from luxcue.render.sampling cimport Times

# The times of the part that has no delay.
cdef struct FirstPart:
    ClipTime clip
    bint placed_by  # the clock that the delays, the duration and the fades are on
    double rates[2]  # the time that passes on each clock, in a unit of time on that one
    double effect_time
    double effect_rate


cdef class StaggeredKernel(Kernel):
    cdef object stagger, planes
    cdef int count
    cdef const double* delays
    cdef const int* parts
    cdef float* plane[4]
    cdef double duration, fade_in, fade_out
    cdef int play(self, UniformKernel kernel, ClipParameters parameters, const FirstPart* first) except -1
    cdef void update_opacities(self, double elapsed, int low, int high) noexcept
    cdef int play_each(self, ClipParameters parameters, const FirstPart* first, int low, int high) except -1
    cdef void apply_factor(self, PathModulator factor, const FirstPart* first, int low, int high) noexcept
    cdef void bound(
        self, UniformKernel kernel, ClipParameters parameters, const FirstPart* first, double* remaining, bint paced_by
    ) noexcept
    cdef (int, int) playing(self, const FirstPart* first) noexcept
    cdef Times times(self, int low, int high, double latest, double scale) noexcept
    cdef void spread(self, int plane, int first, int count, float* out) noexcept
