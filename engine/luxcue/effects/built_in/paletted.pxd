from luxcue.effects.kernel cimport Kernel, Rgb


cdef class Paletted(Kernel):
    cdef object written
    cdef Rgb* palette
    cdef int color_count
    cdef void look_up(self, int count, const float* places, float* r, float* g, float* b) noexcept
    cdef void look_up_dimmed(
        self, int count, const float* places, const float* levels, float* r, float* g, float* b
    ) noexcept
