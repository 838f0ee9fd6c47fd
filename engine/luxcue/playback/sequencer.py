"""Follows a script along the timeline, through seeks and loops."""

import math
from bisect import bisect_left
from typing import TYPE_CHECKING

from luxcue.loader.show import ShowModel
from luxcue.playback.actions import bind
from luxcue.playback.commands import Command
from luxcue.playback.cue_stack import TimedEvent
from luxcue.playback.event_track import EventTrack
from luxcue.values.time import TIME_EPSILON

if TYPE_CHECKING:
    from luxcue.playback.playback import Playback


class Sequencer:
    def __init__(self, script: EventTrack, score: ShowModel) -> None:
        self._script = script
        self._beat_s = 60 / score.settings.tempo
        self._loops = score.settings.loop
        # None stands for a change of tempo, which comes before the actions that share its time.
        deeds: list[tuple[float, Command | None]] = [(tempo.time, None) for tempo in script.tempos]
        deeds += [(action.at, bind(action, score)) for action in script.actions]
        self._deeds = sorted(deeds, key=lambda deed: deed[0])
        self._letting_go = [bind(action, score) for action in script.letting_go]
        self._lap = self._cursor = 0
        self.length = math.inf
        """Of one pass of the timeline, in seconds."""

    def convert(self, time: float, to_musical: bool) -> float:
        """From seconds to musical time or back, by the script's tempos."""
        if not self._script.tempos or time == math.inf:
            return time
        laps = (
            [self.length, self._within_lap(self.length, True)] if self._is_looping else [math.inf, math.inf]
        )
        lap, rest = divmod(time, laps[not to_musical])
        return (lap and lap * laps[to_musical]) + self._within_lap(rest, to_musical)

    def next_event(self, performance: "Playback") -> TimedEvent:
        clock, start = performance.transport.timeline.seconds, self._lap and self._lap * self.length
        time = self._deeds[self._cursor][0] if self._cursor < len(self._deeds) else math.inf
        if self._is_looping and time >= self.length - TIME_EPSILON:
            return clock.when(start + self.length), lambda now: self.jump(
                performance, now, start + self.length
            )
        return clock.when(start + time), lambda now: self._fire(performance, now)

    def jump(self, performance: "Playback", now: float, time: float) -> None:
        """The timeline has gone to `time`."""
        for deed in self._letting_go:
            deed.apply(performance, now)
        self._lap = math.floor((time + TIME_EPSILON) / self.length) if self._is_looping else 0
        within = time - (self._lap and self._lap * self.length)
        self._cursor = bisect_left(self._deeds, within - TIME_EPSILON, key=lambda deed: deed[0])
        self._sync(performance, now, within)

    @property
    def _is_looping(self) -> bool:
        return self._loops and 0 < self.length < math.inf

    def _within_lap(self, time: float, to_musical: bool) -> float:
        script = self._script
        return (
            script.tempo_at(time).beat * self._beat_s if to_musical else script.time_of(time / self._beat_s)
        )

    def _fire(self, performance: "Playback", now: float) -> None:
        time, deed = self._deeds[self._cursor]
        self._cursor += 1
        if deed:
            deed.apply(performance, now)
        else:
            self._sync(performance, now, time)

    def _sync(self, performance: "Playback", now: float, within: float) -> None:
        if self._script.tempos:
            earlier = self._lap and self._lap * self._script.tempo_at(self.length).beat
            _, beat, bpm = self._script.tempo_at(max(within, 0))
            performance.transport.sync_beat(now, earlier + beat, bpm)
