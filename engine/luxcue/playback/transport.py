"""The clocks of a performance, and what pausing, seeking, speed and tempo do to them."""

import math
from collections import deque

from luxcue.playback.clocks import ClockPair, LinearClock
from luxcue.values.time import BEATS_PER_BAR, TIME_EPSILON, Musical

_TAPS = 5
_SLOWEST_TAP_S, _FASTEST_TAP_S = 2.0, 0.06


class Transport:
    """The timeline's clocks can jump. The cues' own never do, except to keep their beat on the timeline's."""

    def __init__(self, tempo: float, now: float, position: float) -> None:
        self.tempo = self._own_tempo = tempo
        self.speed = 1.0
        self.paused = False
        self.timeline = self.cues = ClockPair(LinearClock(now, position, 1), LinearClock(now, position, 1))
        self.beat_is_led = False
        """Once another machine gives the beat, it no longer keeps in step with `sync_time`."""
        self.time_rate = 1.0
        self._beat_runs = True
        self._taps: deque[float] = deque(maxlen=_TAPS)

    def beat(self, now: float) -> float:
        return self.timeline.musical.read(now) / self.musical(1)

    def musical(self, beats: float) -> float:
        return beats * 60 / self._own_tempo

    def seconds(self, time: float) -> float:
        """The length of `time` on the cues' clock of seconds, at the present tempo."""
        return time * self._own_tempo / self.tempo if isinstance(time, Musical) else time

    def next_multiple(self, now: float, grid: float) -> float:
        """The cues' musical time at the next line of `grid`, which lies on the timeline's beat while that runs."""
        own = self.cues.musical.read(now)
        counted = self.timeline.musical.read(now) if self._beat_runs else own
        return own - counted + math.ceil((counted - TIME_EPSILON) / grid) * grid

    def seek(self, now: float, seconds: float, musical: float) -> None:
        old = self.timeline
        self.timeline = ClockPair(
            LinearClock(now, seconds, old.seconds.rate), LinearClock(now, musical, old.musical.rate)
        )
        self._keep_cues_on_the_beat(now)

    def pause(self, now: float, paused: bool) -> None:
        self.paused = paused
        self._pace(now)

    def set_speed(self, now: float, speed: float) -> None:
        self.speed = speed
        self._pace(now)

    def set_tempo(self, now: float, tempo: float) -> None:
        self.tempo = tempo
        self._pace(now)

    def tap(self, now: float) -> None:
        """From the second tap on, sets the tempo, and pulls the nearest beat onto the tap."""
        if self._taps and now - self._taps[-1] < _FASTEST_TAP_S:
            return  # a bouncing switch
        if self._taps and now - self._taps[-1] > _SLOWEST_TAP_S:
            self._taps.clear()
        self._taps.append(now)
        if len(self._taps) > 1:
            tempo = 60 * (len(self._taps) - 1) / (now - self._taps[0])
            self.sync_beat(now, round(self.beat(now)), tempo / (self.speed or 1))

    def sync_time(self, now: float, seconds: float | None, rate: float) -> None:
        """Another machine says where the timeline is, and how fast it goes."""
        self.time_rate = rate
        if seconds is not None:
            old_seconds, old_musical = self.timeline.read(now)
            step = 0 if self.beat_is_led else (seconds - old_seconds) * self.tempo / self._own_tempo
            self.seek(now, seconds, old_musical + step)
        self._pace(now)

    def sync_beat(self, now: float, beat: float | None, tempo: float) -> None:
        """The same for the beat. A tempo of 0 stops the timeline's, and lets the cues' run on."""
        self.tempo, self._beat_runs = tempo or self.tempo, bool(tempo)
        if beat is not None:
            musical = self.musical(beat)
            self.timeline = self.timeline._replace(
                musical=LinearClock(now, musical, self.timeline.musical.rate)
            )
            self._keep_cues_on_the_beat(now)
        self._pace(now)

    def _keep_cues_on_the_beat(self, now: float) -> None:
        if self._beat_runs:
            own = self.cues.musical
            nudge = math.remainder(
                self.timeline.musical.read(now) - own.read(now), self.musical(BEATS_PER_BAR)
            )
            self.cues = self.cues._replace(musical=LinearClock(now, own.read(now) + nudge, own.rate))

    def _pace(self, now: float) -> None:
        pace = 0.0 if self.paused else self.speed
        beat_pace = pace * self.tempo / self._own_tempo
        beat_rate = self._beat_runs if self.beat_is_led else self.time_rate
        self.cues = ClockPair(self.cues.seconds.paced(now, pace), self.cues.musical.paced(now, beat_pace))
        self.timeline = ClockPair(
            self.timeline.seconds.paced(now, pace * self.time_rate),
            self.timeline.musical.paced(now, beat_pace * beat_rate),
        )
