from luxcue.effects.kernel cimport Kernel

cdef enum Blend:
    OVER
    ADD
    MAX
    MULTIPLY

cdef struct Region:
    int count
    int first           # or -1, when the pixels are not one run
    const int* indices

cdef struct Brush:
    Blend blend
    float level
    float opacity


cdef class Canvas:
    cdef readonly object planes
    cdef readonly int count
    cdef float* plane[3]
    cpdef void clear(self) noexcept
    cdef void paint(self, Kernel kernel, Region region, Brush brush) noexcept
