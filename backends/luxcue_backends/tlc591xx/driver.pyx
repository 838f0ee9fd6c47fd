"""One driver for the TLC59108, TLC59108F and TLC59116.

PWMx reaches only 255/256, so a channel at full light leaves PWM for LDR = 01. Its PWMx is then let be.
"""

from luxcue_backends.buses.i2c.bursts cimport between
from luxcue_backends.buses.i2c.chip cimport Chip

from luxcue_backends.tlc591xx import registers

cdef enum:
    MODE2 = 1
    PWM0 = 2

cdef enum:  # a channel's two bits in LEDOUTx
    LDR_ON = 0b01
    LDR_PWM = 0b10


cdef class Driver(Chip):
    cdef readonly object part
    cdef object iref
    cdef int ledout0

    def __init__(self, part, int address, iref):
        super().__init__(address, part.channels, part.layout)
        self.part, self.iref, self.ledout0 = part, iref, part.ledout0

    def set_up(self, port):
        part = self.part
        port.transfer([(self.address, bytes([registers.MODE1, registers.MODE1_AWAKE]))])
        port.pause(registers.WAKE_UP_S)
        if self.iref is not None:
            port.transfer([(self.address, bytes([part.iref, self.iref]))])
        dark = bytes([0] * (PWM0 + part.channels) + [0xFF, 0] + [registers.LEDOUT_ALL_PWM] * (part.channels // 4))
        port.transfer([(self.address, bytes([registers.INCREMENT_ALL | MODE2]) + dark[MODE2:])])
        self.assume(dark)

    cdef int compose(self, const float* light, double now) except -1 nogil:
        cdef int channel, steps, ldr
        self.needed = between(MODE2, self.layout.size - 1)
        for channel in range(self.channel_count // 4):
            self.want[self.ledout0 + channel] = 0
        for channel in range(self.channel_count):
            steps = <int>(256 * light[channel] + 0.5)
            if steps < 256:
                self.want[PWM0 + channel], ldr = steps, LDR_PWM
            else:
                self.want[PWM0 + channel], ldr = 255, LDR_ON
                self.needed &= ~(1 << PWM0 + channel)
            self.want[self.ledout0 + channel // 4] |= ldr << 2 * (channel % 4)
        return 0
