"""Kernels that work out one colour a frame and fill the target with it."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY

from luxcue.effects.built_in.spaces cimport Mixer, Triple, clamp, mix_hsv, mix_oklab, mix_straight, triple
from luxcue.effects.curves cimport Easing, easing
from luxcue.effects.kernel cimport TIME_EPSILON, Kernel, Rgb, floats, hot, phase, rgb, whole_cycles

from luxcue.effects.shapes import Steady


cdef hot fill(int count, floats r, floats g, floats b, Rgb color) noexcept nogil:
    cdef int i
    for i in range(count):
        r[i] = color.r
        g[i] = color.g
        b[i] = color.b


cdef class Uniform(Kernel):
    cdef Rgb color

    def __cinit__(self):
        self.is_uniform = True

    cdef void show(self, Triple color) noexcept:
        self.color = Rgb(color.x, color.y, color.z)

    cdef bint is_dark(self, int first, int count) noexcept:
        return self.color.r == self.color.g == self.color.b == 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        fill(count, r, g, b, self.color)


cdef class Solid(Uniform):
    def __init__(self, color):
        self.shape = Steady()
        self.color = rgb(color)

    cpdef double steady_until(self, double t, double duration) noexcept:
        return INFINITY


cdef class FadeKernel(Uniform):
    cdef Triple start, end
    cdef Easing curve

    def __init__(self, shape):
        self.shape = shape
        self.start = triple(shape.start)
        self.end = triple(shape.end)
        self.curve = easing(shape.curve)

    cdef int advance(self, double t, double duration) except -1:
        self.show(mix_straight(self.start, self.end, self.curve(clamp(t / duration) if t < duration else 1)))
        return 0

    cpdef double steady_until(self, double t, double duration) noexcept:
        return t if t < duration < INFINITY else INFINITY


cdef enum Region:
    RISE, HOLD, FALL, REST


cdef class Trapezoid(Uniform):
    """Plays a `Pulse`."""

    cdef Triple peak
    cdef Easing curve
    cdef double[9] edges  # the boundaries of the eight regions of a cycle, from 0 to its length

    def __init__(self, shape):
        self.shape = shape
        self.peak = triple(shape.color)
        self.curve = easing(shape.curve)
        for index, length in enumerate(shape.regions):
            self.edges[index + 1] = self.edges[index] + length

    cdef int advance(self, double t, double duration) except -1:
        cdef double now = phase(t, self.edges[8]) * self.edges[8], level
        cdef int index = self.region_at(now)
        cdef double progress = clamp((now - self.edges[index]) / (self.edges[index + 1] - self.edges[index]))
        if index % 4 == RISE:
            level = self.curve(progress)
        elif index % 4 == FALL:
            level = self.curve(1 - progress)
        else:
            level = 1 if index % 4 == HOLD else 0
        self.show(mix_straight(Triple(0, 0, 0), self.peak, level))
        return 0

    cpdef double steady_until(self, double t, double duration) noexcept:
        cdef double cycle = self.edges[8]
        cdef int index = self.region_at(phase(t, cycle) * cycle)
        if index % 4 in (RISE, FALL):
            return t
        return whole_cycles(t, cycle) * cycle + self.edges[index + 1]

    cdef int region_at(self, double now) noexcept:
        """The region that contains `now`. It is never a region of zero length."""
        cdef int index = 0
        while self.edges[index + 1] <= now + TIME_EPSILON and self.edges[index + 1] < self.edges[8]:
            index += 1
        return index


cdef struct Point:
    double at
    Triple color
    Easing curve  # the curve from the previous point to this one


cdef class Keyframes(Uniform):
    """Follows `keys`: two or more of (time, colour, curve), in time order and starting at 0."""

    cdef Point* points
    cdef int last
    cdef Mixer mixer
    cdef bint loop

    def __init__(self, keys, str space, bint loop):
        self.points = <Point*>PyMem_Malloc(len(keys) * sizeof(Point))
        if not self.points:
            raise MemoryError
        for index, (at, color, curve) in enumerate(keys):
            self.points[index].at = at
            self.points[index].color = triple(color)
            self.points[index].curve = easing(curve)
        self.last = len(keys) - 1
        self.mixer = mix_oklab if space == "oklab" else mix_hsv if space == "hsv" else mix_straight
        self.loop = loop

    def __dealloc__(self):
        PyMem_Free(self.points)

    cdef int advance(self, double t, double duration) except -1:
        cdef double now = self.time_in_cycle(t), progress
        cdef Point* start = self.point_before(now)
        cdef Point* end = start + 1
        if self.is_held(start):
            self.show(start.color)
        else:
            progress = clamp((now - start.at) / (end.at - start.at))
            self.show(self.mixer(start.color, end.color, end.curve(progress)))
        return 0

    cpdef double steady_until(self, double t, double duration) noexcept:
        cdef Point* start = self.point_before(self.time_in_cycle(t))
        cdef double cycle = self.points[self.last].at
        if not self.is_held(start):
            return t
        if start == self.points + self.last:
            return t if self.loop else INFINITY
        return (start + 1).at + (whole_cycles(t, cycle) * cycle if self.loop else 0)

    cdef double time_in_cycle(self, double t) noexcept:
        cdef double cycle = self.points[self.last].at
        return phase(t, cycle) * cycle if self.loop else t

    cdef Point* point_before(self, double now) noexcept:
        """The last point that has been reached."""
        cdef int low = 0, high = self.last, middle
        while low < high:
            middle = (low + high + 1) // 2
            if self.points[middle].at <= now + TIME_EPSILON:
                low = middle
            else:
                high = middle - 1
        return self.points + low

    cdef bint is_held(self, Point* start) noexcept:
        if start == self.points + self.last:
            return True
        cdef Triple a = start.color, b = (start + 1).color
        return a.x == b.x and a.y == b.y and a.z == b.z
