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
    def __init__(self, script: EventTrack, model: ShowModel) -> None:
        self._script = script
        self._beat_s = 60 / model.settings.tempo
        self._loops = model.settings.loop
        # None stands for a change of tempo, which comes before the actions that share its time.
        commands: list[tuple[float, Command | None]] = [(tempo.time, None) for tempo in script.tempos]
        commands += [(action.at, bind(action, model)) for action in script.actions]
        self._commands = sorted(commands, key=lambda command: command[0])
        self._releases = [bind(action, model) for action in script.releases]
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

    def next_event(self, playback: "Playback") -> TimedEvent:
        clock, start = playback.transport.timeline.seconds, self._lap and self._lap * self.length
        time = self._commands[self._cursor][0] if self._cursor < len(self._commands) else math.inf
        if self._is_looping and time >= self.length - TIME_EPSILON:
            return clock.when(start + self.length), lambda now: self.jump(playback, now, start + self.length)
        return clock.when(start + time), lambda now: self._fire(playback, now)

    def jump(self, playback: "Playback", now: float, time: float) -> None:
        """The timeline has gone to `time`."""
        for command in self._releases:
            command.apply(playback, now)
        self._lap = math.floor((time + TIME_EPSILON) / self.length) if self._is_looping else 0
        within = time - (self._lap and self._lap * self.length)
        self._cursor = bisect_left(self._commands, within - TIME_EPSILON, key=lambda command: command[0])
        self._sync(playback, now, within)

    @property
    def _is_looping(self) -> bool:
        return self._loops and 0 < self.length < math.inf

    def _within_lap(self, time: float, to_musical: bool) -> float:
        script = self._script
        return (
            script.tempo_at(time).beat * self._beat_s if to_musical else script.time_of(time / self._beat_s)
        )

    def _fire(self, playback: "Playback", now: float) -> None:
        time, command = self._commands[self._cursor]
        self._cursor += 1
        if command:
            command.apply(playback, now)
        else:
            self._sync(playback, now, time)

    def _sync(self, playback: "Playback", now: float, within: float) -> None:
        if self._script.tempos:
            earlier = self._lap and self._lap * self._script.tempo_at(self.length).beat
            _, beat, bpm = self._script.tempo_at(max(within, 0))
            playback.transport.sync_beat(now, earlier + beat, bpm)
