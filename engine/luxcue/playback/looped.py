"""A playback that repeats one part of its light exactly, as a compiled show must."""

import math
from collections.abc import Collection

from luxcue.model.show import ShowModel
from luxcue.model.track import Clip
from luxcue.playback.context import ClipAdjustments
from luxcue.playback.playback import Playback
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON


class LoopedPlayback(Playback):
    """From `loop_start` on, every `loop_length` seconds give the light of the first.

    The clips must repeat with that length anyway, because the planner sees them as they are. What this removes is
    the rounding errors of later times, and the differences between the passes of random clips.
    """

    def __init__(self, model: ShowModel, loop_start: float, loop_length: float) -> None:
        self._loop_start, self._loop_length = loop_start, loop_length
        self._first_pass: dict[float, Light] | None = {} if model.has_users_effects else None
        """A user's effect may give another picture each time that it is asked, so its frames are kept."""
        super().__init__(model)

    def render(self, now: float, out: Light, adjustments: ClipAdjustments = None) -> None:
        then = self._in_first_pass(now)
        if self._first_pass is None or adjustments or now + TIME_EPSILON < self._loop_start:
            super().render(then, out, adjustments)
        elif then in self._first_pass:
            out[:] = self._first_pass[then]
        else:
            super().render(then, out)
            self._first_pass[then] = out.copy()

    def steady_until(self, now: float, ignored: Collection[Clip] = ()) -> float:
        then = self._in_first_pass(now)
        until = super().steady_until(then, ignored)
        return now - then + (until if until == math.inf else min(until, self._loop_start + self._loop_length))

    def _in_first_pass(self, now: float) -> float:
        passes = max(math.floor((now + TIME_EPSILON - self._loop_start) / self._loop_length), 0)
        return round(now - passes * self._loop_length, 9)
