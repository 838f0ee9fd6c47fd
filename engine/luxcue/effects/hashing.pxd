# Randomness as an integer hash of a seed and up to three whole numbers. docs/effects.md has the formula.

from libc.stdint cimport int64_t, uint32_t

cdef extern from *:
    # Large odd numbers, so that neighbours along each axis of the lattice get unrelated hashes.
    const uint32_t STRIDE_I "0x9E3779B1u"
    const uint32_t STRIDE_J "0x85EBCA77u"
    const uint32_t STRIDE_K "0xC2B2AE3Du"


cdef inline uint32_t scramble(uint32_t bits) noexcept nogil:
    """MurmurHash3's finaliser without its last step, which changes only low bits that matter little to `unit`."""
    bits = (bits ^ (bits >> 16)) * 0x85EBCA6BU
    return (bits ^ (bits >> 13)) * 0xC2B2AE35U


cdef inline float unit(uint32_t bits) noexcept nogil:
    """A random number from 0 to below 1, in 24 bits so that float32 holds it exactly."""
    return <float><int>(scramble(bits) >> 8) * <float>(1 / 16777216.0)


cdef inline int choice(uint32_t bits, uint32_t count) noexcept nogil:
    """A random whole number from 0 to below `count`."""
    return <int>((scramble(bits) >> 20) * count >> 12)


cdef inline uint32_t wrapped(double whole) noexcept nogil:
    return <uint32_t><int64_t>whole


cdef inline float smooth(float part) noexcept nogil:
    return part * part * (<float>3 - <float>2 * part)
