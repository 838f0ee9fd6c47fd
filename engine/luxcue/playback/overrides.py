"""The values that the `set` action has given to a cue. They last while the show plays, also between its starts."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from luxcue.effects.kernel import PERIODS
from luxcue.effects.modulators import mix_colors
from luxcue.errors import InputError
from luxcue.model.cues import Cue
from luxcue.model.parameters import ParameterValue
from luxcue.model.track import Clip
from luxcue.playback.cue_painters import OverridesBase
from luxcue.playback.transition import Transition
from luxcue.playback.transition_state import TransitionState
from luxcue.render.compositor import Compositor
from luxcue.render.variables import Variables
from luxcue.values.color import Color
from luxcue.values.plain import from_plain, to_plain
from luxcue.values.time import Musical


@dataclass(frozen=True)
class ParameterState:
    value: Any
    tempo_factor: Annotated[float, Field(gt=0, le=1e8)] = 1.0
    progress: TransitionState = TransitionState(1.0)  # noqa: RUF009 (it is immutable)
    from_values: tuple[Any, ...] = ()
    """During a fade, the value that each clip started from."""


@dataclass(frozen=True)
class OverridesState:
    level: TransitionState = TransitionState(1.0)  # noqa: RUF009 (it is immutable)
    parameters: dict[str, ParameterState] = field(default_factory=dict)


class Retiming(NamedTuple):
    """How a new value changes the timing of a clip's effect."""

    clip: Clip
    in_beats: bool | None
    period_factor: float


class _Override(NamedTuple):
    old: Any
    new: Any
    progress: Transition
    tempo_factor: float
    """`Transport.tempo_factor` when the value was set."""


class Overrides(OverridesBase):
    """An effect runs on one clock, which is the musical one if any of its times is in beats.

    Values that are set count for that choice, so `1s` or `2 beats` can move an effect to the other clock. If its
    other times keep it on the musical clock, a value in seconds is converted at the tempo at which it was set.

    A change to one of `PERIODS` does not fade, and keeps the effect's phase.
    """

    def __init__(self, cue: Cue, tempo: float, variables: Variables) -> None:
        self.level, self.fades_end = Transition.steady(1), -math.inf
        self.in_beats: dict[Clip, bool | None] = {}
        """For each clip that has a value set, what replaces `Clip.in_beats`."""
        self.clips = self.in_beats.keys()
        """The clips that have a value set."""
        self._cue, self._tempo, self._variables = cue, tempo, variables
        self._values: dict[str, ParameterValue] = {}
        self._overrides: dict[Clip, dict[str, _Override]] = {}

    def save(self, now: float) -> OverridesState:
        parameters = {}
        for key, value in self._values.items():
            overrides = [self._overrides[clip][name] for clip, (name, _) in value.by_clip.items()]
            _, _, progress, tempo_factor = overrides[0]
            fading = overrides if progress.is_moving(now) else ()
            olds = (to_plain(each.old, self._tempo) if _can_fade(each.old) else None for each in fading)
            parameters[key] = ParameterState(value.written, tempo_factor, progress.save(now), tuple(olds))
        return OverridesState(self.level.save(now), parameters)

    @classmethod
    def restored(
        cls, cue: Cue, tempo: float, variables: Variables, now: float, state: OverridesState
    ) -> "Overrides":
        """Values that the cue's effects do not take are left out."""
        overrides = cls(cue, tempo, variables)
        overrides.level = Transition.restored(now, state.level)
        for key, saved in state.parameters.items():
            with suppress(InputError):
                overrides._restore_parameter(now, key, saved)
        return overrides

    def set(self, now: float, value: ParameterValue, fade: float, tempo_factor: float) -> list[Retiming]:
        retimings = []
        for clip, (name, new) in value.by_clip.items():
            progress = Transition(now, now + (0 if name in PERIODS else fade), 0, 1)
            override = _Override(self._value(clip, name, now), new, progress, tempo_factor)
            if isinstance(new, Color) and clip in self.in_beats:  # it cannot change the timing
                self._put(clip, name, override)
            elif retiming := self._put_and_retime(clip, name, override, now):
                retimings.append(retiming)
        self._finish_setting(value)
        return retimings

    def value_after_glide(self, clip: Clip, name: str, now: float) -> Any:
        """The value that `adjust` moves from. A time is as it was set, in beats or in seconds."""
        if (override := self._overrides.get(clip, {}).get(name)) is None:
            return self._own_value(clip, name, now)
        if name in clip.effect.time_parameters or override.progress.read_after_glide(now) == 1:
            return override.new
        return self._value(clip, name, now)

    def update_compositor(self, compositor: Compositor, now: float) -> None:
        for clip, own in self._overrides.items():
            compositor.override(clip, {name: self._value(clip, name, now) for name in own})

    def _restore_parameter(self, now: float, key: str, saved: ParameterState) -> None:
        value = ParameterValue.read(self._cue, key, from_plain(saved.value), self._tempo)
        if not value.by_clip:
            return
        progress = Transition.restored(now, saved.progress)
        olds = (
            saved.from_values if len(saved.from_values) == len(value.by_clip) else [None] * len(value.by_clip)
        )
        for (clip, (name, new)), written in zip(value.by_clip.items(), olds, strict=True):
            old = None
            with suppress(InputError):
                if written is not None and (
                    found := clip.effect.read_parameter(key, from_plain(written), self._tempo)
                ):
                    old = found[1]
            self._put(clip, name, _Override(old, new, progress, saved.tempo_factor))
            self._find_clock(clip)
        self._finish_setting(value)

    def _put_and_retime(self, clip: Clip, name: str, override: _Override, now: float) -> Retiming | None:
        old_period, old_in_beats = self._period(clip, now), self.in_beats.get(clip, clip.in_beats)
        self._put(clip, name, override)
        self._find_clock(clip)
        period, in_beats = self._period(clip, now), self.in_beats[clip]
        factor = period / old_period if period and old_period else 1.0
        return Retiming(clip, in_beats, factor) if factor != 1 or in_beats != old_in_beats else None

    def _put(self, clip: Clip, name: str, override: _Override) -> None:
        self._overrides.setdefault(clip, {})[name] = override

    def _finish_setting(self, value: ParameterValue) -> None:
        """Call this once every clip has its override."""
        self._values[value.key] = value
        self.revision += 1
        fades = (each.progress for parameters in self._overrides.values() for each in parameters.values())
        self.fades_end = max((fade.end for fade in fades if fade.is_moving(fade.start)), default=-math.inf)

    def _find_clock(self, clip: Clip) -> None:
        values = {name: override.new for name, override in self._overrides[clip].items()}
        self.in_beats[clip] = clip.in_beats_with({**clip.arguments, **values})

    def _value(self, clip: Clip, name: str, now: float) -> Any:
        """The parameter's value at `now`. A time is in the units of the clock that the effect runs on."""
        if (override := self._overrides.get(clip, {}).get(name)) is None:
            return self._own_value(clip, name, now)
        old, new, progress, tempo_factor = override
        if self.in_beats[clip] and _is_seconds(clip, name, new):
            new *= tempo_factor
        if (share := progress.read(now)) == 1:
            return new
        if isinstance(old, Color) and isinstance(new, Color):
            return mix_colors(old, new, share, "rgb")
        return old + (new - old) * share if isinstance(old, float) and isinstance(new, float) else new

    def _own_value(self, clip: Clip, name: str, now: float) -> Any:
        """The value that the show gives. For keys or a wave, that is the first one."""
        self._variables.move_to(now)
        modulator = next((each for each in clip.modulators if each.name == name), None)
        return modulator.value(self._variables) if modulator else clip.arguments[name]

    def _period(self, clip: Clip, now: float) -> float | None:
        for name in PERIODS:
            if name in clip.arguments and isinstance(period := self._value(clip, name, now), float):
                return period
        return None


def _can_fade(value: object) -> bool:
    return isinstance(value, Color | float)


def _is_seconds(clip: Clip, name: str, value: object) -> bool:
    return isinstance(value, float) and not isinstance(value, Musical) and name in clip.effect.time_parameters
