from luxcue.effects.kernel cimport Kernel, Rgb

cdef struct Stop:
    Rgb color
    Rgb change  # to the next stop's colour


cdef class Paletted(Kernel):
    cdef Stop* stops
    cdef int size
    cdef void look_up(self, int count, const float* places, float* r, float* g, float* b) noexcept
