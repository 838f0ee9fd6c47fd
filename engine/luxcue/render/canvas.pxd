from luxcue.effects.channels cimport EMITTER_COUNT
from luxcue.effects.kernel cimport BLOCK, Kernel

# For arrays on the stack. They begin a cache line, so that no vector lies across two.
cdef extern from *:
    ctypedef float aligned_float "__attribute__((aligned(64))) float"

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

# Takes each colour's value to slope * value + offset.
cdef struct LinearMap:
    float slope[COLORS]
    float offset[COLORS]


cdef class Canvas:
    cdef object array
    cdef readonly int count
    cdef int plane_count
    cdef (int, int) emitter_extent
    cdef float* plane[MOST_PLANES]
    cdef LinearMap* pending  # one for each block
    cpdef void clear(self) noexcept
    cdef void dim(self, float factor) noexcept
    cdef void transform(self, int first, int stop, const LinearMap* linear) noexcept
    cdef void apply_pending(self, int first, int stop) noexcept
    cdef void prepare_to_replace(self, int first, int stop) noexcept
    cdef int end_of_one_color(self, int first, int stop) noexcept
    cdef bint has_whole_block(self, int block, int first, int stop) noexcept
    cdef void paint_color(self, Kernel kernel, Region region, Brush brush) noexcept
    cdef void paint(self, Kernel kernel, Region region, Brush brush) noexcept
    cdef void paint_with_emitters(self, Kernel kernel, Region region, Brush brush) noexcept
    cdef void blend_block(self, int plane, Region region, int done, int count, float* over, Brush brush) noexcept


cdef inline int end_of_block(int pixel) noexcept nogil:
    return (pixel // BLOCK + 1) * BLOCK
