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
    cdef public double period, duty

    cdef int update(self) except -1:
        cdef double dark = self.period * (1 - self.duty)
        return self.lay_out(0, self.period * self.duty, 0, dark, dark)


cdef class Breathe(Trapezoid):
    cdef public double period

    cdef int update(self) except -1:
        return self.lay_out(self.period / 2, 0, self.period / 2, 0, 0)
