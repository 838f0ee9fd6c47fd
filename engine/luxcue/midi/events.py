"""The events of a MIDI file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mido import Message, MetaMessage


class MidiEvent(NamedTuple):
    time: float
    """Seconds."""
    beat: float
    """Quarter notes. A file with SMPTE division has none of its own, and is counted at 120 a minute."""
    message: Message | MetaMessage
    """Equal messages are one object, so copy one to change it."""


@dataclass(frozen=True)
class MidiEvents:
    """A list of `MidiEvent`s that is stored by field, so that an event takes 24 bytes and not 130."""

    times: Sequence[float] = ()
    beats: Sequence[float] = ()
    messages: Sequence[Message | MetaMessage] = ()

    def __len__(self) -> int:
        return len(self.messages)

    def __getitem__(self, index: int) -> MidiEvent:
        return MidiEvent(self.times[index], self.beats[index], self.messages[index])

    def __iter__(self) -> Iterator[MidiEvent]:
        return map(MidiEvent, self.times, self.beats, self.messages)
