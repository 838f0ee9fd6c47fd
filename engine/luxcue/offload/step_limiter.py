"""Keeps a chip's waveform from making a step larger than the show's.

A chip's waveform can be up to 0.2 brighter or darker than the show's. So where the show steps, such as at a seek or at
a clip that ends part-way through a ramp, the chip would step by that much more. The limiter spreads the excess over
the next frames, at one level of the chip in 10 ms.
"""

import math
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple

from luxcue.hal.offloader import Job
from luxcue.offload.kept_waveforms import HISTORY_S
from luxcue.values.time import TIME_EPSILON

INTERVAL_S = 0.01

# No two waveforms of one clip differ by more. A larger excess is a sudden edge of the waveform itself.
_LARGEST_EXCESS = 0.35
_RAMP_MARGIN = 0.01  # for the steps of a chip's own ramp, and the time that a write takes


class ChipRun(NamedTuple):
    """What a chip runs on a channel."""

    job: Job
    since: float
    peak: float


class Level(NamedTuple):
    """The light of one channel."""

    show: float
    chip: float
    run: ChipRun | None = None
    """None if the channel is streamed, and so stays as it is until the next frame."""
    at: Callable[[float], tuple[float, float]] | None = None
    """If the chip runs it: the show's light and the chip's, at any time."""


class StepLimiter:
    def __init__(self, step: float) -> None:
        self._step = step
        self._frames: deque[tuple[float, Mapping[int, Level]]] = deque()

    def before(self, now: float) -> dict[int, Level]:
        """The levels, one interval before `now`, of the channels that were recorded then."""
        if not self._frames:
            return {}
        then = now - INTERVAL_S
        levels = next((levels for time, levels in reversed(self._frames) if time <= then + TIME_EPSILON), {})
        return {
            channel: Level(*level.at(then), level.run) if level.at else level
            for channel, level in levels.items()
        }

    def limit(self, old: Level, new: Level, slack: float) -> float | None:
        """The level to stream in place of `new`, if that would be too large a step. `slack` allows that much more."""
        is_exact = not (old.run or new.run)
        if old.run and new.run and old.run[:2] == new.run[:2]:
            # The chip's own ramp needs no limit, and nor does a blackout. A step of a slow dimming may add to the ramp.
            if round(abs(new.run.peak - old.run.peak) / self._step) != 1:
                return None
            is_exact = True
        allowed = abs(new.show - old.show) + self._step + slack + (1e-6 if is_exact else -_RAMP_MARGIN)
        if not 0 < abs(new.chip - old.chip) - allowed <= _LARGEST_EXCESS:
            return None
        if new.chip > old.chip:
            return math.floor((old.chip + allowed) / self._step) * self._step
        return math.ceil((old.chip - allowed) / self._step) * self._step

    def record(self, now: float, levels: Mapping[int, Level]) -> None:
        """Replaces whatever was recorded for `now` or later."""
        frames = self._frames
        while frames and frames[-1][0] >= now:
            frames.pop()
        frames.append((now, levels))
        while len(frames) > 1 and frames[1][0] < now - HISTORY_S:
            frames.popleft()
