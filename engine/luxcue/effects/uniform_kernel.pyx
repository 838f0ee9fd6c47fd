"""The base of the kernels that give the whole target one colour at a time."""

from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport INFINITY

from luxcue.effects.curves cimport easing
from luxcue.effects.kernel cimport TIME_EPSILON, Kernel, Rgb, floats, hot, whole_cycles
from luxcue.effects.spaces cimport Triple, space_named, triple


cdef hot fill(int count, floats r, floats g, floats b, Rgb color) noexcept nogil:
    cdef int i
    for i in range(count):
        r[i] = color.r
        g[i] = color.g
        b[i] = color.b


cdef class UniformKernel(Kernel):
    """It describes its colour in segments. The picture, the time for which that is steady, and a stagger use these."""

    def __cinit__(self):
        self.is_uniform = True

    cdef Segment segment_at(self, double t, double duration) noexcept:
        """The segment for which start <= t + TIME_EPSILON < end."""
        return held(0, INFINITY, Triple(0, 0, 0))

    cdef int advance(self, double t, double duration) except -1:
        cdef Segment segment = self.segment_at(t, duration)
        self.shown = to_rgb(color_at(&segment, t))
        return 0

    cdef bint is_dark(self, int first, int count) noexcept:
        return self.shown.r == self.shown.g == self.shown.b == 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        fill(count, r, g, b, self.shown)

    cpdef double steady_until(self, double t, double duration) noexcept:
        cdef Segment segment = self.segment_at(t, duration)
        return segment.end if is_held(&segment) else t


cdef class Keyframes(UniformKernel):
    """Follows `points`: two or more of (time, colour, curve), in time order and starting at 0."""

    def __init__(self, points, str space, bint loop):
        self.reserve(len(points))
        for index, (at, color, curve) in enumerate(points):
            self.points[index] = Point(at, triple(color), easing(curve))
        self.space, self.loop = space_named(space), loop

    def __dealloc__(self):
        PyMem_Free(self.points)

    cdef int reserve(self, int count) except -1:
        cdef Point* points = <Point*>PyMem_Realloc(self.points, count * sizeof(Point))
        if not points:
            raise MemoryError
        self.points, self.last = points, count - 1
        return 0

    @property
    def cycle(self):
        return self.points[self.last].at if self.loop else INFINITY

    cdef Segment segment_at(self, double t, double duration) noexcept:
        cdef double cycle = self.points[self.last].at
        cdef double began = whole_cycles(t, cycle) * cycle if self.loop else 0
        # The last point that has been reached. In a loop, rounding must not make that the very last.
        cdef int low = 0, high = self.last - self.loop, middle
        while low < high:
            middle = (low + high + 1) // 2
            if self.points[middle].at <= t - began + TIME_EPSILON and (self.points[middle].at < cycle or not self.loop):
                low = middle
            else:
                high = middle - 1
        cdef Point* start = self.points + low
        if low == self.last:
            return held(cycle, INFINITY, start.color)
        cdef Point* end = start + 1
        return Segment(began + start.at, began + end.at, start.color, end.color, end.curve, self.space, False)
