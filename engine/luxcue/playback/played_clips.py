"""A clip as it plays on its clocks and with the variables' present values, for the planner."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from luxcue.errors import InputError
from luxcue.hal.offloader import Fade
from luxcue.model.track import Clip, Span
from luxcue.playback.clocks import ClockPair, LinearClock
from luxcue.render.variables import Variables

CACHED_LAYERS = 128  # enough for those that are active together; each start of a cue makes new ones


class Layer(NamedTuple):
    """An active clip. Times are seconds since playing began."""

    clip: Clip
    start: float
    end: float
    gain: float | None
    """The product of the levels that scale it. None if that is changing in any way but by the whole `cue_fade`."""
    cue_fade: Fade | None = None
    """The fade of its cue, if one is under way."""
    clock: LinearClock | None = None
    """Reads the clip's own time. None if it follows a beat that has moved away from the seconds."""
    plays_as_written: bool = True
    """False if its pace or its parameters are changed. `start` and `end` then mean nothing."""
    with_variables: Clip | None = None
    """A copy of the clip that has the present values of its variables, if it reads any."""

    @property
    def as_played(self) -> Clip:
        """Read its shape and its picture from this. `clip` is what identifies it."""
        return self.with_variables or self.clip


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
        self.layer = lru_cache(CACHED_LAYERS)(_layer)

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


def _layer(
    span: Span,
    musical: bool,
    clocks: ClockPair,
    played: Clip | None,
    gain: float | None,
    cue_fade: Fade | None,
) -> Layer:
    """`played` is the span's clip with its present parameters, or None if no clip describes it."""
    clip, start, end, _ = span
    seconds, clock = clocks.seconds, None
    if seconds == clocks.musical or not (musical or clip.in_beats) or clocks.agree:
        clock = LinearClock(seconds.at, seconds.value - start, seconds.rate)
    fade = cue_fade and cue_fade.counted_from(start)
    # A chip counts real seconds, so it can run only a clip whose clocks do the same.
    if not (clock and clock.rate == 1 and played):
        return Layer(clip, 0, math.inf, None, fade, clock, plays_as_written=False)
    with_variables = None if played is clip else played
    return Layer(clip, seconds.when(start), seconds.when(end), gain, fade, clock, True, with_variables)
