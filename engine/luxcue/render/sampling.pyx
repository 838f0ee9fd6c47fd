"""A uniform effect's colour at many times at once. The times that fall in one segment are worked out in one loop."""

from libc.math cimport INFINITY, M_PI, fabsf, sqrtf
from libc.string cimport memcpy

from luxcue.effects.curves cimport Easing, easing
from luxcue.effects.kernel cimport TIME_EPSILON, Rgb, between, floats, hot, saturate, sine
from luxcue.effects.spaces cimport OKLAB, RGB, Triple, cone_roots, hsv_ends, linear_from_roots, mix_straight
from luxcue.effects.uniform_kernel cimport Segment, UniformKernel, color_at, is_held, to_rgb
from luxcue.render.gamma cimport exp2_of

cdef Easing LINEAR = easing("linear"), EASE_IN = easing("ease-in"), EASE_OUT = easing("ease-out")
cdef Easing EASE_IN_OUT = easing("ease-in-out"), SINE = easing("sine"), EXPONENTIAL = easing("exponential")
cdef Easing LOGARITHMIC = easing("logarithmic")
cdef int SEARCH_STEP = 64


cdef void paint_times(UniformKernel kernel, Times times, double duration, float* r, float* g, float* b) noexcept:
    cdef int count, done = 0
    cdef Segment segment
    while done < times.count:
        segment = kernel.segment_at(time_of(times, done), duration)
        count = max(count_from(times, done, segment.start), 1) if segment.start > 0 else times.count - done
        if is_held(&segment) or count == 1:
            kernel.shown = to_rgb(color_at(&segment, time_of(times, done)))
            kernel.paint(0, count, r + done, g + done, b + done)
        else:
            within = Times(count, times.delays + done, times.latest, times.scale)
            paint_ramp(&segment, within, r + done, g + done, b + done)
        done += count


cdef void paint_shares(UniformKernel stops, int count, float* r, float* g, float* b) noexcept:
    """`r` holds shares of a range, from 0 to 1 and in any order, until the values of `stops` replace them."""
    cdef int run, done = 0
    cdef Segment segment
    while done < count:
        segment = stops.segment_at(r[done], 0)
        run = 1 + count_within(count - done - 1, r + done + 1, segment.start, segment.end)
        if is_held(&segment):
            stops.shown = to_rgb(segment.first)
            stops.paint(0, run, r + done, g + done, b + done)
        else:
            rescale(run, r + done, segment.start, 1 / (segment.end - segment.start))
            paint_progress(&segment, run, r + done, g + done, b + done)
        done += run


cdef double steady_for(UniformKernel kernel, Times times, double duration) noexcept:
    """For how long the colours at all these times stay as they are, while the times move on."""
    cdef int done = 0
    cdef double remaining = INFINITY
    cdef Segment segment
    while done < times.count:
        segment = kernel.segment_at(time_of(times, done), duration)
        if not is_held(&segment):
            return 0
        remaining = min(remaining, segment.end - time_of(times, done))
        done += max(count_from(times, done, segment.start), 1) if segment.start > 0 else times.count
    return remaining


cdef int count_from(Times times, int first, double start) noexcept:
    """How many of the times, beginning with number `first`, have reached `start`. A small count is found soonest."""
    cdef int low = first, high = first, middle, step = 1
    while high < times.count and has_reached(times, high, start):
        low, high, step = high + 1, min(high + step, times.count), 2 * step
    while low < high:
        middle = (low + high) // 2
        if has_reached(times, middle, start):
            low = middle + 1
        else:
            high = middle
    return low - first


cdef int count_within(int count, const float* values, float low, float high) noexcept nogil:
    """How many of the first values lie from `low` to `high`."""
    cdef int outside = 0, found = 0
    while found + SEARCH_STEP <= count and not outside:
        count_outside(SEARCH_STEP, values + found, low, high, &outside)
        found += 0 if outside else SEARCH_STEP
    while found < count and low <= values[found] <= high:
        found += 1
    return found


cdef hot count_outside(int count, const float* values, float low, float high, int* result) noexcept nogil:
    cdef int i, outside = 0
    for i in range(count):
        outside += (values[i] < low) | (values[i] > high)
    result[0] = outside


cdef inline double time_of(Times times, int index) noexcept:
    return max(times.latest - times.scale * times.delays[index], 0.0)


cdef inline bint has_reached(Times times, int index, double start) noexcept:
    return times.latest - times.scale * times.delays[index] + TIME_EPSILON >= start


cdef void paint_ramp(const Segment* segment, Times times, float* r, float* g, float* b) noexcept:
    cdef double length = segment.end - segment.start, latest = (times.latest - segment.start) / length
    if segment.is_reversed:
        find_progress(times.count, times.delays, r, 1 - latest, times.scale / length)
    else:
        find_progress(times.count, times.delays, r, latest, -times.scale / length)
    paint_progress(segment, times.count, r, g, b)


cdef void paint_progress(const Segment* segment, int count, float* r, float* g, float* b) noexcept:
    """`r` holds the progress through the segment, until the colours replace it."""
    cdef Triple first, last
    if segment.curve != LINEAR:
        apply_curve(count, r, segment.curve)
    if segment.space == RGB:
        paint_rgb(count, r, g, b, to_rgb(segment.first), to_rgb(segment.last))
    elif segment.space == OKLAB:
        paint_oklab(count, r, g, b, cone_roots(segment.first), cone_roots(segment.last))
    else:
        first, last = hsv_ends(segment.first, segment.last)
        paint_hsv(count, r, g, b, to_rgb(first), to_rgb(last))


cdef hot find_progress(int count, const double* delays, floats progress, double base, double slope) noexcept nogil:
    cdef int i
    for i in range(count):
        progress[i] = saturate(<float>(base + slope * delays[i]))


cdef hot rescale(int count, floats values, float start, float scale) noexcept nogil:
    cdef int i
    for i in range(count):
        values[i] = saturate((values[i] - start) * scale)


cdef hot apply_curve(int count, floats u, Easing curve) noexcept nogil:
    """The curves of luxcue.effects.curves, in forms that vectorise."""
    cdef int i
    if curve == EASE_IN:
        for i in range(count):
            u[i] *= u[i]
    elif curve == EASE_OUT:
        for i in range(count):
            u[i] *= <float>2 - u[i]
    elif curve == EASE_IN_OUT:
        for i in range(count):
            u[i] *= u[i] * (<float>3 - <float>2 * u[i])
    elif curve == SINE:
        for i in range(count):
            u[i] = saturate(<float>0.5 + <float>0.5 * sine(<float>M_PI * (u[i] - <float>0.5)))
    elif curve == EXPONENTIAL:
        for i in range(count):
            u[i] = exponential(u[i])
    elif curve == LOGARITHMIC:
        for i in range(count):
            u[i] = <float>1 - exponential(<float>1 - u[i])
    else:
        for i in range(count):
            u[i] = curve(u[i])


cdef inline float exponential(float u) noexcept nogil:
    return saturate((exp2_of(<float>6 * u) - <float>1) * <float>(1 / 63.0))


cdef hot paint_rgb(int count, floats r, floats g, floats b, Rgb first, Rgb last) noexcept nogil:
    cdef int i
    for i in range(count):
        b[i] = between(first.b, last.b, r[i])
        g[i] = between(first.g, last.g, r[i])
        r[i] = between(first.r, last.r, r[i])


cdef void paint_oklab(int count, float* r, float* g, float* b, Triple first, Triple last) noexcept nogil:
    """Each of linear red, green and blue is a cubic in the progress, so four points on the way fix it."""
    cdef Triple[4] points
    cdef int index
    for index in range(4):
        points[index] = linear_from_roots(mix_straight(first, last, index / 3.0))
    memcpy(g, r, count * sizeof(float))
    memcpy(b, r, count * sizeof(float))
    apply_cubic(count, r, points[0].x, points[1].x, points[2].x, points[3].x)
    apply_cubic(count, g, points[0].y, points[1].y, points[2].y, points[3].y)
    apply_cubic(count, b, points[0].z, points[1].z, points[2].z, points[3].z)
    to_srgb(count, r)
    to_srgb(count, g)
    to_srgb(count, b)


cdef hot apply_cubic(int count, floats u, double y0, double y1, double y2, double y3) noexcept nogil:
    """The cubic that has these values at 0, 1/3, 2/3 and 1."""
    cdef float constant = y0, linear = (-11 * y0 + 18 * y1 - 9 * y2 + 2 * y3) / 2
    cdef float square = 9 * (2 * y0 - 5 * y1 + 4 * y2 - y3) / 2, cube = 9 * (-y0 + 3 * y1 - 3 * y2 + y3) / 2
    cdef int i
    for i in range(count):
        u[i] = ((cube * u[i] + square) * u[i] + linear) * u[i] + constant


cdef hot to_srgb(int count, floats values) noexcept nogil:
    """1.055 v^(1/2.4) - 0.055 within 6e-7, as the polynomial in v^(1/4) that equals it at eight Chebyshev points."""
    cdef int i
    cdef float root, curved
    for i in range(count):
        root = sqrtf(sqrtf(fabsf(values[i])))
        curved = <float>0.358946374 - <float>0.0679922621 * root
        curved = curved * root - <float>0.833786523
        curved = curved * root + <float>1.14651502
        curved = curved * root - <float>1.12084929
        curved = curved * root + <float>1.4502421
        curved = curved * root + <float>0.125506082
        curved = curved * root - <float>0.0585816804
        values[i] = saturate(<float>12.92 * values[i] if values[i] <= <float>0.0031308 else curved)


cdef hot paint_hsv(int count, floats r, floats g, floats b, Rgb first, Rgb last) noexcept nogil:
    """The parts of `first` and `last` are hue, saturation and value. Hues lie between -1 and 2 turns."""
    cdef int i
    cdef float hue, value, chroma, sixths
    for i in range(count):
        hue, value = between(first.r, last.r, r[i]), between(first.b, last.b, r[i])
        chroma = between(first.g, last.g, r[i]) * value
        hue += <float>1 if hue < <float>0 else <float>0
        sixths = <float>6 * (hue - (<float>1 if hue > <float>1 else <float>0))
        r[i] = value - chroma * saturate(<float>2 - fabsf(sixths - <float>3))
        g[i] = value - chroma * saturate(fabsf(sixths - <float>2) - <float>1)
        b[i] = value - chroma * saturate(fabsf(sixths - <float>4) - <float>1)
