"""An open chain of TLC59482s: sends its frames, checks it, and recovers it after faults.

The chips count the words of a frame themselves, and only LATGS resets that count. So when the count may be wrong, a
frame is sent twice. Only the FC words can be read back, and only if the bus has a `sout` line.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint16_t

from luxcue.hal.link cimport Link, Program
from luxcue_backends.buses.shift_register.port cimport ShiftRegisterPort
from luxcue_backends.tlc59482.frame cimport OUTPUTS, ChainFrame
from luxcue_backends.tlc59482.protocol cimport FCWRTEN, LATGS, TMGRST, WRTFC, WRTGS, ChainProtocol

from array import array

from luxcue.errors import DeviceError
from luxcue.values.words import quote
from luxcue_backends.buses.shift_register.trace import trace_of
from luxcue_backends.tlc59482 import registers

cdef enum ChainState:
    UNKNOWN  # the chips may be part-way through a frame, or a command
    UNVERIFIED  # the chips are probably correct, so rewriting them must not change the light
    KNOWN

cdef int XRFRESH = registers.XRFRESH
cdef int BC = registers.BC_FULL << registers.BC_SHIFT


@cython.final
cdef class ChainLink(Link):
    cdef ShiftRegisterPort port
    cdef ChainProtocol protocol
    cdef ChainFrame frame
    cdef str name
    cdef object pwm
    cdef const uint16_t[::1] control  # each chip's FC word, the nearest chip's first
    cdef bytearray storage
    cdef char* control_round
    cdef Py_ssize_t round_size
    cdef Py_ssize_t extra_chips  # those that answer beyond the rig's `count`
    cdef bint separate_latch, timing_reset
    cdef bint has_played, has_inverted
    cdef ChainState state

    def __init__(self, ShiftRegisterPort port not None, name, function_control, pwm, inverted=()):
        """`function_control` has a word for each chip, the nearest chip's first. They may differ only in BC.

        The `inverted` channels are dark only while they are fully on, which needs GSCLK and a BC above zero.
        """
        self.port, self.protocol, self.name, self.pwm = port, ChainProtocol(port), name, pwm
        self.frame = ChainFrame(len(function_control))
        self.has_inverted = bool(inverted)
        if inverted:
            self.frame.update(array("f", [channel in inverted for channel in range(OUTPUTS * len(function_control))]))
        self.control = array("H", function_control)
        self.round_size = 2 * len(function_control)
        self.storage = bytearray(self.round_size)
        self.control_round = self.storage
        self.separate_latch = function_control[0] & registers.LATMODE
        self.timing_reset = function_control[0] & registers.TMRSTEN
        self.state = UNKNOWN

    def start(self, double now, setup):
        self.port.now = now
        # The chips are counted before anything is written, so that a wrong `count` leaves the lights as they were.
        fault = self.length_fault(self.read_back()) if self.port.has_sout else None
        if not fault or setup.allow_missing:
            self.update()
        if self.port.has_sout and not fault:
            fault = self.set_up_fault()
        if fault and not setup.allow_missing:
            raise DeviceError(fault)
        if fault:
            self.health.add_fault(self.name, fault, now)
        if self.pwm is not None:
            self.pwm.start()
        self.service_at = self.health.next_check(max(now, self.free_at))
        return []

    def start_track(self, double now, setup):
        self.service_at = INFINITY
        self.invalidate()
        return []

    def service(self, double now, failure):
        """Has everything sent again, even if the chain reads back correctly.

        The frame cannot be read, and the FC word of a chip that lost power may happen to be the wanted one.
        """
        self.port.now = now
        try:
            if failure is not None:
                raise failure
            if self.is_down:
                self.port.reopen()
                self.update()
            if self.port.has_sout:
                self.check_chips(now)
        except (OSError, DeviceError) as error:
            self.health.add_fault("", self.explain(error) if isinstance(error, OSError) else str(error), now)
            self.is_down = True
        else:
            self.health.clear_fault("", f"bus '{self.port.bus}' works again")
            if not self.is_down:
                self.invalidate()
            self.is_down, self.wants_repeat = False, True
        self.service_at = self.health.next_check(max(now, self.free_at))
        return []

    def invalidate(self):
        """Makes the next send rewrite the FC words and send its frame twice. This is invisible on healthy chips."""
        self.state = min(self.state, UNVERIFIED)

    def explain(self, error):
        return self.port.explain(error)

    def simulated_light(self, double now):
        return self.port.light(now)

    def trace(self):
        return trace_of(self.port.wire)

    @property
    def wire(self):
        return self.port.wire

    @property
    def chips(self):
        return self.port.wire.chain

    def close(self, bint hold):
        # A frame takes effect at the end of the display period. If GSCLK stopped before then, lit outputs would stay
        # on. So the last frame is sent with auto refresh off, which shows it at once. If that fails, GSCLK is left
        # running, as it always is for inverted channels.
        try:
            if self.has_inverted:
                return
            if not hold and self.state != UNKNOWN:
                self.write_control(XRFRESH, 0)
                self.write_frame()
                self.write_control(0, 0)
                if self.pwm is not None:
                    self.pwm.stop()
            elif not self.has_played and self.pwm is not None:  # as when another bus fails to start
                self.pwm.undo_start()
        finally:
            self.port.close()

    cdef check_chips(self, double now):
        """Reports the chain's faults, and sets up chips that have lost their settings.

        A faulty chain is still sent its frames, because the chips before a break can show them.
        """
        readback = self.read_back()
        fault = self.length_fault(readback)
        if not fault and (lost := readback.chips_that_differ(self.control)):
            self.health.add_fault(
                self.name, f"{self.label(lost)} lost the settings; check the supply for brown-outs", now
            )
            self.invalidate()
            self.update()
            fault = self.set_up_fault()
        if fault:
            self.health.add_fault(self.name, fault, now)
        elif self.name in self.health.faults:
            if self.timing_reset:  # a full set-up, so that the display periods restart together
                self.state = UNKNOWN
                self.update()
            self.health.clear_fault(self.name, f"device {quote(self.name)} is set up again, and back in the show")

    cdef read_back(self):
        from luxcue_backends.tlc59482.readback import Readback  # only a bus with `sout` needs it

        cdef ChainState state = self.state
        self.state = UNKNOWN  # it stays UNKNOWN if the read fails
        readback = Readback.of(self.protocol, len(self.control))
        self.state, self.free_at = state, self.port.free_at
        if readback.is_counted:
            self.extra_chips = max(len(readback.words) - len(self.control), 0)
        return readback

    cdef length_fault(self, readback):
        fault = readback.length_fault(len(self.control))
        return fault and f"device {quote(self.name)} on bus {quote(self.port.bus)}: {fault}"

    cdef set_up_fault(self):
        """What is wrong, if the FC words that were just written do not read back."""
        readback = self.read_back()
        if fault := self.length_fault(readback):
            return fault
        if wrong := readback.chips_that_differ(self.control):
            spi = ", and from the SPI controller, or lower `speed`" if self.port.has_spi else ""
            return f"{self.label(wrong)} did not take the settings; check the wires to LAT{spi}"
        return None

    cdef label(self, chips):
        which = f"chip {chips[0]}" if len(chips) == 1 else f"{len(chips)} chips, from chip {chips[0]} on,"
        return f"device {quote(self.name)} on bus {quote(self.port.bus)}: {which}"

    cdef int send(self, const float* light, const Program* programs, double now) except -1 nogil:
        self.wants_repeat, self.has_played, self.port.now = False, True, now
        if self.frame.encode(light) or self.state != KNOWN:
            self.update()
        return 0

    cdef int update(self) except -1 nogil:
        cdef ChainState state = self.state
        self.state = UNKNOWN  # it stays UNKNOWN if a call below fails
        if state == UNKNOWN:
            self.recover()
        elif state == UNVERIFIED:
            self.write_control(0, 0)
            self.write_frame()
            self.write_frame()
        else:
            self.write_frame()
        self.state = KNOWN
        self.free_at = self.port.free_at
        return 0

    cdef int recover(self) except -1 nogil:
        """The first frame may go to the wrong outputs, so BC is zero until the second frame has replaced it.

        That is left out if it would light inverted channels.
        """
        self.protocol.cancel_command()
        self.write_control(XRFRESH, 0 if self.has_inverted else BC)
        self.write_frame()
        self.write_frame()
        self.write_control(0, 0)
        if self.timing_reset:
            self.protocol.bare_command(TMGRST)
        return 0

    cdef int write_control(self, int bits_to_set, int bits_to_clear) except -1 nogil:
        """Writes each chip's FC word, with these changes."""
        cdef Py_ssize_t chip, at
        cdef int word
        for chip in range(self.control.shape[0]):
            word, at = self.control[chip] & ~bits_to_clear | bits_to_set, self.round_size - 2 * (chip + 1)
            self.control_round[at], self.control_round[at + 1] = <char>(word >> 8), <char>word
        self.protocol.bare_command(FCWRTEN)
        # Extra chips would take old frame data as their FC word, and so any current. Zeros keep them dark.
        self.protocol.shift_zeros(self.extra_chips)
        return self.protocol.command(WRTFC, self.control_round, self.round_size)

    cdef int write_frame(self) except -1 nogil:
        cdef int output
        for output in range(OUTPUTS - 1, 0, -1):
            self.protocol.command(WRTGS, self.frame.round(output), self.round_size)
        if self.separate_latch:
            self.protocol.command(WRTGS, self.frame.round(0), self.round_size)
            return self.protocol.bare_command(LATGS)
        return self.protocol.command(LATGS, self.frame.round(0), self.round_size)
