"""Actions that belong to places on the timeline, such as those of a MIDI file."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from luxcue.playback.actions import Action


class TempoChange(NamedTuple):
    time: float
    beat: float
    bpm: float


@dataclass(frozen=True)
class EventTrack:
    actions: Sequence[Action]
    """In order of `at`, which is a time on the timeline."""
    duration: float
    tempos: Sequence[TempoChange] = ()
    """The first is at time 0. With none, the show keeps its own tempo."""
    releases: Sequence[Action] = ()
    """Releases whatever the actions may be holding, for when the timeline jumps."""

    def tempo_at(self, time: float) -> TempoChange:
        """The beat and the tempo at `time`."""
        last = self.tempos[max(bisect_right(self.tempos, time, key=lambda tempo: tempo.time) - 1, 0)]
        return TempoChange(time, last.beat + (time - last.time) * last.bpm / 60, last.bpm)

    def time_of(self, beat: float) -> float:
        last = self.tempos[max(bisect_right(self.tempos, beat, key=lambda tempo: tempo.beat) - 1, 0)]
        return last.time + (beat - last.beat) * 60 / last.bpm
