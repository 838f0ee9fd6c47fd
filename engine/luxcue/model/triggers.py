"""Triggers: which control does what."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from luxcue.values.color import Color
from luxcue.values.time import Musical

CHANNELS = range(16)


class TriggerSource(NamedTuple):
    """The controls that a trigger listens to."""

    kind: str
    channels: range = CHANNELS
    """MIDI channels, counted from 0. A kind that has no channels uses channel 0."""
    numbers: range = range(1)
    """Such as notes, controllers or programs. A kind that has no numbers uses number 0."""
    text: str = ""
    """For a kind whose controls have names instead of numbers."""


def marker_text(text: str) -> str:
    """The form in which markers are compared."""
    return " ".join(text.casefold().split())


@dataclass(frozen=True)
class StartCues:
    cues: tuple[str, ...]
    """One for all the source's numbers, or one for each."""
    mode: str
    velocity: bool
    """Whether the value of a press sets the cue's level."""
    exclusive: bool = False
    """Whether starting one of the cues releases the one that this trigger started before."""


@dataclass(frozen=True)
class PressPixels:
    target: object
    """As it was written."""
    pixels: tuple[int, ...]
    """The rig's numbers for the first pixels of the target."""
    color: Color
    fade_out: float
    velocity: bool


@dataclass(frozen=True)
class FixedAction:
    action: str
    arguments: Mapping[str, object]


@dataclass(frozen=True)
class ValueMapping:
    """An action, whose argument `key` takes a value between `low` and `high`."""

    action: str
    arguments: Mapping[str, object]
    key: str
    low: Any
    high: Any

    def value(self, share: float) -> object:
        low, high = self.low, self.high
        if isinstance(low, Color):
            return Color(*(_between(a, b, share) for a, b in zip(low, high, strict=True)))
        value = _between(low, high, share)
        if isinstance(low, Musical) or isinstance(high, Musical):
            return Musical(value)
        return round(value) if isinstance(low, int) else value


Response = StartCues | PressPixels | FixedAction | ValueMapping


class Trigger(NamedTuple):
    source: TriggerSource
    response: Response


def _between(low: float, high: float, share: float) -> float:
    return high if share == 1 else low + (high - low) * share
