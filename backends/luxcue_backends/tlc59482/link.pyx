"""The TLC59482's serial protocol, from TI's datasheet SBVS218 (December 2012).

The chips have no address, and nothing is read back from them. A command is the number of SCLK edges while LAT is
high. Data keeps shifting during those edges, and the fall of LAT runs the command. The chips count the words of a
frame themselves, and only LATGS resets that count. So when the count may be wrong, a frame is sent twice.
"""

cimport cython

from luxcue.hal.link cimport Link, Program
from luxcue_backends.buses.shift_register.port cimport LAT, SCLK, SIN, ShiftRegisterPort
from luxcue_backends.tlc59482.frame cimport OUTPUTS, ChainFrame

from luxcue.errors import DeviceError
from luxcue_backends.buses.shift_register.trace import trace_of
from luxcue_backends.tlc59482.registers import BC_FULL, BC_SHIFT, LATMODE, TMRSTEN, XRFRESH

cdef enum Command:  # Table 6, which also allows one edge fewer for each
    WRTGS = 1
    LATGS = 3
    WRTFC = 11
    TMGRST = 13
    FCWRTEN = 15

cdef enum ChainState:
    UNKNOWN  # the chips may be part-way through a frame, or a command
    UNVERIFIED  # the chips are probably correct, so rewriting them must not change the light
    KNOWN

cdef const char* NO_DATA = b"\0\0"


@cython.final
cdef class ChainLink(Link):
    cdef ShiftRegisterPort port
    cdef ChainFrame frame
    cdef object pwm
    cdef int control, control_at_once, control_dark  # FC words
    cdef bytearray storage
    cdef char* control_round
    cdef Py_ssize_t round_size
    cdef bint separate_latch, timing_reset
    cdef ChainState state
    cdef int unfinished_edges  # SCLK edges attempted with LAT high, in a command that is not finished

    def __init__(self, ShiftRegisterPort port not None, chips, function_control, pwm):
        self.port, self.frame, self.pwm = port, ChainFrame(chips), pwm
        self.control = function_control
        self.control_at_once = function_control | XRFRESH
        self.control_dark = self.control_at_once & ~(BC_FULL << BC_SHIFT)
        self.round_size = 2 * chips
        self.storage = bytearray(self.round_size)
        self.control_round = self.storage
        self.separate_latch, self.timing_reset = function_control & LATMODE, function_control & TMRSTEN
        self.state = UNKNOWN

    def start(self, double now, setup):
        self.port.now = now
        self.update()
        if self.pwm is not None:
            self.pwm.start()
        self.service_at = self.health.next_check(max(now, self.free_at))
        return []

    def service(self, double now, failure):
        """Nothing can be read from a chain, so everything is sent to it again."""
        try:
            if failure is not None:
                raise failure
            if self.is_down:
                self.port.reopen()
                self.port.now = now
                self.update()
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
        """Makes the next send rewrite the FC word and send its frame twice. This is invisible on healthy chips."""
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
        # running.
        try:
            if not hold and self.state != UNKNOWN:
                self.write_control(self.control_at_once)
                self.write_frame()
                self.write_control(self.control)
                if self.pwm is not None:
                    self.pwm.stop()
        finally:
            self.port.close()

    cdef int send(self, const float* light, const Program* programs, double now) except -1 nogil:
        self.wants_repeat, self.port.now = False, now
        if self.frame.encode(light) or self.state != KNOWN:
            self.update()
        return 0

    cdef int update(self) except -1 nogil:
        cdef ChainState state = self.state
        self.state = UNKNOWN  # it stays UNKNOWN if a call below fails
        if state == UNKNOWN:
            self.recover()
        elif state == UNVERIFIED:
            self.write_control(self.control)
            self.write_frame()
            self.write_frame()
        else:
            self.write_frame()
        self.state = KNOWN
        self.free_at = self.port.free_at
        return 0

    cdef int recover(self) except -1 nogil:
        """The first frame may go to the wrong outputs, so BC is zero until the second frame has replaced it."""
        # Lowering LAT on an interrupted command could run an undefined command, or latch wrong data. So edges are
        # added to make it the harmless FCWRTEN. That works whether or not the failed edge reached the chips.
        while 0 < self.unfinished_edges < FCWRTEN:
            self.clock(LAT)
        self.finish_command()
        self.write_control(self.control_dark)
        self.write_frame()
        self.write_frame()
        self.write_control(self.control)
        if self.timing_reset:
            self.command(TMGRST, NO_DATA, 2)
        return 0

    cdef int write_control(self, int word) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(0, self.round_size, 2):
            self.control_round[i], self.control_round[i + 1] = <char>(word >> 8), <char>word
        self.command(FCWRTEN, NO_DATA, 2)
        return self.command(WRTFC, self.control_round, self.round_size)

    cdef int write_frame(self) except -1 nogil:
        cdef int output
        for output in range(OUTPUTS - 1, 0, -1):
            self.command(WRTGS, self.frame.round(output), self.round_size)
        if self.separate_latch:
            self.command(WRTGS, self.frame.round(0), self.round_size)
            return self.command(LATGS, NO_DATA, 2)
        return self.command(LATGS, self.frame.round(0), self.round_size)

    cdef int command(self, Command edges, const char* data, Py_ssize_t size) except -1 nogil:
        """Shifts `data` in, with LAT high for its last `edges` bits."""
        if not self.port.has_spi:
            return self.bang(edges, data, size)
        if edges == WRTGS:  # WRTGS also works with no SCLK edge
            self.port.shift(data, size)
            self.port.set_lines(LAT)
            return self.port.set_lines(0)
        cdef Py_ssize_t tail = (edges + 7) // 8
        self.port.shift(data, size - tail)
        self.port.drive(True)
        self.bang(edges, data + size - tail, tail)
        return self.port.drive(False)

    cdef int bang(self, Command edges, const char* data, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t bit
        for bit in range(8 * size):
            self.clock((SIN if data[bit // 8] & (0x80 >> bit % 8) else 0) | (LAT if 8 * size - bit <= edges else 0))
        return self.finish_command()

    cdef int clock(self, int lines) except -1 nogil:
        self.port.set_lines(lines)
        if lines & LAT:
            self.unfinished_edges += 1
        return self.port.set_lines(lines | SCLK)

    cdef int finish_command(self) except -1 nogil:
        self.unfinished_edges = 0
        return self.port.set_lines(0)
