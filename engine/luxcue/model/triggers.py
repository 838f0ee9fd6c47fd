"""Triggers: which control does what."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from luxcue.model.calendar import CommonSpan, DailySpan, DailyTime
from luxcue.model.value_range import ValueRange
from luxcue.values.names import comparable

MIDI_KINDS = frozenset(["note", "cc", "program", "bend", "pressure", "marker"])
CHANNELS = range(16)
BANKS = range(1 << 14)

GLIDE_S = 0.04
"""The fade to a controller's new value: long enough to join the steps of a slow fader, and too short to feel late."""

FINE = "fine"
LOW_BYTE_OFFSET = 32
"""A 14-bit controller sends its low 7 bits on the controller with a number that is higher by this much."""
ENCODERS: dict[str, Callable[[int], int]] = {
    "twos-complement": lambda value: value if value < 64 else value - 128,
    "offset": lambda value: value - 64,
    "sign-bit": lambda value: value if value < 64 else 64 - value,
}
"""For each kind of relative encoder, the steps that a controller's value stands for."""


class TriggerSource(NamedTuple):
    """The controls that a trigger listens to."""

    kind: str
    channels: range = CHANNELS
    """MIDI channels, counted from 0. A kind that has no channels uses channel 0."""
    numbers: range = range(1)
    """Such as notes, controllers or programs. A kind that has no numbers uses number 0."""
    text: str = ""
    """For a kind whose controls have names instead of numbers. For a time or a span, a digest of the trigger."""
    encoding: str = ""
    """How a controller's values are read: `FINE`, one of `ENCODERS`, or by default as 7 bits."""
    banks: range = BANKS
    """For programs. Other kinds use bank 0."""
    schedule: DailyTime | CommonSpan | None = None
    """For `time` and `during`."""
    limit: DailySpan | None = None
    """Outside this, the trigger does not listen."""
    place: str = ""


def marker_text(text: str) -> str:
    """The form in which markers are compared."""
    return " ".join(comparable(text).casefold().split())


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
    color: object
    """A colour, or a variable as it was written."""
    fade_out: float
    velocity: bool
    is_held: bool = True
    """Otherwise the pixel begins to fade out as soon as it is lit."""


class FixedAction(NamedTuple):
    name: str
    arguments: Mapping[str, object]


@dataclass(frozen=True)
class FixedActions:
    actions: tuple[FixedAction, ...]


@dataclass(frozen=True)
class AdjustValue:
    """What an encoder moves."""

    arguments: Mapping[str, object]
    """Those of the `adjust` action, other than `by`."""


@dataclass(frozen=True)
class ValueMapping:
    """An action, whose argument `key` takes a value from `range`."""

    action: str
    arguments: Mapping[str, object]
    key: str
    range: ValueRange

    @property
    def setting(self) -> str:
        """Equal for two mappings that move the same value."""
        return repr((self.action, self.arguments))


Response = StartCues | PressPixels | FixedActions | ValueMapping | AdjustValue


class Trigger(NamedTuple):
    source: TriggerSource
    response: Response
