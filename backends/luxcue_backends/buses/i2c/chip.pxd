from libc.stdint cimport uint8_t

from luxcue_backends.buses.i2c.bursts cimport MAX_REGISTERS, Layout, Registers


cdef class Chip:
    cdef readonly int address, channel_count
    cdef readonly Layout layout
    cdef uint8_t want[MAX_REGISTERS]
    cdef uint8_t held[MAX_REGISTERS]
    cdef Registers needed   # the registers whose value matters in this frame; the others' `want` is harmless
    cdef Registers known    # the registers whose `held` value is certain
    cdef Registers written  # the registers that this frame's messages write

    cdef int compose(self, const float* light, double now) except -1 nogil
    cdef int compose_in_python(self, const float* light) except -1 with gil
    cdef Registers dirty(self) noexcept nogil
    cdef void settle(self, bint delivered) noexcept nogil
