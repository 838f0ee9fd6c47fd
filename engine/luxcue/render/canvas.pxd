from luxcue.effects.channels cimport EMITTER_COUNT
from luxcue.effects.kernel cimport Kernel

cdef enum:
    COLORS = 3
    MOST_PLANES = COLORS + EMITTER_COUNT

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
    const float* opacities  # a further one for each pixel of the block, or NULL


cdef class Canvas:
    cdef readonly object planes
    cdef readonly int count
    cdef int plane_count
    cdef (int, int) emitter_extent
    cdef float* plane[MOST_PLANES]
    cpdef void clear(self) noexcept
    cdef void paint(self, Kernel kernel, Region region, Brush brush) noexcept
    cdef void paint_with_emitters(self, Kernel kernel, Region region, Brush brush) noexcept
    cdef void blend_block(self, int plane, Region region, int done, int count, float* over, Brush brush) noexcept
