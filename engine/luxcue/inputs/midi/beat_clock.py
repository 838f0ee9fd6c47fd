"""Follows MIDI clock. The beat comes from counting ticks; the ticks' times give only the tempo."""

import math

from mido import Message

from luxcue.inputs.midi.clock_follower import ClockFollower
from luxcue.playback.actions import Action

MESSAGES = ("clock", "start", "stop", "continue", "songpos")

_TICKS_PER_BEAT, _TICKS_PER_SIXTEENTH = 24, 6
_BPM_PER_TICK_RATE = 60 / _TICKS_PER_BEAT
_SLOWEST_BPM, _FASTEST_BPM = 5, 1000
_LONGEST_TICK_S = _BPM_PER_TICK_RATE / _SLOWEST_BPM


class BeatClock:
    def __init__(self, bpm: float) -> None:
        self._follower = ClockFollower(
            *(each / _BPM_PER_TICK_RATE for each in (bpm, _SLOWEST_BPM, _FASTEST_BPM))
        )
        self._ticked_at = -math.inf
        self._ticks_received = 0
        """Includes ticks received while stopped. Many senders send those, so the tempo stays known."""
        self._next = 0
        """The song position, in ticks, of the next tick that plays."""
        self._running = True
        self._knows_position = False
        """False until a Start or a Song Position message. Until then, ticks set the tempo but not the beat."""
        self._awaits_tick = False
        self._located_s: float | None = None

    def handle(self, message: Message, now: float) -> list[Action]:
        match message.type:
            case "clock":
                return self._tick(now)
            case "start":
                self._running = True
                return self._locate(0)
            case "songpos":
                return self._locate(message.pos * _TICKS_PER_SIXTEENTH)
            case "continue" if not self._running:
                self._running = self._awaits_tick = True
                return [Action("sync_time", rate=1.0), self._sync(None, self._follower.rate)]
            case "stop" if self._running:
                self._running = False
                return [Action("sync_time", rate=0.0), self._sync(None, 0)]
        return []

    def restate(self, now: float) -> list[Action]:
        """The actions that restore the beat after something else has moved it."""
        if not self._knows_position:
            return []
        if self._running and not self._awaits_tick:
            return [self._sync_to_follower(now)]
        return [self._sync(self._next, self._follower.rate * self._running)]

    def _locate(self, tick: int) -> list[Action]:
        """Moves to `tick`. If running, the show continues at once, because the sender may send no clock.

        The first tick then corrects the time.
        """
        self._next, self._knows_position, self._awaits_tick = tick, True, True
        self._located_s = tick / self._follower.rate
        return [
            Action("seek", time=self._located_s),
            Action("sync_time", rate=float(self._running)),
            self._sync(tick, self._follower.rate * self._running),
        ]

    def _tick(self, now: float) -> list[Action]:
        self._ticks_received += 1
        follows_on, self._ticked_at = now - self._ticked_at <= _LONGEST_TICK_S, now
        if follows_on and not (self._running and self._awaits_tick):
            changed = self._follower.follow(now, self._ticks_received)
        else:
            changed = True
            self._follower.start(now, self._ticks_received)
        if not self._running:
            return []
        self._next += 1
        actions = [] if self._located_s is None else [Action("sync_time", time=self._located_s)]
        self._awaits_tick, self._located_s = False, None
        return [*actions, self._sync_to_follower(now)] if changed else actions

    def _sync_to_follower(self, now: float) -> Action:
        line = self._follower.line
        return self._sync(max(self._next - 1 + line.read(now) - self._ticks_received, 0), line.rate)

    def _sync(self, tick: float | None, rate: float) -> Action:
        beat = tick / _TICKS_PER_BEAT if tick is not None and self._knows_position else None
        return Action("sync_beat", beat=beat, bpm=rate * _BPM_PER_TICK_RATE)
