"""A chip on an I2C bus, as an image of its registers."""

from libc.math cimport INFINITY

from luxcue_backends.buses.i2c.bursts cimport leading_zeros, lowest_bit


cdef class Chip:
    """The base of a driver. The driver says what each register should hold, and the bus works out what to send.

    A Python driver overrides `registers`. A Cython driver overrides `compose`.
    """

    def __cinit__(self):
        self.poll_at = INFINITY

    def __init__(self, int address, int channel_count, Layout layout not None):
        self.address, self.channel_count, self.layout = address, channel_count, layout
        self.needed = layout.everything

    def set_up(self, port):
        """Takes the chip from any state to one in which it shows frames."""

    def is_intact(self, port):
        """Whether the chip still has its set-up, by a short read. Raises OSError if it does not answer."""
        port.read(self.address, None)
        return True

    def poll(self, port, double now):
        """Does work between frames, and sets `poll_at` again. Returns whether a new frame is needed."""
        return False

    @property
    def oscillator(self):
        """What has been measured of the chip's oscillator, if anything."""
        return None

    @property
    def has_unknown_registers(self):
        """Whether a failed transfer has left any of its registers unknown."""
        return bool(self.written & ~self.known)

    def shut_down(self, port):
        """Tidies up after the last frame, which was dark."""

    def leave_awake(self, port):
        """Replaces `shut_down` for a chip with an inverted fixture. Such a fixture lights up if the chip sleeps."""

    def registers(self, light):
        """One byte for each register of the layout, given one light from 0 to 1 for each channel."""
        raise NotImplementedError

    def assume(self, const unsigned char[::1] image):
        """Records what `set_up` has written to the layout's registers."""
        if len(image) != self.layout.size:
            raise ValueError(f"{type(self).__name__} assumed {len(image)} registers for a layout of {self.layout.size}")
        for position in range(self.layout.size):
            self.held[position] = self.want[position] = image[position]
        self.known = self.layout.everything

    def forget(self):
        """Makes the next frame write every register, because the chip may be showing any frame."""
        self.known = 0

    cdef int compose(self, const float* light, const Program* program, double now) except -1 nogil:
        return self.compose_in_python(light)

    cdef int compose_in_python(self, const float* light) except -1 with gil:
        image = bytes(self.registers([light[channel] for channel in range(self.channel_count)]))
        if len(image) != self.layout.size:
            raise ValueError(f"{type(self).__name__} gave {len(image)} registers for a layout of {self.layout.size}")
        for position, value in enumerate(image):
            self.want[position] = value
        return 0

    cdef bint needs_preamble(self, const uint8_t* message, int length) noexcept nogil:
        return False

    cdef Registers dirty(self) noexcept nogil:
        return self.needed & (self.differs(self.held, self.layout.size) | ~self.known)

    cdef Registers differs(self, const uint8_t* values, int count) noexcept nogil:
        """The registers, among the first `count`, whose wanted value differs from `values`."""
        cdef Registers different = 0
        cdef int position
        for position in range(count):
            different |= <Registers>(self.want[position] != values[position]) << position
        return different

    cdef void begin(self, bint joined) noexcept nogil:
        if joined or self.is_offline:
            self.indivisible = 0
        self.written, self.stale = 0, 0 if self.is_offline else self.dirty() | self.indivisible

    cdef Registers safe_to_write(self, const uint8_t* values, int count, bint may_correct) noexcept nogil:
        """The registers to which a group call may safely write `values`.

        With `may_correct`, this includes every deferred register, because a later message can correct it before the
        STOP.
        """
        if self.is_offline:
            return self.layout.everything
        return ~self.differs(values, count) | self.deferred & (self.layout.everything if may_correct else ~self.needed)

    cdef Registers stale_after(self, const uint8_t* values, Registers written) noexcept nogil:
        if self.is_offline:
            return 0
        return self.stale & ~written | self.needed & written & self.differs(values, 32 - leading_zeros(written))

    cdef void receive(self, const uint8_t* values, Registers written) noexcept nogil:
        self.stale = self.stale_after(values, written)
        self.written |= written
        copy(self.sent, values, written)

    cdef void finish_frame(self, bint delivered, double now) noexcept nogil:
        """Records what the frame wrote. After a failed transfer, the registers that it addressed are unknown."""
        copy(self.held, self.sent, self.written)
        self.known = self.known | self.written if delivered else self.known & ~self.written


cdef void copy(uint8_t* target, const uint8_t* source, Registers registers) noexcept nogil:
    while registers:
        target[lowest_bit(registers)] = source[lowest_bit(registers)]
        registers &= registers - 1
