"""Kernels that repeat a trapezoid from black to a colour."""

from luxcue.effects.curves cimport Easing, easing
from luxcue.effects.kernel cimport TIME_EPSILON, whole_cycles
from luxcue.effects.spaces cimport RGB, Triple, clamp, triple
from luxcue.effects.uniform_kernel cimport Segment, UniformKernel, held

from luxcue.effects.shapes import Pulse


cdef enum Region:
    RISE, HOLD, FALL, REST, SECOND_REST


cdef class Trapezoid(UniformKernel):
    """Plays a `Pulse`. A subclass's `update` calls `lay_out`."""

    cdef public object color
    cdef Triple peak
    cdef str curve_name
    cdef Easing curve
    cdef double[5] lengths  # by `Region`
    cdef double[9] edges  # the boundaries of the eight regions of two pulses, from 0 to their length

    def __cinit__(self):
        self.scales_with_color = True

    def __init__(self, str curve, **parameters):
        self.curve_name, self.curve = curve, easing(curve)
        super().__init__(**parameters)

    cdef int lay_out(self, double rise, double hold, double fall, double rest, double rest2) except -1:
        """Times that add up to nothing are ignored."""
        cdef int index
        self.peak = triple(self.color)
        if rise + hold + fall + rest + rest2 >= TIME_EPSILON:
            self.lengths = [rise, hold, fall, rest, rest2]
            for index in range(8):
                self.edges[index + 1] = self.edges[index] + self.lengths[SECOND_REST if index == 7 else index % 4]
        return 0

    def find_shape(self):
        return Pulse(self.color, *self.lengths, self.curve_name)

    @property
    def cycle(self):
        return self.shape.cycle

    cpdef double retime(self, double t, str name, value) except -1:
        """It stays in the same region, and as far through it."""
        cdef double cycles = whole_cycles(t, self.edges[8]), now = t - cycles * self.edges[8]
        cdef int index = self.region_at(now)
        cdef double progress = clamp((now - self.edges[index]) / (self.edges[index + 1] - self.edges[index]))
        self.set(name, value)
        return cycles * self.edges[8] + self.edges[index] + progress * (self.edges[index + 1] - self.edges[index])

    cdef Segment segment_at(self, double t, double duration) noexcept:
        cdef double began = whole_cycles(t, self.edges[8]) * self.edges[8]
        cdef int index = self.region_at(t - began), region = index % 4
        cdef double start = began + self.edges[index], end = began + self.edges[index + 1]
        if region == HOLD or region == REST:
            return held(start, end, self.peak if region == HOLD else Triple(0, 0, 0))
        return Segment(start, end, Triple(0, 0, 0), self.peak, self.curve, RGB, region == FALL)

    cdef int region_at(self, double now) noexcept:
        """The region that contains `now`. It is never a region of zero length."""
        cdef int index = 0
        while self.edges[index + 1] <= max(now + TIME_EPSILON, 0) and self.edges[index + 1] < self.edges[8]:
            index += 1
        return index


cdef class PulseKernel(Trapezoid):
    cdef public double rise, hold, fall, rest
    cdef public object rest2

    cdef int update(self) except -1:
        return self.lay_out(self.rise, self.hold, self.fall, self.rest, self.rest if self.rest2 is None else self.rest2)


cdef class BlinkKernel(Trapezoid):
    """With a `count`, it repeats a code: that many periods, and then a rest."""

    cdef public double period, duty, rest
    cdef public object count  # None if it never rests
    cdef double blinks, code_length
    cdef bint is_pulse  # a `Pulse` can describe it, and has been laid out

    cdef int update(self) except -1:
        cdef double lit = self.period * self.duty, dark = self.period * (1 - self.duty)
        cdef double rest = 0 if self.count is None else self.rest
        self.blinks = 1 if self.count is None else self.count
        self.code_length = self.blinks * self.period + rest
        self.is_pulse = True
        if rest == 0 or self.blinks == 2:
            return self.lay_out(0, lit, 0, dark, dark + rest)
        # With no lit time or no dark time, the periods join into one.
        self.is_pulse = self.blinks == 1 or lit == 0 or dark == 0
        dark = self.blinks * dark + rest
        return self.lay_out(0, self.blinks * lit, 0, dark, dark)

    def find_shape(self):
        return Trapezoid.find_shape(self) if self.is_pulse else None

    @property
    def cycle(self):
        return self.code_length

    def changes_cycle(self, str name):
        return name == "count"

    cpdef double retime(self, double t, str name, value) except -1:
        """It stays at the same place in the code. A new `count` starts the code again, so that it can be read."""
        if name == "count":
            t = t if value == self.count else 0
            self.set(name, value)
            return t
        if self.count is None:
            return Trapezoid.retime(self, t, name, value)
        cdef double codes = whole_cycles(t, self.code_length), now = max(t - codes * self.code_length, 0.0)
        cdef double periods = min(now / self.period, self.blinks)
        cdef double rested = clamp((now - self.blinks * self.period) / self.rest) if self.rest else 0
        self.set(name, value)
        return codes * self.code_length + periods * self.period + rested * self.rest

    cdef Segment segment_at(self, double t, double duration) noexcept:
        if self.is_pulse:
            return Trapezoid.segment_at(self, t, duration)
        cdef double began = whole_cycles(t, self.code_length) * self.code_length
        cdef double index = min(max(whole_cycles(t - began, self.period), 0.0), self.blinks - 1)
        cdef double on = began + index * self.period, off = on + self.period * self.duty
        if t + TIME_EPSILON < off:
            return held(on, off, self.peak)
        return held(off, on + self.period if index < self.blinks - 1 else began + self.code_length, Triple(0, 0, 0))


cdef class Breathe(Trapezoid):
    cdef public double period

    cdef int update(self) except -1:
        return self.lay_out(self.period / 2, 0, self.period / 2, 0, 0)
