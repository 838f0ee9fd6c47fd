from cpython.object cimport PyObject
from libc.stdint cimport uint8_t, uint16_t

from luxcue_backends.buses.i2c.bursts cimport MAX_REGISTERS, Burst, Registers
from luxcue_backends.buses.i2c.chip cimport Chip

cdef enum:
    MAX_CHIPS = 112         # every address there is
    MAX_JOINED = 42         # Linux's limit on the messages of one transfer
    MAX_MESSAGES = 2048

# Linux's struct i2c_msg.
cdef struct Message:
    uint16_t address
    uint16_t flags
    uint16_t length
    uint8_t* data


cdef class Encoder:
    cdef tuple keep_alive
    cdef PyObject* chips[MAX_CHIPS]
    cdef int chip_count

    cdef Message messages[MAX_MESSAGES]
    cdef uint8_t bodies[MAX_MESSAGES][MAX_REGISTERS + 1]
    cdef int message_count

    cdef void encode(self, bint joined) noexcept nogil
    cdef void encode_at(self, int message_bits) noexcept nogil
    cdef void add_own(self, Chip chip, int message_bits) noexcept nogil
    cdef Registers add(self, int address, const Burst* burst, const uint8_t* values) noexcept nogil
