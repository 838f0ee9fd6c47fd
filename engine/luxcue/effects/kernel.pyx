"""The base of every compiled effect."""

from libc.math cimport INFINITY

import numpy as np


cdef class Kernel:
    """Paints one effect on one target. The picture depends on the time alone, never on earlier frames."""

    cdef int advance(self, double t, double duration) except -1:
        """Does a frame's scalar work, `t` seconds into a clip of `duration`."""
        return 0

    cdef bint is_dark(self, int first, int count) noexcept:
        """Whether these pixels are known to be black, so that adding them can be skipped."""
        return False

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        """Writes values from 0 to 1 for `count` pixels, at most BLOCK, starting with pixel `first`."""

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
