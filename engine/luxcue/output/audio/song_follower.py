"""Keeps the position from which the mixer plays close to the timeline's, at a steady pitch."""

from luxcue.output.audio.schedule import JUMP_S, AudioSpan

_IN_STEP_S = 0.0005
_SMOOTHING_S = 0.75
_CATCH_UP_S = 4 * _SMOOTHING_S  # this ratio damps the loop critically


class SongFollower:
    """Time code, and a sound device that does not lead, move the timeline slightly against the sound all the time.

    Following each move would be heard as a wobble of pitch. So the speed moves slowly towards the one that would
    make up the difference. While the two are in step, the speed is exactly the timeline's.
    """

    def __init__(self) -> None:
        self.position = 0.0
        self.speed = self._wanted_speed = 0.0

    def follow(self, span: AudioSpan, now: float) -> None:
        rate, lag = span.clock.rate, span.clock.read(now) - self.position
        if not (span.soundtrack and self.speed) or abs(lag) > JUMP_S:
            self.position, lag = span.clock.read(now), 0
            self.speed = rate if span.soundtrack else 0.0
        is_in_step = self.speed == rate and abs(lag) < _IN_STEP_S
        self._wanted_speed = rate if is_in_step else rate + lag / _CATCH_UP_S

    def advance(self, seconds: float) -> None:
        self.position += seconds * self.speed
        if self.speed:
            self.speed += (self._wanted_speed - self.speed) * min(seconds / _SMOOTHING_S, 1)
