"""Things that change in a straight line with time, so that any moment can be worked out from the last action."""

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
        """The time at which it reads `value`. A clock that stands still never gets there, unless it is past it."""
        if self.rate:
            return self.at + (value - self.value) / self.rate
        return math.inf if value > self.value - TIME_EPSILON else -math.inf

    def paced(self, now: float, rate: float) -> "LinearClock":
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
        """When both have reached their times, of which 0 needs no reaching."""
        return max(
            (line.when(time) for line, time in zip(self, times, strict=True) if time), default=-math.inf
        )

    def convert(self, time: float, to_musical: bool) -> float:
        """What one clock reads when the other reads `time`, as they now run."""
        source, target = self[not to_musical], self[to_musical]
        return target.read(source.when(time)) if source.rate else target.value + time - source.value

    def counted_from(self, origin: TimePair[float]) -> "ClockPair":
        return ClockPair(
            *(
                LinearClock(line.at, line.value - zero, line.rate)
                for line, zero in zip(self, origin, strict=True)
            )
        )

    @property
    def agree(self) -> bool:
        seconds, musical = self
        return (
            abs(musical.rate - seconds.rate) < _SAME_S
            and abs(musical.read(seconds.at) - seconds.value) < _SAME_S
        )


class Transition(NamedTuple):
    """A level on its way from `old` to `new`."""

    start: float
    end: float
    old: float
    new: float

    @classmethod
    def steady(cls, level: float) -> "Transition":
        return cls(-math.inf, -math.inf, level, level)

    def is_moving(self, t: float) -> bool:
        return max(t + TIME_EPSILON, self.start) < self.end and self.old != self.new

    def read(self, t: float) -> float:
        if not self.is_moving(t):
            return self.new
        return self.old + (self.new - self.old) * max(t - self.start, 0) / (self.end - self.start)

    def toward(self, t: float, level: float, seconds: float) -> "Transition":
        """Goes on from wherever this one has got to."""
        return Transition(t, t + seconds, self.read(t), level)
