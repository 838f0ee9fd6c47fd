"""One driver for the TLC59108, TLC59108F and TLC59116.

PWMx reaches only 255/256, so a channel at full light uses LDR = 01 instead. Its PWMx then need not be written.

The group counter can miss a changed threshold. So, whatever the program asks, the driver makes a risky change to
the counter only while no channel is attached to it, and attaches none until the counter has wrapped. Until then the
channels show the frame's light through PWMx. With `may_flash`, a program can still lower GRPPWM while dimming.
A chip with a reset line of its own does not wait for a blink: `poll` resets it, and writes the frame again.

A chip that has lost power is asleep with IREF at its maximum, and may still obey LDR = 01. So if the rig lowers the
current, IREF is written again before each message to the chip's own address that sets LDR = 01.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint16_t

from luxcue.hal.link cimport Program
from luxcue_backends.buses.i2c.bursts cimport Registers, between
from luxcue_backends.buses.i2c.chip cimport Chip

from luxcue_backends.tlc591xx import registers

cdef enum:
    MODE2 = 1
    PWM0 = 2
    DMBLNK = 0x20  # in MODE2
    EFCLR = 0x80
    INCREMENT_ALL = 0x80  # in a control byte
    POINTER = 0x1F

cdef enum:  # a channel's two bits in LEDOUTx
    LDR_ON = 0b01
    LDR_PWM = 0b10
    LDR_GROUP = 0b11

cdef enum:
    IDLE, BLINKING, DIMMING

cdef enum:
    DITHER_PARTS = 4  # finer parts of a step would repeat slowly enough to be seen as flicker
    DITHER_BELOW = 64  # above this, one step is under 2% of the light

cdef double BLINK_WRAP_S = registers.ARMING_S, DIMMING_WRAP_S = registers.DIMMING_WRAP_S

# A program, as programs.py packs it.
cdef struct Group:
    uint8_t mode
    uint8_t grppwm
    uint8_t grpfreq
    uint8_t may_flash
    uint16_t channels
    uint8_t pwm[16]


cdef class Tlc591xxDriver(Chip):
    cdef readonly object part
    cdef readonly dict groups
    cdef readonly bint lowers_current
    cdef readonly int inverted  # a mask of the channels that are dark when fully on
    cdef public bint polls_for_wraps  # whether `poll` is called after each frame that makes a risky change
    cdef object iref
    cdef int grppwm, grpfreq, ledout0
    cdef bint dithers, is_armed
    cdef bint keeps_mode  # MODE2 is unknown, and is not written until the counter is needed
    cdef float least_steps
    cdef int dither_error[16]  # the remainder that dithering carries to the next frame, in parts of a step
    cdef double wrap, safe_at
    cdef Group next_blink  # the program that `poll` starts
    cdef double fully_on_at[16]  # since when each channel has had LDR = 01; infinite if it does not

    def __init__(self, part, int address, iref, bint dither, float min_on, int inverted=0):
        super().__init__(address, part.channels, part.layout)
        self.part, self.iref, self.groups = part, iref, {}
        self.grppwm, self.grpfreq, self.ledout0 = part.grppwm, part.grppwm + 1, part.ledout0
        self.dithers, self.inverted = dither, inverted
        self.lowers_current = self.has_preamble = iref not in (None, registers.IREF_DEFAULT)
        if self.lowers_current:
            self.preamble[0], self.preamble[1] = part.iref, iref
        self.least_steps = max(256 * min_on, 1.0 / DITHER_PARTS if dither else 1.0) if min_on else 0

    def leave_groups(self, port):
        self.write_iref(port)  # waking lights any output that was set while the chip slept
        self.write(port, registers.MODE1, [registers.MODE1_AWAKE])
        self.groups.clear()

    def wants_blink(self, bytes program not None):
        return program[:1] == bytes([BLINKING])

    def arm_after_reset(self, port, bytes program not None):
        self.wake(port)
        if self.wants_blink(program):
            self.write(port, self.grppwm, program[1:3])
            self.write(port, MODE2, [DMBLNK])
            self.held[self.grppwm], self.held[self.grpfreq], self.is_armed = program[1], program[2], True
            self.wrap = self.safe_at = 0

    def set_up(self, port):
        part = self.part
        if part.writable_asleep:  # frames may have written its registers while it was asleep
            if self.inverted:  # those outputs are about to be on, so their current must be set first
                self.write_iref(port)
            self.write(port, self.ledout0, part.ledout(self.inverted, registers.LDR_OFF))
        self.wake(port)
        self.write_iref(port)
        self.join_groups(port)
        # Earlier software may have left the counter stalled, and leaving blink mode does not end a stall.
        if not self.is_armed and port.read(self.address, MODE2) & DMBLNK:
            self.wrap = BLINK_WRAP_S
        mode, counter = (DMBLNK, self.held[self.grppwm:self.ledout0]) if self.is_armed else (0, b"\xff\0")
        dark = bytes([0, mode, *[0] * part.channels, *counter, *part.ledout(self.inverted, LDR_PWM)])
        self.write_image(port, dark)

    def forget(self):
        """Makes the next frame write every register but MODE2.

        Channels may be attached to a blink, and a write to MODE2 would light them at once, before the STOP. GRPPWM and
        GRPFREQ get their highest values, because lowering either could stall that blink.
        """
        cdef int position
        Chip.forget(self)
        self.keeps_mode = True
        self.want[self.grppwm] = self.want[self.grpfreq] = 0xFF
        for position in range(self.ledout0, self.layout.size):
            self.held[position] = 0xFF  # so that the channels' PWMx and LDR change at one STOP

    def poll(self, port, double now):
        """Resets the chip through its line, and writes the last frame again with `next_blink` running."""
        cdef int channel
        image = bytearray(self.want[:self.layout.size])
        image[MODE2], image[self.grppwm], image[self.grpfreq] = DMBLNK, self.next_blink.grppwm, self.next_blink.grpfreq
        for channel in range(self.channel_count):
            if self.next_blink.channels >> channel & 1:
                image[PWM0 + channel] = self.next_blink.pwm[channel]
                image[self.ledout0 + channel // 4] |= LDR_GROUP << 2 * (channel % 4)
        self.is_offline = True  # if a step fails, the link sets the chip up again
        self.pulse_reset()
        self.arm_after_reset(port, bytes([BLINKING, self.next_blink.grppwm, self.next_blink.grpfreq]))
        self.is_armed = False  # a later set-up does not follow straight after this reset
        self.write_iref(port)
        self.join_groups(port)
        self.write_image(port, bytes(image))
        self.note_fully_on(max(now, port.free_at))
        self.is_offline = False
        return False

    def join_groups(self, port):
        if self.groups:
            addresses = [self.groups.get(slot, self.part.all_call_address) << 1 for slot in registers.SLOTS]
            self.write(port, self.part.subadr1, addresses)
            self.write(port, registers.MODE1, [sum(registers.SLOT_ENABLES[slot] for slot in self.groups)])

    def write_image(self, port, bytes image not None):
        """The last step of a set-up: writes every register that frames write."""
        self.write(port, PWM0, image[PWM0:])
        self.assume(image)
        if self.iref is None:
            self.write(port, MODE2, [image[MODE2]])
        else:
            self.clear_error_flags(port)  # a TLC59116's flags mean nothing until this is done
        self.is_armed, self.poll_at = False, INFINITY
        for channel in range(self.channel_count):
            self.fully_on_at[channel] = INFINITY

    def clear_error_flags(self, port):
        """Pulses EFCLR, and keeps DMBLNK as it is. Without auto-increment, both bytes go to MODE2."""
        port.transfer([(self.address, bytes([MODE2, self.held[MODE2] | EFCLR, self.held[MODE2]]))])

    def fully_on_since(self, double time):
        """A mask of the channels that have had LDR = 01 from `time` until now."""
        return sum([1 << channel for channel in range(self.channel_count) if self.fully_on_at[channel] <= time])

    def is_intact(self, port):
        return not port.read(self.address, registers.MODE1) & registers.MODE1_ASLEEP

    def shut_down(self, port):
        """Stops the oscillator. The chip answers no group address afterwards, not even the default All Call."""
        self.write(port, registers.MODE1, [registers.MODE1_ASLEEP])

    def leave_awake(self, port):
        """The chip answers no group address afterwards."""
        self.write(port, registers.MODE1, [registers.MODE1_AWAKE])

    def wake(self, port):
        self.write(port, registers.MODE1, [registers.MODE1_AWAKE])
        port.pause(registers.WAKE_UP_S)

    def write(self, port, register, values):
        port.transfer([(self.address, bytes([INCREMENT_ALL | register, *values]))])

    def write_iref(self, port):
        if self.iref is not None:
            port.transfer([(self.address, bytes([self.part.iref, self.iref]))])

    cdef bint needs_preamble(self, const uint8_t* message, int length) noexcept nogil:
        cdef int index
        if message[0] & ~POINTER != INCREMENT_ALL:  # the other modes loop back before they reach LEDOUT0
            return False
        for index in range(max(1, 1 + self.ledout0 - (message[0] & POINTER)), length):
            if message[index] & ~(message[index] >> 1) & 0x55:
                return True
        return False

    cdef int compose(self, const float* light, const Program* program, double now) except -1 nogil:
        cdef const Group* group = <const Group*>program
        cdef int channel, steps, ldr
        self.wants_repeat, self.poll_at = False, INFINITY
        cdef int attached = self.drive_counter(group, now)
        self.needed = between(PWM0 if self.keeps_mode else MODE2, self.layout.size - 1)
        for channel in range(self.channel_count // 4):
            self.want[self.ledout0 + channel] = 0
        for channel in range(self.channel_count):
            if attached >> channel & 1:
                steps, ldr = group.pwm[channel], LDR_GROUP
            elif self.inverted >> channel & 1:  # `min_on` and dithering apply to the light, not to the duty
                steps, ldr = 256 - self.quantise(channel, 1 - light[channel]), LDR_PWM
            else:
                steps, ldr = self.quantise(channel, light[channel]), LDR_PWM
            if steps == 256:
                steps, ldr = 255, LDR_ON
                self.needed &= ~(1 << PWM0 + channel)
            self.want[PWM0 + channel] = steps
            self.want[self.ledout0 + channel // 4] |= ldr << 2 * (channel % 4)
        self.protect_ldr_changes()
        return 0

    cdef void protect_ldr_changes(self) noexcept nogil:
        """The same PWMx gives a different light under a different LDR, so the two must change at the same STOP."""
        cdef Registers switching = 0
        cdef int channel, position
        for channel in range(self.channel_count):
            position = self.ledout0 + channel // 4
            if (self.want[position] ^ self.held[position]) >> 2 * (channel % 4) & 0b11:
                switching |= 1 << PWM0 + channel
        self.deferred = between(PWM0, self.grppwm - 1) & ~(switching & ~self.needed)
        self.indivisible = between(PWM0, self.layout.size - 1) if switching and switching & self.dirty() else 0

    cdef void finish_frame(self, bint delivered, double now) noexcept nogil:
        Chip.finish_frame(self, delivered, now)
        if self.wrap:
            self.safe_at, self.wrap = max(self.safe_at, now + self.wrap), 0
            if self.polls_for_wraps:
                self.poll_at = now
        if self.written >> self.ledout0:
            self.note_fully_on(now)

    cdef void note_fully_on(self, double now) noexcept nogil:
        cdef int channel, position
        for channel in range(self.channel_count):
            position = self.ledout0 + channel // 4
            if self.known >> position & 1 and self.held[position] >> 2 * (channel % 4) & 0b11 == LDR_ON:
                self.fully_on_at[channel] = min(self.fully_on_at[channel], now)
            else:
                self.fully_on_at[channel] = INFINITY

    cdef int drive_counter(self, const Group* group, double now) noexcept nogil:
        """Puts `group`'s counter settings in `want` if that is safe. Returns the channels that may be attached."""
        if group.mode == IDLE:
            return 0
        cdef bint blinks = group.mode == BLINKING
        cdef int mode = DMBLNK if blinks else 0
        cdef int grppwm = max(group.grppwm, 1)  # 0 can leave the LEDs fully on
        cdef int grpfreq = group.grpfreq if blinks else self.want[self.grpfreq]
        cdef Registers counter = 1 << MODE2 | 1 << self.grppwm | 1 << self.grpfreq
        cdef bint risky = self.known & counter != counter or mode != self.held[MODE2]
        if blinks:
            risky |= grppwm != self.held[self.grppwm] or grpfreq != self.held[self.grpfreq]
        else:
            risky |= grppwm < self.held[self.grppwm] and not group.may_flash
        cdef bint must_wait = risky or self.wrap or now < self.safe_at
        if must_wait and blinks and group.channels and group.grppwm and self.pulse_reset is not None:
            self.next_blink, self.poll_at = group[0], now
            return 0
        if risky and self.may_be_attached():
            self.wants_repeat = True  # this frame detaches the channels, so that the next can change the counter
            return 0
        self.want[MODE2], self.want[self.grppwm], self.want[self.grpfreq] = mode, grppwm, grpfreq
        self.keeps_mode = False
        if risky:
            self.wrap = max(self.wrap, BLINK_WRAP_S if blinks else DIMMING_WRAP_S)
        return 0 if self.wrap or now < self.safe_at or not group.grppwm else group.channels

    cdef bint may_be_attached(self) noexcept nogil:
        cdef int position
        for position in range(self.ledout0, self.layout.size):
            if not self.known >> position & 1 or self.held[position] & self.held[position] >> 1 & 0x55:
                return True
        return False

    cdef int quantise(self, int channel, float light) noexcept nogil:
        """The nearest of 0 to 256 steps. With dithering, one of the two nearest, so that the average is right."""
        cdef float steps = max(256 * light, self.least_steps) if light > 0 else 0
        if not self.dithers or steps >= DITHER_BELOW:
            return <int>(steps + 0.5)
        cdef int parts = <int>(DITHER_PARTS * steps + 0.5)
        self.wants_repeat |= parts % DITHER_PARTS != 0
        parts += self.dither_error[channel]
        self.dither_error[channel] = parts % DITHER_PARTS
        return parts // DITHER_PARTS
