"""Paints a colour and an opacity for each pixel over a canvas, each pixel with a fade of its own."""

from luxcue.effects.kernel cimport BLOCK, TIME_EPSILON, blocks_in, const_floats, floats, hot, saturate
from luxcue.render.canvas cimport COLORS, Canvas

cdef extern from *:
    ctypedef const double* const_doubles "const double *__restrict__"

cdef enum:
    OPACITY = 3


def paint_steady(Canvas canvas, (int, int) extent, const float[:, ::1] values):
    """`values` has planes of red, green, blue and opacity. The colours are already multiplied by the opacity."""
    cdef int plane, first = extent[0]
    cdef const float* planes[4]
    for plane in range(4):
        planes[plane] = &values[plane, first]
    paint_run(canvas, first, extent[1] - first, planes)


def paint_fading(
    Canvas canvas,
    (int, int) extent,
    const float[:, ::1] old,
    const float[:, ::1] new,
    const double[::1] ends,
    const float[::1] rates,
    double now,
):
    """Each pixel goes from `old` to `new`, which it reaches at its time in `ends`. A rate is 1 / the fade's length."""
    cdef float remaining[BLOCK]
    cdef float values[4][BLOCK]
    cdef const float* planes[4]
    cdef int block, first, count, plane
    for block in range(blocks_in(extent[1] - extent[0])):
        first = extent[0] + block * BLOCK
        count = min(BLOCK, extent[1] - first)
        find_remaining(count, remaining, &ends[first], &rates[first], now)
        for plane in range(4):
            mix(count, values[plane], &old[plane, first], &new[plane, first], remaining)
            planes[plane] = values[plane]
        paint_run(canvas, first, count, planes)


cdef void paint_run(Canvas canvas, int first, int count, const float** planes) noexcept:
    cdef int plane
    canvas.apply_pending(first, first + count)
    for plane in range(COLORS):
        cover(count, canvas.plane[plane] + first, planes[plane], planes[OPACITY])
    for plane in range(COLORS, canvas.plane_count):  # as for any effect, the emitter planes get black
        darken(count, canvas.plane[plane] + first, planes[OPACITY])


cdef hot find_remaining(int count, floats remaining, const_doubles ends, const_floats rates, double now) noexcept nogil:
    cdef int i
    cdef float left, share
    for i in range(count):
        left = <float>(ends[i] - now)
        share = saturate(left * rates[i])
        remaining[i] = share if left > <float>TIME_EPSILON else <float>0


cdef hot mix(int count, floats values, const_floats old, const_floats new, const_floats remaining) noexcept nogil:
    cdef int i
    for i in range(count):
        values[i] = remaining[i] * old[i] + (<float>1 - remaining[i]) * new[i]


cdef hot cover(int count, floats under, const_floats over, const_floats opacity) noexcept nogil:
    cdef int i
    for i in range(count):
        under[i] = saturate((<float>1 - opacity[i]) * under[i] + over[i])


cdef hot darken(int count, floats under, const_floats opacity) noexcept nogil:
    cdef int i
    for i in range(count):
        under[i] *= <float>1 - opacity[i]
