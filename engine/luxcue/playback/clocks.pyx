"""Clocks that run at a constant rate between actions, so that they can be read at any time, also ahead."""

import math
from typing import NamedTuple

from luxcue.model.timeline import TimePair
from luxcue.values.time import TIME_EPSILON

_SAME_S = 1e-6


class LinearClock(NamedTuple):
    """A clock that read `value` at the time `at`, and has run at `rate` since."""

    at: float
    value: float
    rate: float

    def read(self, now: float) -> float:
        return self.value + (now - self.at) * self.rate

    def when(self, value: float) -> float:
        """The time at which it reads `value`. A stopped clock gives infinity, negative if it has passed `value`."""
        if self.rate:
            return self.at + (value - self.value) / self.rate
        return math.inf if value > self.value - TIME_EPSILON else -math.inf

    def set_to(self, now: float, value: float) -> "LinearClock":
        return LinearClock(now, value, self.rate)

    def with_rate(self, now: float, rate: float) -> "LinearClock":
        return self if rate == self.rate else LinearClock(now, self.read(now), rate)


class ClockPair(NamedTuple):
    """Seconds and musical time together."""

    seconds: LinearClock
    musical: LinearClock

    def read(self, now: float) -> tuple[float, float]:
        return self.seconds.read(now), self.musical.read(now)

    def first(self, times: tuple[float, float]) -> float:
        """When either reaches its time."""
        return min(self.seconds.when(times[0]), self.musical.when(times[1]))

    def last(self, times: TimePair[float]) -> float:
        """When both have reached their times. A time of 0 is ignored."""
        return max(
            (clock.when(time) for clock, time in zip(self, times, strict=True) if time), default=-math.inf
        )

    def convert(self, time: float, to_musical: bool, readings: tuple[float, float]) -> float:
        """What one clock reads when the other reads `time`, at their present rates.

        If the other clock is stopped, this counts from `readings`, which is what both read now.
        """
        source, target = self[not to_musical], self[to_musical]
        if source.rate:
            return target.read(source.when(time))
        return readings[to_musical] + time - readings[not to_musical]

    def counted_from(self, origin: TimePair[float]) -> "ClockPair":
        return ClockPair(
            *(
                LinearClock(clock.at, clock.value - zero, clock.rate)
                for clock, zero in zip(self, origin, strict=True)
            )
        )

    @property
    def agree(self) -> bool:
        """Whether both clocks have the same reading and the same rate."""
        seconds, musical = self
        return (
            abs(musical.rate - seconds.rate) < _SAME_S
            and abs(musical.read(seconds.at) - seconds.value) < _SAME_S
        )
