# The colour a fraction `u` of the way from `a` to `b`, in each of the colour spaces.

from libc.math cimport cbrt, fabs, floor, pow

cdef struct Triple:
    double x
    double y
    double z

cdef enum Space:
    RGB, OKLAB, HSV


cdef inline Space space_named(str name):
    return OKLAB if name == "oklab" else HSV if name == "hsv" else RGB


cdef inline Triple triple(object color):
    cdef tuple parts = <tuple>color if isinstance(color, tuple) else tuple(color)  # a tuple's items are read directly
    return Triple(parts[0], parts[1], parts[2])


cdef inline double clamp(double value) noexcept nogil:
    return min(max(value, 0.0), 1.0)


cdef inline bint are_equal(Triple a, Triple b) noexcept nogil:
    return a.x == b.x and a.y == b.y and a.z == b.z


cdef inline Triple mix_in(Space space, Triple a, Triple b, double u) noexcept nogil:
    if space == RGB:
        return mix_straight(a, b, u)
    return mix_oklab(a, b, u) if space == OKLAB else mix_hsv(a, b, u)


cdef inline Triple mix_straight(Triple a, Triple b, double u) noexcept nogil:
    return Triple(a.x + (b.x - a.x) * u, a.y + (b.y - a.y) * u, a.z + (b.z - a.z) * u)


cdef inline Triple mix_oklab(Triple a, Triple b, double u) noexcept nogil:
    # Oklab is a linear map of the cone responses' cube roots, so mixing those is the same and saves a step.
    cdef Triple roots = mix_straight(cone_roots(a), cone_roots(b), u)
    cdef Triple linear = linear_from_roots(roots)
    return Triple(srgb_value(linear.x), srgb_value(linear.y), srgb_value(linear.z))


cdef inline Triple linear_from_roots(Triple roots) noexcept nogil:
    cdef double long_ = roots.x * roots.x * roots.x
    cdef double medium = roots.y * roots.y * roots.y
    cdef double short_ = roots.z * roots.z * roots.z
    return Triple(
        4.0767416621 * long_ - 3.3077115913 * medium + 0.2309699292 * short_,
        -1.2684380046 * long_ + 2.6097574011 * medium - 0.3413193965 * short_,
        -0.0041960863 * long_ - 0.7034186147 * medium + 1.7076147010 * short_,
    )


cdef inline Triple cone_roots(Triple color) noexcept nogil:
    """The matrices are from Björn Ottosson's "A perceptual color space for image processing"."""
    cdef double r = srgb_linear(color.x), g = srgb_linear(color.y), b = srgb_linear(color.z)
    return Triple(
        cbrt(0.4122214708 * r + 0.5363325363 * g + 0.0514459929 * b),
        cbrt(0.2119034982 * r + 0.6806995451 * g + 0.1073969566 * b),
        cbrt(0.0883024619 * r + 0.2817188376 * g + 0.6299787005 * b),
    )


cdef inline double srgb_linear(double value) noexcept nogil:
    return value / 12.92 if value <= 0.04045 else pow((value + 0.055) / 1.055, 2.4)


cdef inline double srgb_value(double linear) noexcept nogil:
    return clamp(12.92 * linear if linear <= 0.0031308 else 1.055 * pow(linear, 1 / 2.4) - 0.055)


cdef inline Triple mix_hsv(Triple a, Triple b, double u) noexcept nogil:
    cdef Triple start, end
    start, end = hsv_ends(a, b)
    return from_hsv(mix_straight(start, end, u))


cdef inline (Triple, Triple) hsv_ends(Triple a, Triple b) noexcept nogil:
    """The two colours in HSV, such that a straight line joins them."""
    cdef Triple start = to_hsv(a), end = to_hsv(b)
    # A grey has no hue, and black has no saturation either. The missing value is taken from the other colour.
    if start.y == 0:
        start.x = end.x
    elif end.y == 0:
        end.x = start.x
    if start.z == 0:
        start.y = end.y
    elif end.z == 0:
        end.y = start.y
    end.x += floor(start.x - end.x + 0.5 + 1e-9)  # the shorter way round; upwards for opposite hues
    return start, end


cdef inline Triple to_hsv(Triple color) noexcept nogil:
    cdef double r = color.x, g = color.y, b = color.z
    cdef double value = max(r, g, b), chroma = value - min(r, g, b), sixths
    if chroma == 0:
        return Triple(0, 0, value)
    if value == r:
        sixths = (g - b) / chroma
    elif value == g:
        sixths = 2 + (b - r) / chroma
    else:
        sixths = 4 + (r - g) / chroma
    return Triple(sixths / 6, chroma / value, value)


cdef inline Triple from_hsv(Triple color) noexcept nogil:
    cdef double sixths = 6 * (color.x - floor(color.x)), value = color.z, chroma = color.y * value
    return Triple(
        value - chroma * clamp(2 - fabs(sixths - 3)),
        value - chroma * clamp(fabs(sixths - 2) - 1),
        value - chroma * clamp(fabs(sixths - 4) - 1),
    )
