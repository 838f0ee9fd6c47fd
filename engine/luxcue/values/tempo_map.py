"""A tempo that changes over time, as in a MIDI file."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple


class TempoChange(NamedTuple):
    time: float
    beat: float
    bpm: float


@dataclass(frozen=True)
class TempoMap:
    changes: tuple[TempoChange, ...]
    """In order. The first is at time 0."""

    def at(self, time: float) -> TempoChange:
        """The beat and the tempo at `time`."""
        last = self.changes[max(bisect_right(self.changes, time, key=lambda change: change.time) - 1, 0)]
        return TempoChange(time, last.beat + (time - last.time) * last.bpm / 60, last.bpm)

    def time_of(self, beat: float) -> float:
        last = self.changes[max(bisect_right(self.changes, beat, key=lambda change: change.beat) - 1, 0)]
        return last.time + (beat - last.beat) * 60 / last.bpm
