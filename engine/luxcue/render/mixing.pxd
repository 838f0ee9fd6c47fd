from luxcue.render.canvas cimport Canvas

ctypedef (int, int) Extent  # the first pixel, and one past the last


cdef void copy(Canvas target, Canvas source, Extent extent) noexcept
cdef void crossfade(Canvas new, Canvas old, Extent extent, float up, float down) noexcept
cdef void crossfade_each(Canvas new, Canvas old, Extent extent, const float* shares) noexcept
cdef int dim_pixels(Canvas canvas, pixels, float factor) except -1
