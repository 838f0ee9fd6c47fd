"""Rounds light to the nearest level of an 8-bit or a 16-bit output."""

from libc.stdint cimport uint16_t
from libc.string cimport memcpy

from luxcue.effects.kernel cimport const_floats, saturate

cdef extern from "<arpa/inet.h>" nogil:
    uint16_t htons(uint16_t word)

cdef extern from *:
    ctypedef uint8_t* octets "uint8_t *__restrict__"


def quantise(const float[::1] light, uint8_t[::1] out):
    """Fills `out`, which has one byte for each light or two, and returns whether that changed it."""
    if out.shape[0] == light.shape[0]:
        return to_8_bits(&light[0], &out[0], light.shape[0])
    if out.shape[0] == 2 * light.shape[0]:
        return to_16_bits(&light[0], &out[0], light.shape[0])
    raise ValueError(f"{light.shape[0]} lights do not fill {out.shape[0]} bytes")


cdef bint to_8_bits(const float* light, uint8_t* out, Py_ssize_t count) noexcept nogil:
    cdef bint changed
    round_to_bytes(count, light, out, &changed)
    return changed


cdef bint to_16_bits(const float* light, uint8_t* out, Py_ssize_t count) noexcept nogil:
    cdef bint changed
    round_to_words(count, light, out, &changed)
    return changed


cdef inline int nearest(float light, float full) noexcept nogil:
    return <int>(saturate(light) * full + <float>0.5)


cdef hot round_to_bytes(Py_ssize_t count, const_floats light, octets out, bint* changed) noexcept nogil:
    cdef Py_ssize_t i
    cdef uint8_t level, difference = 0
    for i in range(count):
        level = <uint8_t>nearest(light[i], 255)
        difference |= level ^ out[i]
        out[i] = level
    changed[0] = difference != 0


cdef hot round_to_words(Py_ssize_t count, const_floats light, octets out, bint* changed) noexcept nogil:
    cdef Py_ssize_t i
    cdef uint16_t level, word, before, difference = 0
    for i in range(count):
        level = <uint16_t>nearest(light[i], 65535)
        word = htons(level)
        memcpy(&before, &out[2 * i], 2)
        memcpy(&out[2 * i], &word, 2)
        difference |= word ^ before
    changed[0] = difference != 0
