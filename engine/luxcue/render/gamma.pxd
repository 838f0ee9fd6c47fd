from libc.math cimport fabsf, sqrtf
from libc.stdint cimport int32_t
from libc.string cimport memcpy

from luxcue.effects.kernel cimport CEILING, lower


cdef inline int32_t bits_of(float number) noexcept nogil:
    cdef int32_t bits
    memcpy(&bits, &number, sizeof(bits))
    return bits


cdef inline float float_of(int32_t bits) noexcept nogil:
    cdef float number
    memcpy(&number, &bits, sizeof(number))
    return number


cdef inline float log2_of(float x) noexcept nogil:
    """Exact at 1. With x = 2^e * (1 + f), a minimax polynomial covers -0.293 <= f < 0.414.

    It minimises relative error, which a high gamma does not magnify as it does absolute error.
    """
    cdef int32_t e = (bits_of(x) - 0x3F3504F3) >> 23  # 0x3F3504F3 is the square root of a half
    cdef float f = float_of(bits_of(x) - e * (1 << 23)) - <float>1
    cdef float p = <float>0.171625696
    p = p * f - <float>0.269322251
    p = p * f + <float>0.295699908
    p = p * f - <float>0.359371466
    p = p * f + <float>0.480626738
    p = p * f - <float>0.721363579
    p = p * f + <float>1.44269645
    return p * f + <float>e


cdef inline float exp2_of(float y) noexcept nogil:
    """Within 2e-7 of its value for y >= -125, and exact at 0. With y = n + r, a polynomial covers |r| <= 0.5."""
    cdef float shifted = y + <float>12582912  # adding 1.5 * 2^23 leaves round(y) in the lowest bits
    cdef float r = y - (shifted - <float>12582912)
    cdef float p = <float>0.00132647272
    p = p * r + <float>0.00967151281
    p = p * r + <float>0.0555073374
    p = p * r + <float>0.240222421
    p = p * r + <float>0.693146978
    return float_of(bits_of(p * r + <float>1) + <int32_t>(<unsigned>bits_of(shifted) << 23))


cdef inline float to_light(float value, float gamma, float black) noexcept nogil:
    """value ^ gamma, in steps that vectorise as powf does not. `black` keeps exp2_of inside its range."""
    cdef float light = exp2_of(gamma * log2_of(value))
    return lower(light, CEILING) if value > black else 0


cdef enum:
    TERMS = 7

# For the usual gammas, value ^ gamma = value^2 * (1 + (s - 1) * P(s)) within 1e-6, where s = sqrt(value).
cdef struct Polynomial:
    float terms[TERMS]  # the highest power first


cdef inline float to_light_quickly(float value, const Polynomial* p) noexcept nogil:
    """P's even and odd powers are each a polynomial in `value`, so neither waits for the slow square root."""
    cdef float root = sqrtf(value)
    cdef float even = ((p.terms[0] * value + p.terms[2]) * value + p.terms[4]) * value + p.terms[6]
    cdef float odd = (p.terms[1] * value + p.terms[3]) * value + p.terms[5]
    cdef float factor = <float>1 + (root - <float>1) * (even + root * odd)
    return lower(value * value * fabsf(factor), CEILING)  # near black, the factor may stray just below zero
