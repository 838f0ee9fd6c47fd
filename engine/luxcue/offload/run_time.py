"""Adds up the time for which something runs, where a part of a show may count as a copy of an earlier part."""

import math
from bisect import bisect_right
from operator import attrgetter
from typing import NamedTuple


class _Part(NamedTuple):
    start: float
    end: float
    before: float
    """The total at `start`."""
    period: float = 0
    """For a copy, the length of the time before `start` that it repeats. Otherwise 0."""
    before_period: float = 0
    """For a copy, the total at `start - period`."""


_START = attrgetter("start")


class RunTime:
    """Times must be added in order."""

    __slots__ = ("_parts", "total")

    def __init__(self) -> None:
        self.total: float = 0
        self._parts: list[_Part] = []

    def add(self, start: float, end: float) -> None:
        self._parts.append(_Part(start, end, self.total))
        self.total += end - start

    def repeat(self, start: float, end: float, period: float) -> None:
        """From `start` to `end`, it runs as it did `period` earlier."""
        if (before_period := self._until(start - period)) < self.total:
            self._parts.append(_Part(start, end, self.total, period, before_period))
            self.total = self._until(end)

    def _until(self, time: float) -> float:
        total = 0.0
        while after := bisect_right(self._parts, time, key=_START):
            part = self._parts[after - 1]
            elapsed = min(time, part.end) - part.start
            if not part.period:
                return total + part.before + elapsed
            periods, rest = divmod(elapsed, part.period)
            total += (periods + 1) * (part.before - part.before_period)
            time = min(part.start - part.period + rest, math.nextafter(part.start, 0))
        return total
