"""A level that moves in a straight line from one value to another."""

cimport cython
from libc.math cimport INFINITY

from luxcue.effects.kernel cimport TIME_EPSILON

from luxcue.model.triggers import GLIDE_S
from luxcue.playback.transition_state import TransitionState


@cython.final
cdef class Transition:
    def __init__(self, double start, double end, double old, double new):
        self.start, self.end, self.old, self.new = start, end, old, new

    @staticmethod
    def steady(level):
        return Transition(-INFINITY, -INFINITY, level, level)

    cpdef bint is_moving(self, double t) noexcept:
        return max(t + TIME_EPSILON, self.start) < self.end and self.old != self.new

    cpdef double read(self, double t) noexcept:
        if not self.is_moving(t):
            return self.new
        return self.old + (self.new - self.old) * max(t - self.start, 0.0) / (self.end - self.start)

    def read_after_glide(self, double t):
        """Like `read`, but gives the new level if no more than a controller's glide is left."""
        return self.read(t) if self.is_moving(t + GLIDE_S) else self.new

    def toward(self, double t, level, double seconds):
        """A transition that starts from the level that this one has at `t`."""
        return Transition(t, t + seconds, self.read(t), level)

    def save(self, double t):
        if not self.is_moving(t):
            return TransitionState(self.new)
        return TransitionState(self.new, self.old, t - self.start, self.end - self.start)

    @staticmethod
    def restored(double t, state):
        if not state.duration:
            return Transition.steady(state.level)
        cdef double start = t - state.elapsed
        return Transition(start, start + state.duration, state.from_level, state.level)
