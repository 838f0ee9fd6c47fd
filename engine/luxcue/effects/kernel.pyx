"""The base of every compiled effect."""

from libc.math cimport INFINITY

import numpy as np

PERIODS = ("period", "step")
"""The parameters that set an effect's pace."""


cdef class Kernel:
    """Paints one effect on one target. The picture depends on the time and the parameters, never on earlier frames.

    Each parameter that can change while the effect plays is an attribute with the parameter's name: numbers, colours,
    times and text. `update` works out all that follows from them.
    """

    def __init__(self, **parameters):
        for name, value in parameters.items():
            setattr(self, name, value)
        self.update()

    cpdef set(self, str name, value):
        """Changes a parameter. A clip's own kernel is shared, so this is only for a kernel that one playing has."""
        setattr(self, name, value)
        self.knows_shape = False
        self.update()

    cpdef double retime(self, double t, str name, value) except -1:
        """Like `set`, for a time or a text. Returns the time from which to go on, to keep the phase of time `t`."""
        old = getattr(self, name)
        self.set(name, value)
        return t * value / old if name in PERIODS else t

    cdef int update(self) except -1:
        return 0

    @property
    def shape(self):
        """A `Shape` for the planner, or None."""
        if not self.knows_shape:
            self.known_shape, self.knows_shape = self.find_shape(), True
        return self.known_shape

    def find_shape(self):
        return None

    @property
    def cycle(self):
        """The time after which the picture repeats in an endless clip, at least from the second cycle on.

        It is infinite for a picture that never repeats, or that comes to rest.
        """
        return INFINITY

    def changes_cycle(self, str name):
        """Whether `cycle` depends on this number or colour."""
        return False

    cdef void take_spectrum(self, const float* levels) noexcept:
        """Takes the present level of each band of the music's spectrum, from the lowest."""

    cdef int advance(self, double t, double duration) except -1:
        """Does a frame's scalar work, `t` seconds into a clip of `duration`."""
        return 0

    cdef bint is_dark(self, int first, int count) noexcept:
        """Whether these pixels are known to be black, so that adding them can be skipped."""
        return False

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        """Writes values from 0 to 1 for `count` pixels, at most BLOCK, starting with pixel `first`."""

    cdef void paint_opacity(self, int first, int count, float* opacity) noexcept:
        """Writes from 0, where the layers below show, to 1. The values of `paint` are not multiplied by it."""

    cpdef double steady_until(self, double t, double duration) noexcept:
        """The time up to which the picture stays as it is at `t`."""
        return t

    def leaves_dark(self, int first, int count):
        """Whether these pixels are known to be black in the picture that `values` last returned."""
        return self.is_dark(first, count)

    def values(self, int count, double t, double duration=INFINITY):
        """The picture at `t`, as a (count, 3) array."""
        planes = np.empty((3, count), np.float32)
        cdef float[:, ::1] view = planes
        cdef int first
        self.advance(t, duration)
        for first in range(0, count, BLOCK):
            self.paint(first, min(BLOCK, count - first), &view[0, first], &view[1, first], &view[2, first])
        return planes.T

    def opacities(self, int count):
        """Each pixel's opacity, in the picture that `values` last returned."""
        result = np.ones(count, np.float32)
        cdef float[::1] view = result
        cdef int first
        for first in range(0, count if self.has_transparency else 0, BLOCK):
            self.paint_opacity(first, min(BLOCK, count - first), &view[first])
        return result
