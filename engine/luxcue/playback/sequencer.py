"""Plays the actions and the tempo changes of a show's MIDI files along the timeline, through seeks and loops."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from pydantic import Field

from luxcue.model.show import ShowModel
from luxcue.playback.transport import Transport
from luxcue.values.time import TIME_EPSILON

T = TypeVar("T")


@dataclass(frozen=True)
class EventTrack(Generic[T]):
    times: Sequence[float]
    """On the timeline, in order."""
    events: Sequence[T | None]
    """One for each time. None is a change of tempo."""
    releases: Sequence[T]
    """These release everything that the events can hold. They are applied when the timeline jumps."""
    digest: str
    """Equal for two tracks that do the same things at the same times."""


@dataclass(frozen=True)
class SequencerState:
    digest: str
    passes: Annotated[int, Field(ge=0, le=10**14)]
    """The passes of a looping show that are complete."""
    next_event: Annotated[int, Field(ge=0)]


class Sequencer(Generic[T]):
    """A jump of the timeline releases what the track holds, and skips the events in between."""

    def __init__(
        self, model: ShowModel, track: EventTrack[T], transport: Transport, apply: Callable[[T, float], None]
    ) -> None:
        self._model, self._track = model, track
        self._transport, self._apply = transport, apply
        self._passes = self._next = 0

    def save(self) -> SequencerState:
        return SequencerState(self._track.digest, self._passes, self._next)

    def restore(self, state: SequencerState | None) -> bool:
        """Returns False, and changes nothing, unless the state is from the same track."""
        if state is None or state.digest != self._track.digest:
            return False
        self._passes, self._next = state.passes, state.next_event
        return True

    def convert(self, time: float, to_musical: bool) -> float:
        """Converts a time on the timeline from seconds to musical time or back, by the show's tempo map."""
        tempo_map, beat_s = self._model.tempo_map, self._transport.musical(1)
        if tempo_map is None or time == math.inf:
            return time
        length = self._model.pass_length
        passes, rest = divmod(time, length[not to_musical]) if self._model.is_looping else (0, time)
        within = tempo_map.at(rest).beat * beat_s if to_musical else tempo_map.time_of(rest / beat_s)
        return passes * length[to_musical] + within

    def next_event(self) -> tuple[float, Callable[[float], None]]:
        clock, times, length = self._transport.timeline.seconds, self._track.times, self._model.duration
        pass_start = self._passes * length
        time = times[self._next] if self._next < len(times) else math.inf
        if self._model.is_looping and time >= length - TIME_EPSILON:
            return clock.when(pass_start + length), lambda now: self.jump(now, pass_start + length)
        return clock.when(pass_start + time), self._fire

    def jump(self, now: float, time: float) -> None:
        """Call this when the timeline has gone to `time`."""
        for release in self._track.releases:
            self._apply(release, now)
        length = self._model.duration
        self._passes = math.floor((time + TIME_EPSILON) / length) if self._model.is_looping else 0
        within = time - self._passes * length
        self._next = bisect_left(self._track.times, within - TIME_EPSILON)
        self._follow_tempo(now, within)

    def _fire(self, now: float) -> None:
        time, event = self._track.times[self._next], self._track.events[self._next]
        self._next += 1
        if event is None:
            self._follow_tempo(now, time)
        else:
            self._apply(event, now)

    def _follow_tempo(self, now: float, within_pass: float) -> None:
        if tempo_map := self._model.tempo_map:
            _, beat, bpm = tempo_map.at(max(within_pass, 0))
            self._transport.sync_beat(now, self._passes * tempo_map.at(self._model.duration).beat + beat, bpm)
