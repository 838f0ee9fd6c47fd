"""The values of a show's variables while it plays."""

import math
import re
from collections.abc import Callable
from typing import Any

from luxcue.effects.modulators import LiveValue, LiveValues
from luxcue.model.show import ShowModel
from luxcue.model.variables import Variable
from luxcue.values.dates import present_date
from luxcue.values.time import TIME_EPSILON

_SHOWS_SECONDS = re.compile(r"%[-_0^#]*\d*[EO]?[cfrsSTX+]")
_UNIX_EPSILON = 1e-3
"""A Unix time is too coarse for TIME_EPSILON."""


class Variables(LiveValues):
    """Times are seconds since playing began. A fade runs in real time, so it also works while the show is paused."""

    def __init__(self, model: ShowModel) -> None:
        self.variables, self._location = list(model.variables.values()), model.location
        super().__init__((LiveValue(variable.first_value) for variable in self.variables), model.analysis)
        self._fade_ends: dict[int, float] = {}
        """By the variables' numbers."""
        self._fades_until = -math.inf
        self._clocks = [variable for variable in self.variables if variable.kind == "clock"]
        self._tick_s = 1 if any(_SHOWS_SECONDS.search(clock.initial) for clock in self._clocks) else 60
        began = present_date()
        self.follow_wall_clock(lambda now: began + now)

    def follow_wall_clock(self, unix_time: Callable[[float], float]) -> None:
        """`unix_time` gives the wall clock's reading at a time of the playback."""
        self._unix_time = unix_time
        self._since, self._until = (math.inf, -math.inf) if self._clocks else (-math.inf, math.inf)
        """The time for which the clocks' texts are right."""

    def move_to(self, now: float) -> None:
        """Call this before clips read the values."""
        self.now = now
        if not self._since <= now + TIME_EPSILON < self._until:
            unix_time = self._unix_time(now)
            tick = (unix_time + _UNIX_EPSILON) // self._tick_s * self._tick_s
            self._since = min(now + (tick - unix_time), now)
            self._until = now + (tick + self._tick_s - unix_time)
            for clock in self._clocks:
                self.values[clock.index] = LiveValue(self._location.local(tick).strftime(clock.initial))

    def assign(self, now: float, variable: Variable, value: Any, fade: float) -> None:
        old = self.values[variable.index].at(now)
        can_fade = fade and old != value and variable.can_fade
        self.put(variable, LiveValue(value, old, now, now + fade) if can_fade else LiveValue(value))

    def put(self, variable: Variable, live: LiveValue) -> None:
        self.values[variable.index] = live
        self._fade_ends.pop(variable.index, None)
        if live.start < live.end:
            self._fade_ends[variable.index] = live.end
        self._fades_until = max(self._fade_ends.values(), default=-math.inf)

    def fade_end(self, index: int) -> float:
        return self._fade_ends.get(index, -math.inf)

    def steady_until(self, now: float) -> float:
        self.move_to(now)
        return now if now < self._fades_until else self._until

    def by_name(self, now: float) -> dict[str, Any]:
        """A value that is fading is given as its final value. This changes nothing, so any thread may call it."""
        wall = self._location.local(self._unix_time(now) + _UNIX_EPSILON) if self._clocks else None
        return {
            each.name: wall.strftime(each.initial) if wall and each.kind == "clock" else live.value
            for each, live in zip(self.variables, self.values, strict=True)
        }
