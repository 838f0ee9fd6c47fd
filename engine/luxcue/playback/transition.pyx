"""A level that moves in a straight line from one value to another."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from luxcue.model.triggers import GLIDE_S
from luxcue.playback.state_fields import Elapsed, Fraction, Length
from luxcue.values.time import TIME_EPSILON


@dataclass(frozen=True)
class TransitionState:
    level: Fraction
    """The level at the end. Once that is reached, the other fields are 0."""
    from_level: Fraction = 0.0
    elapsed: Elapsed = 0.0
    duration: Length = 0.0


class Transition(NamedTuple):
    start: float
    end: float
    old: float
    new: float

    @classmethod
    def steady(cls, level: float) -> "Transition":
        return cls(-math.inf, -math.inf, level, level)

    def is_moving(self, t: float) -> bool:
        return max(t + TIME_EPSILON, self.start) < self.end and self.old != self.new

    def read(self, t: float) -> float:
        if not self.is_moving(t):
            return self.new
        return self.old + (self.new - self.old) * max(t - self.start, 0) / (self.end - self.start)

    def read_after_glide(self, t: float) -> float:
        """Like `read`, but gives the new level if no more than a controller's glide is left."""
        return self.read(t) if self.is_moving(t + GLIDE_S) else self.new

    def toward(self, t: float, level: float, seconds: float) -> "Transition":
        """A transition that starts from the level that this one has at `t`."""
        return Transition(t, t + seconds, self.read(t), level)

    def save(self, t: float) -> TransitionState:
        if not self.is_moving(t):
            return TransitionState(self.new)
        return TransitionState(self.new, self.old, t - self.start, self.end - self.start)

    @classmethod
    def restored(cls, t: float, state: TransitionState) -> "Transition":
        if not state.duration:
            return cls.steady(state.level)
        return cls(t - state.elapsed, t - state.elapsed + state.duration, state.from_level, state.level)
