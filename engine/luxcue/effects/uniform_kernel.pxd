from luxcue.effects.curves cimport Easing
from luxcue.effects.kernel cimport Kernel, Rgb
from luxcue.effects.spaces cimport RGB, Space, Triple, are_equal, clamp, mix_in

# From `start` to `end`, the colour moves from `first` to `last` along `curve`, or stays if those two are equal.
cdef struct Segment:
    double start
    double end
    Triple first
    Triple last
    Easing curve
    Space space
    bint is_reversed  # it is at `last` at its start, and goes back along the curve

cdef struct Point:
    double at
    Triple color
    Easing curve  # the curve from the previous point to this one


cdef class UniformKernel(Kernel):
    cdef public bint scales_with_color  # its colour is its `color` times a level that depends on the time alone
    cdef Rgb shown
    cdef Segment segment_at(self, double t, double duration) noexcept


cdef class Keyframes(UniformKernel):
    cdef Point* points
    cdef int last
    cdef Space space
    cdef bint loop
    cdef int reserve(self, int count) except -1


cdef inline Segment held(double start, double end, Triple color) noexcept nogil:
    return Segment(start, end, color, color, NULL, RGB, False)


cdef inline bint is_held(const Segment* segment) noexcept nogil:
    return are_equal(segment.first, segment.last)


cdef inline Triple color_at(const Segment* segment, double t) noexcept nogil:
    if is_held(segment):
        return segment.first
    cdef double progress = clamp((t - segment.start) / (segment.end - segment.start))
    progress = segment.curve(1 - progress if segment.is_reversed else progress)
    return mix_in(segment.space, segment.first, segment.last, progress)


cdef inline Rgb to_rgb(Triple color) noexcept nogil:
    return Rgb(color.x, color.y, color.z)
