"""A chip on an I2C bus, as an image of its registers."""


cdef class Chip:
    """A driver says what each register should hold; the bus works out what to send.

    One written in Python overrides `registers`, and one in Cython `compose`.
    """

    def __init__(self, int address, int channel_count, Layout layout not None):
        self.address, self.channel_count, self.layout = address, channel_count, layout
        self.needed = layout.everything

    def set_up(self, port):
        """Takes the chip from any state to one in which it shows frames."""

    def registers(self, light):
        """One byte for each register of the layout, given one light from 0 to 1 for each channel."""
        raise NotImplementedError

    def assume(self, const unsigned char[::1] image):
        """Records what `set_up` has written to the layout's registers."""
        for position in range(self.layout.size):
            self.held[position] = self.want[position] = image[position]
        self.known = self.layout.everything

    cdef int compose(self, const float* light, double now) except -1 nogil:
        return self.compose_in_python(light)

    cdef int compose_in_python(self, const float* light) except -1 with gil:
        image = bytes(self.registers([light[channel] for channel in range(self.channel_count)]))
        if len(image) != self.layout.size:
            raise ValueError(f"{type(self).__name__} gave {len(image)} registers for a layout of {self.layout.size}")
        for position, value in enumerate(image):
            self.want[position] = value
        return 0

    cdef Registers dirty(self) noexcept nogil:
        cdef Registers changed = 0
        cdef int position
        for position in range(self.layout.size):
            changed |= <Registers>(self.want[position] != self.held[position]) << position
        return self.needed & (changed | ~self.known)

    cdef void settle(self, bint delivered) noexcept nogil:
        """After a failed transfer, any of its messages may or may not have arrived."""
        cdef int position
        for position in range(self.layout.size):
            if self.written >> position & 1:
                self.held[position] = self.want[position]
        self.known = self.known | self.written if delivered else self.known & ~self.written
