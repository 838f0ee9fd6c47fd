"""Canvas operations for cues, masters and keys."""

from libc.string cimport memcpy

from luxcue.effects.kernel cimport address_of, const_floats, floats, higher, hot
from luxcue.render.canvas cimport Canvas


cdef void copy(Canvas target, Canvas source, Extent extent) noexcept:
    cdef int plane, first = extent[0]
    source.apply_pending(first, extent[1])
    target.prepare_to_replace(first, extent[1])
    for plane in range(target.plane_count):
        memcpy(target.plane[plane] + first, source.plane[plane] + first, sizeof(float) * (extent[1] - first))


cdef void crossfade(Canvas new, Canvas old, Extent extent, float up, float down) noexcept:
    """Blends from `old` towards `new`, into `new`: by the fraction `up` where a value rises, `down` where it falls.

    `old` must be the target of a `copy` of the same extent.
    """
    cdef int plane, first = extent[0]
    new.apply_pending(first, extent[1])
    for plane in range(new.plane_count):
        move(extent[1] - first, new.plane[plane] + first, old.plane[plane] + first, up, down)


cdef void crossfade_each(Canvas new, Canvas old, Extent extent, const float* shares) noexcept:
    """Like `crossfade`, with a separate fraction for each of the rig's pixels."""
    cdef int plane, i
    new.apply_pending(extent[0], extent[1])
    for plane in range(new.plane_count):
        for i in range(extent[0], extent[1]):
            new.plane[plane][i] = old.plane[plane][i] + shares[i] * (new.plane[plane][i] - old.plane[plane][i])


cdef int dim_pixels(Canvas canvas, pixels, float factor) except -1:
    """`pixels` is an array of int32."""
    cdef const int* indices = <const int*>address_of(pixels)
    cdef int plane, i, count = len(pixels)
    canvas.apply_pending(0, canvas.count)
    for plane in range(canvas.plane_count):
        for i in range(count):
            canvas.plane[plane][indices[i]] *= factor
    return 0


def light_pixel(Canvas canvas, int pixel, (float, float, float) color, float level):
    """Sets each of one pixel's values to that of `color` at `level`, if that is brighter."""
    canvas.apply_pending(pixel, pixel + 1)
    canvas.plane[0][pixel] = higher(canvas.plane[0][pixel], level * color[0])
    canvas.plane[1][pixel] = higher(canvas.plane[1][pixel], level * color[1])
    canvas.plane[2][pixel] = higher(canvas.plane[2][pixel], level * color[2])


cdef hot move(int count, floats new, const_floats old, float up, float down) noexcept nogil:
    cdef int i
    cdef float share
    for i in range(count):
        share = up if new[i] > old[i] else down
        new[i] = (<float>1 - share) * old[i] + share * new[i]
