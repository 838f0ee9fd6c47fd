"""Clocks that run at a constant rate between actions, so that they can be read at any time, also ahead."""

cimport cython
from libc.math cimport INFINITY, fabs

from luxcue.effects.kernel cimport TIME_EPSILON

cdef double SAME_S = 1e-6


@cython.final
cdef class LinearClock:
    """A clock that read `value` at the time `at`, and has run at `rate` since."""

    def __init__(self, double at, double value, double rate):
        self.at, self.value, self.rate = at, value, rate

    def __eq__(self, LinearClock other not None):
        return self.at == other.at and self.value == other.value and self.rate == other.rate

    def __hash__(self):
        return hash((self.at, self.value, self.rate))

    cpdef double read(self, double now) noexcept:
        return self.value + (now - self.at) * self.rate

    cpdef double when(self, double value) noexcept:
        """The time at which it reads `value`. A stopped clock gives infinity, negative if it has passed `value`."""
        if self.rate:
            return self.at + (value - self.value) / self.rate
        return INFINITY if value > self.value - TIME_EPSILON else -INFINITY

    def set_to(self, now, value):
        return LinearClock(now, value, self.rate)

    def with_rate(self, double now, double rate):
        return self if rate == self.rate else LinearClock(now, self.read(now), rate)

    def counted_from(self, double zero):
        return LinearClock(self.at, self.value - zero, self.rate)


@cython.final
cdef class ClockPair:
    """Seconds and musical time together."""

    def __init__(self, LinearClock seconds not None, LinearClock musical not None):
        self.seconds, self.musical = seconds, musical

    def __eq__(self, ClockPair other not None):
        return self.seconds == other.seconds and self.musical == other.musical

    def __hash__(self):
        return hash((self.seconds, self.musical))

    def clock(self, bint musical):
        return self.musical if musical else self.seconds

    def read(self, double now):
        return self.seconds.read(now), self.musical.read(now)

    cpdef double first(self, double seconds, double musical) noexcept:
        """When either reaches its time."""
        return min(self.seconds.when(seconds), self.musical.when(musical))

    def last(self, double seconds, double musical):
        """When both have reached their times. A time of 0 is ignored."""
        return max(
            self.seconds.when(seconds) if seconds else -INFINITY,
            self.musical.when(musical) if musical else -INFINITY,
        )

    def convert(self, double time, bint to_musical, readings):
        """What one clock reads when the other reads `time`, at their present rates.

        If the other clock is stopped, this counts from `readings`, which is what both read now.
        """
        cdef LinearClock source = self.clock(not to_musical), target = self.clock(to_musical)
        if source.rate:
            return target.read(source.when(time))
        return readings[to_musical] + time - readings[not to_musical]

    def counted_from(self, origin):
        return ClockPair(self.seconds.counted_from(origin[0]), self.musical.counted_from(origin[1]))

    @property
    def agree(self):
        """Whether both clocks have the same reading and the same rate."""
        return (
            fabs(self.musical.rate - self.seconds.rate) < SAME_S
            and fabs(self.musical.read(self.seconds.at) - self.seconds.value) < SAME_S
        )
