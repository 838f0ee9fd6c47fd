"""What is to be heard at each moment.

Its times are *sound times*: seconds at which samples are to reach the DAC, on a clock that stays fixed to the show.
"""

import math
from typing import NamedTuple

from luxcue import limits
from luxcue.model.show import ShowModel
from luxcue.model.soundtrack import Soundtrack
from luxcue.playback.clocks import LinearClock

JUMP_S = 0.02
"""The mixer makes up a smaller difference of position by playing slightly faster or slower."""
_SLOWEST, _FASTEST = 0.25, 4.0
_KEPT_S = limits.AUDIO_OFFSET_S + 1


class AudioSpan(NamedTuple):
    """It lasts from `start` until the next span starts. Without a soundtrack it is silent."""

    start: float
    soundtrack: Soundtrack | None = None
    clock: LinearClock = LinearClock(0.0, 0.0, 1)
    """Gives the timeline's position."""
    pass_length: float = math.inf

    @classmethod
    def of(cls, model: ShowModel, clock: LinearClock) -> "AudioSpan":
        """It starts when the clock was set."""
        soundtrack = model.soundtrack if _SLOWEST <= clock.rate <= _FASTEST else None
        return cls(clock.at, soundtrack, clock, model.duration if model.is_looping else math.inf)

    def song_position(self, time: float) -> float:
        position = self.clock.read(time)
        return position % self.pass_length if position > 0 else position

    def sounds_like(self, other: "AudioSpan", time: float) -> bool:
        if self.soundtrack is None or self.soundtrack != other.soundtrack:
            return self.soundtrack == other.soundtrack
        return abs(self.song_position(time) - other.song_position(time)) <= JUMP_S


class AudioSchedule(NamedTuple):
    """It never changes, so threads can share it."""

    spans: tuple[AudioSpan, ...] = (AudioSpan(-math.inf),)
    """In the order of their starts."""
    epoch: float = 0.0
    """When sound time is 0, on the runner's clock."""

    def at(self, time: float) -> tuple[AudioSpan, float]:
        """The span at that time, and its end."""
        end = math.inf
        for span in reversed(self.spans):
            if span.start <= time:
                return span, end
            end = span.start
        return AudioSpan(-math.inf), end

    def sounds_like(self, other: "AudioSchedule", time: float) -> bool:
        return self.at(time)[0].sounds_like(other.at(time)[0], time)

    def then(self, span: AudioSpan) -> "AudioSchedule":
        """With `span` in place of all that comes from its start on."""
        return self._replace(spans=(*(each for each in self.spans if each.start < span.start), span))

    def without_past(self, now: float) -> "AudioSchedule":
        """`now` is on the runner's clock."""
        oldest = self.at(now - self.epoch - _KEPT_S)[0].start
        return self._replace(spans=tuple(span for span in self.spans if span.start >= oldest))
