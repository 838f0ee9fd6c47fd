"""Parameters of a cue's effects that have been set while playing. They stay set, as a fader stays where it is."""

from contextlib import suppress
from typing import Any, NamedTuple

from luxcue.effects.kernel import Kernel
from luxcue.errors import InputError
from luxcue.model.track import Clip
from luxcue.playback.clocks import Transition
from luxcue.values.color import Color

RATES = ("period", "step")
"""Parameters that set an effect's pace. A change to one takes effect at once, and keeps the effect's phase."""


class _Override(NamedTuple):
    progress: Transition
    old: Any
    new: Any

    def read(self, now: float) -> Any:
        share = self.progress.read(now)
        if share == 1:
            return self.new
        if isinstance(self.old, Color) and isinstance(self.new, Color):
            return Color(*(a + (b - a) * share for a, b in zip(self.old, self.new, strict=True)))
        if isinstance(self.old, float) and isinstance(self.new, float):
            return self.old + (self.new - self.old) * share
        return self.new


class Overrides:
    def __init__(self) -> None:
        self.level = Transition.steady(1)
        self.parameters: dict[Clip, dict[str, _Override]] = {}
        self._built: dict[Clip, tuple[dict[str, Any], Kernel]] = {}

    def value(self, clip: Clip, name: str, now: float) -> Any:
        override = self.parameters.get(clip, {}).get(name)
        return override.read(now) if override else clip.arguments[name]

    def override(self, clip: Clip, name: str, value: Any, now: float, seconds: float) -> None:
        progress = Transition(now, now + (0 if name in RATES else seconds), 0, 1)
        self.parameters.setdefault(clip, {})[name] = _Override(progress, self.value(clip, name, now), value)

    def is_moving(self, now: float) -> bool:
        parameters = (override for own in self.parameters.values() for override in own.values())
        return self.level.is_moving(now) or any(override.progress.is_moving(now) for override in parameters)

    def kernel(self, clip: Clip, now: float) -> Kernel:
        values = {name: override.read(now) for name, override in self.parameters[clip].items()}
        built_for, kernel = self._built.get(clip, (None, clip.kernel))
        if values != built_for:
            with suppress(InputError):  # values that the effect refuses together leave it as it was
                kernel = clip.effect._kernel(clip.target.pixels, {**clip.arguments, **values})
            self._built[clip] = values, kernel
        return kernel
