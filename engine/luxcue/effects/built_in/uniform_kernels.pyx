"""Kernels that hold one colour, or move from colour to colour."""

from libc.math cimport INFINITY

from luxcue.effects.curves cimport Easing, easing
from luxcue.effects.kernel cimport TIME_EPSILON
from luxcue.effects.spaces cimport RGB, Triple, space_named, triple
from luxcue.effects.uniform_kernel cimport Keyframes, Point, Segment, UniformKernel, held

from luxcue.effects.shapes import Ramp, Steady


cdef class Solid(UniformKernel):
    cdef public object color
    cdef Triple value

    def __cinit__(self):
        self.scales_with_color = True

    @property
    def colors(self):
        return (self.color,)

    @colors.setter
    def colors(self, colors):
        self.color, = colors

    cdef int update(self) except -1:
        self.value = triple(self.color)
        return 0

    def find_shape(self):
        return Steady()

    cdef Segment segment_at(self, double t, double duration) noexcept:
        return held(0, INFINITY, self.value)


cdef class FadeKernel(UniformKernel):
    cdef public object from_, to
    cdef Triple first, last
    cdef str curve_name
    cdef Easing curve

    def __init__(self, str curve, **parameters):
        self.curve_name, self.curve = curve, easing(curve)
        super().__init__(**parameters)

    cdef int update(self) except -1:
        self.first, self.last = triple(self.from_), triple(self.to)
        return 0

    def find_shape(self):
        return Ramp(self.from_, self.to, self.curve_name)

    cdef Segment segment_at(self, double t, double duration) noexcept:
        if duration == INFINITY:
            return held(0, INFINITY, self.first)
        if t + TIME_EPSILON >= duration:
            return held(duration, INFINITY, self.last)
        return Segment(0, duration, self.first, self.last, self.curve, RGB, False)


cdef class Mix(Keyframes):
    cdef public object colors
    cdef public double period

    def __init__(self, str space, **parameters):
        self.space, self.loop = space_named(space), True
        UniformKernel.__init__(self, **parameters)

    cdef int update(self) except -1:
        cdef int index, count = len(self.colors)
        self.reserve(count + 1)
        for index in range(count + 1):
            color = self.colors[index % count]
            self.points[index] = Point(self.period * (<double>index / count), triple(color), easing(None))
        return 0
