"""The clocks of a playback, and what pausing, seeking, speed and tempo do to them."""

import math
from collections import deque
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from luxcue.playback.clocks import ClockPair, LinearClock
from luxcue.playback.state_fields import Elapsed, Rate
from luxcue.values.time import BEATS_PER_BAR, TIME_EPSILON, Musical

_TAPS = 5
_SLOWEST_TAP_S, _FASTEST_TAP_S = 2.0, 0.06


@dataclass(frozen=True)
class TransportState:
    position: Annotated[Elapsed, Field(ge=-1)]
    beat: Elapsed
    cue_beat: Elapsed
    """The beat on the cues' clock."""
    tempo: Annotated[float, Field(ge=1e-3, le=1e8)]
    speed: Rate = 1.0
    paused: bool = False
    time_rate: Rate = 1.0
    beat_runs: bool = True
    beat_is_external: bool = False
    taps: tuple[Elapsed, ...] = ()
    """The seconds since each recent tap."""


class Transport:
    """Holds two pairs of clocks, each with seconds and musical time: one pair for the timeline, one for the cues.

    Pause, speed and tempo change the rates of both pairs. Seeking, and another machine's position or stop, move only
    the timeline's pair, so cues and their fades play on. The one exception keeps cues on the beat: when the
    timeline's beat jumps, the cues' beat jumps to the same place in the bar.
    """

    def __init__(self, tempo: float, position: float) -> None:
        self.tempo = self._show_tempo = tempo
        self.speed = 1.0
        self.paused = False
        self.timeline = self.cues = ClockPair(LinearClock(0.0, position, 1), LinearClock(0.0, position, 1))
        self.beat_is_external = False
        """Whether another machine gives the beat. If so, `sync_time` no longer moves it."""
        self.synced_at = -math.inf
        """When another machine last gave the timeline's position or rate."""
        self._time_rate = 1.0
        self._beat_runs = True
        self._taps: deque[float] = deque(maxlen=_TAPS)

    def save(self, now: float) -> TransportState:
        is_tapping = self._taps and now - self._taps[-1] <= _SLOWEST_TAP_S
        return TransportState(
            position=self.timeline.seconds.read(now),
            beat=self.beat(now),
            cue_beat=self.beats(self.cues.musical.read(now)),
            tempo=self.tempo,
            speed=self.speed,
            paused=self.paused,
            time_rate=self._time_rate,
            beat_runs=self._beat_runs,
            beat_is_external=self.beat_is_external,
            taps=tuple(now - tap for tap in self._taps) if is_tapping else (),
        )

    def restore(self, now: float, state: TransportState) -> None:
        own, seconds, musical = self.save(now), self.timeline.seconds, self.timeline.musical
        if state.position != own.position:
            seconds = seconds.set_to(now, state.position)
        if state.beat != own.beat:
            musical = musical.set_to(now, self.musical(state.beat))
        if state.cue_beat != own.cue_beat:
            self.cues = ClockPair(
                self.cues.seconds, self.cues.musical.set_to(now, self.musical(state.cue_beat))
            )
        self.timeline = ClockPair(seconds, musical)
        self.tempo, self.speed, self.paused = state.tempo, state.speed, state.paused
        self._time_rate, self._beat_runs = state.time_rate, state.beat_runs
        self.beat_is_external = state.beat_is_external
        self._taps = deque(sorted(now - age for age in state.taps), maxlen=_TAPS)
        self._update_rates(now)

    def beat(self, now: float) -> float:
        return self.beats(self.timeline.musical.read(now))

    def beats(self, musical: float) -> float:
        """The reverse of `musical`."""
        return musical / self.musical(1)

    def musical(self, beats: float) -> float:
        """Musical time is counted in seconds at the show's own tempo."""
        return beats * 60 / self._show_tempo

    @property
    def tempo_factor(self) -> float:
        """The musical time that passes in one second of the cues' clock."""
        return self.tempo / self._show_tempo

    def seconds(self, time: float) -> float:
        """The length of `time` on the cues' clock of seconds, at the present tempo."""
        return time * self._show_tempo / self.tempo if isinstance(time, Musical) else time

    def on_clock(self, time: float, *, musical: bool) -> float:
        """`time` as a musical time or in seconds, at the present tempo."""
        if isinstance(time, Musical) == musical:
            return time
        return Musical(time * self.tempo_factor) if musical else self.seconds(time)

    def next_multiple(self, now: float, grid: float) -> float:
        """The cues' musical time at the next multiple of `grid`. Multiples count on the timeline's beat if it runs."""
        own = self.cues.musical.read(now)
        counted = self.timeline.musical.read(now) if self._beat_runs else own
        return own - counted + math.ceil((counted - TIME_EPSILON) / grid) * grid

    def seek(self, now: float, seconds: float, musical: float) -> None:
        old = self.timeline
        self.timeline = ClockPair(old.seconds.set_to(now, seconds), old.musical.set_to(now, musical))
        self._keep_cues_on_the_beat(now)

    def pause(self, now: float, paused: bool) -> None:
        self.paused = paused
        self._update_rates(now)

    def set_speed(self, now: float, speed: float) -> None:
        self.speed = speed
        self._update_rates(now)

    def set_tempo(self, now: float, tempo: float) -> None:
        self.tempo = tempo
        self._update_rates(now)

    def tap(self, now: float) -> None:
        """From the second tap on, sets the tempo, and moves the nearest beat to the time of the tap."""
        if self._taps and now - self._taps[-1] < _FASTEST_TAP_S:
            return  # a bouncing switch
        if self._taps and now - self._taps[-1] > _SLOWEST_TAP_S:
            self._taps.clear()
        self._taps.append(now)
        if len(self._taps) > 1:
            tempo = 60 * (len(self._taps) - 1) / (now - self._taps[0])
            self.sync_beat(now, round(self.beat(now)), tempo / (self.speed or 1))

    def sync_time(self, now: float, seconds: float | None, rate: float) -> None:
        """Follows another machine's position and rate."""
        self._time_rate, self.synced_at = rate, now
        if seconds is not None:
            old_seconds, old_musical = self.timeline.read(now)
            step = 0 if self.beat_is_external else (seconds - old_seconds) * self.tempo / self._show_tempo
            self.seek(now, seconds, old_musical + step)
        self._update_rates(now)

    def sync_beat(self, now: float, beat: float | None, tempo: float) -> None:
        """Follows another beat and tempo. A tempo of 0 stops the timeline's beat, and the cues' beat runs on."""
        self.tempo, self._beat_runs = tempo or self.tempo, bool(tempo)
        if beat is not None:
            musical = self.timeline.musical.set_to(now, self.musical(beat))
            self.timeline = ClockPair(self.timeline.seconds, musical)
            self._keep_cues_on_the_beat(now)
        self._update_rates(now)

    def _keep_cues_on_the_beat(self, now: float) -> None:
        if self._beat_runs:
            own = self.cues.musical
            shift = math.remainder(
                self.timeline.musical.read(now) - own.read(now), self.musical(BEATS_PER_BAR)
            )
            self.cues = ClockPair(self.cues.seconds, own.set_to(now, own.read(now) + shift))

    def _update_rates(self, now: float) -> None:
        pace = 0.0 if self.paused else self.speed
        beat_pace = pace * self.tempo / self._show_tempo
        beat_rate = self._beat_runs if self.beat_is_external else self._time_rate
        self.cues = ClockPair(
            self.cues.seconds.with_rate(now, pace), self.cues.musical.with_rate(now, beat_pace)
        )
        self.timeline = ClockPair(
            self.timeline.seconds.with_rate(now, pace * self._time_rate),
            self.timeline.musical.with_rate(now, beat_pace * beat_rate),
        )
