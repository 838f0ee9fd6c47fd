from luxcue.effects.kernel cimport Kernel, Rgb


cdef class Paletted(Kernel):
    cdef Rgb* colors
    cdef int size
    cdef void look_up(self, int count, const float* places, float* r, float* g, float* b) noexcept
