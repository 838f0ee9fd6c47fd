"""Relates engine time to Unix time. This is the only module that reads the wall clock.

The monotonic clock follows chrony's slewing by itself, so the two differ only when the wall clock is stepped.
"""

import time
from collections.abc import Callable

SLEW_EVERY_S = 0.05
_SLEW_STEP_S = 0.001  # so the show runs 2% fast or slow, at most
_IN_STEP_S, _FAR_OUT_S = 0.0005, 0.5
_READINGS = 3


class WallClock:
    def __init__(self, monotonic: Callable[[], float], wall: Callable[[], float] = time.time) -> None:
        self._monotonic, self._wall = monotonic, wall
        self.origin = 0.0
        """The Unix time at which engine time is 0."""

    def tie(self, epoch: float) -> None:
        """`epoch` is the same moment as `origin`, on the monotonic clock."""
        self.origin = epoch + self._offset()

    def lag(self, epoch: float) -> float:
        """How far engine time is behind the wall clock; 0 if too little to matter."""
        lag = epoch + self._offset() - self.origin
        return lag if abs(lag) > _IN_STEP_S else 0.0

    def _offset(self) -> float:
        """Uses the quickest of a few readings, because the thread may be preempted between the two clocks."""
        readings = [(self._monotonic(), self._wall(), self._monotonic()) for _ in range(_READINGS)]
        before, wall, after = min(readings, key=lambda reading: reading[2] - reading[0])
        return wall - (before + after) / 2


def slew_step(lag: float) -> float | None:
    """How much of `lag` to make up at once, or None if it is so large that the show must jump."""
    return None if abs(lag) > _FAR_OUT_S else max(-_SLEW_STEP_S, min(lag, _SLEW_STEP_S))
