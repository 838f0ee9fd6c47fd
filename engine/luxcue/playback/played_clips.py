"""A clip as it plays with the variables' present values, so that the planner can give it to a chip."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from luxcue.errors import InputError
from luxcue.model.track import Clip
from luxcue.render.variables import Variables


class PlayedClip(NamedTuple):
    clip: Clip | None
    """With the variables' values as its arguments. None while a parameter fades."""
    level: float | None
    """None while it fades."""
    until: float
    """When a fade of one of its variables ends, if there is one."""


class PlayedClips:
    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self._last: dict[Clip, tuple[dict[str, Any], Clip | None]] = {}

    def at(self, clip: Clip, now: float) -> PlayedClip:
        """For a clip that has a shape, and modulators. Those then read only variables."""
        variables = self._variables
        variables.now = now
        ends = {
            modulator.name: max(variables.fade_end(index) for index in modulator.variables)
            for modulator in clip.all_modulators
        }
        fading = {name for name, end in ends.items() if now < end}
        level = clip.level_modulator.value(variables) if clip.level_modulator else 1.0
        played = None if fading - {"level"} else self._with_values(clip)
        until = min((ends[name] for name in fading), default=math.inf)
        return PlayedClip(played, None if "level" in fading else level, until)

    def _with_values(self, clip: Clip) -> Clip | None:
        """The same object is given for as long as the values stay the same, because the planner caches by it."""
        values = {modulator.name: modulator.value(self._variables) for modulator in clip.modulators}
        if all(clip.arguments[name] == value for name, value in values.items()):
            return clip
        if clip not in self._last or self._last[clip][0] != values:
            arguments, played = {**clip.arguments, **values}, None
            with suppress(InputError):
                played = replace(
                    clip, arguments=arguments, kernel=clip.effect.kernel(clip.target.geometry, arguments)
                )
            self._last[clip] = values, played
        return self._last[clip][1]
