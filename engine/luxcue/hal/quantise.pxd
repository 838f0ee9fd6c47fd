from libc.stdint cimport uint8_t

from luxcue.effects.kernel cimport hot  # also for the pixel loops of backends

# Each rounds `count` lights into `out`, which needs no alignment, and returns whether that changed `out`.
cdef bint to_8_bits(const float* light, uint8_t* out, Py_ssize_t count) noexcept nogil
cdef bint to_16_bits(const float* light, uint8_t* out, Py_ssize_t count) noexcept nogil  # big-endian
