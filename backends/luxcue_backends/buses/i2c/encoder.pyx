"""Turns the registers that a bus's chips want into the messages of one frame."""

from luxcue_backends.buses.i2c.bursts cimport BYTE_BITS, MAX_BURSTS, MESSAGE_BITS, after
from luxcue_backends.buses.i2c.chip cimport Chip


cdef class Encoder:
    def __init__(self, chips):
        self.keep_alive = tuple(chips)
        self.chip_count = len(self.keep_alive)
        for index, chip in enumerate(self.keep_alive):
            self.chips[index] = <PyObject*><Chip?>chip

    cdef void encode(self, bint joined) noexcept nogil:
        """Fills `messages`. If they are to be `joined`, they are made few enough to share one STOP."""
        cdef int message_bits = MESSAGE_BITS
        self.encode_at(message_bits)
        while joined and self.message_count > MAX_JOINED and message_bits < BYTE_BITS * MAX_REGISTERS:
            message_bits += BYTE_BITS  # a dearer message makes wider gaps worth filling
            self.encode_at(message_bits)

    cdef void encode_at(self, int message_bits) noexcept nogil:
        cdef int index
        self.message_count = 0
        for index in range(self.chip_count):
            self.add_own(<Chip>self.chips[index], message_bits)

    cdef void add_own(self, Chip chip, int message_bits) noexcept nogil:
        cdef Burst bursts[MAX_BURSTS]
        cdef int index
        chip.written = 0
        for index in range(chip.layout.plan(chip.dirty(), chip.layout.everything, message_bits, bursts)):
            chip.written |= self.add(chip.address, &bursts[index], chip.want)

    cdef Registers add(self, int address, const Burst* burst, const uint8_t* values) noexcept nogil:
        """Appends a message, and returns the registers that it writes."""
        cdef uint8_t* body = self.bodies[self.message_count]
        cdef Registers written = 0
        cdef int index, position = burst.start
        body[0] = burst.control
        for index in range(burst.length):
            body[1 + index] = values[position]
            written |= <Registers>1 << position
            position = after(burst, position)
        self.messages[self.message_count] = Message(address, 0, 1 + burst.length, body)
        self.message_count += 1
        return written
