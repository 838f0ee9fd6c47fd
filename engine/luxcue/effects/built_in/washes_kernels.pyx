"""Kernels whose colour depends on each pixel's position."""

from libc.math cimport INFINITY, M_PI, fabsf
from libc.string cimport memcpy

from luxcue.effects.built_in.paletted cimport Paletted
from luxcue.effects.curves cimport Easing, easing
from luxcue.effects.kernel cimport (
    BLOCK,
    Kernel,
    Rgb,
    address_of,
    at_least_a_pixel,
    between,
    const_floats,
    floats,
    hot,
    phase,
    rgb,
    saturate,
    sine,
)

from luxcue.effects.shapes import Steady

cdef double ENDLESS_WIPE_SECONDS = 1


cdef class Pattern(Paletted):
    def find_shape(self):
        return Steady()

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef int i, more, done = min(self.color_count, count)
        cdef Rgb color
        for i in range(done):
            color = self.palette[(first + i) % self.color_count]
            r[i], g[i], b[i] = color.r, color.g, color.b
        while done < count:
            more = min(done, count - done)
            memcpy(r + done, r, more * sizeof(float))
            memcpy(g + done, g, more * sizeof(float))
            memcpy(b + done, b, more * sizeof(float))
            done += more

    cpdef double steady_until(self, double t, double duration) noexcept:
        return INFINITY


cdef hot paint_hues(
    int count, const_floats x, floats r, floats g, floats b, float span, float shift
) noexcept nogil:
    cdef int i
    cdef float hue
    for i in range(count):
        hue = x[i] * span - shift
        hue += <float>6 if hue < <float>0 else <float>0
        r[i] = saturate(fabsf(hue - <float>3) - <float>1)
        g[i] = saturate(<float>2 - fabsf(hue - <float>2))
        b[i] = saturate(<float>2 - fabsf(hue - <float>4))


cdef class Rainbow(Kernel):
    cdef public double period
    cdef object array
    cdef const float* x
    cdef float span, shift  # in sixths of a turn

    def __init__(self, x, double turns, **parameters):
        self.array, self.x = x, <const float*>address_of(x)
        self.span = 6 * turns
        super().__init__(**parameters)

    @property
    def cycle(self):
        return self.period

    cdef int advance(self, double t, double duration) except -1:
        self.shift = 6 * phase(t, self.period)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        paint_hues(count, self.x + first, r, g, b, self.span, self.shift)


cdef hot place_on_ring(int count, const double* along, floats places, int size, double shift) noexcept nogil:
    cdef int i
    cdef float place
    for i in range(count):
        place = <float>(along[i] * (size - 1) - shift)
        places[i] = place + (<float>size if place < <float>0 else <float>0)


cdef class Gradient(Paletted):
    cdef public double period  # infinite if it stands still
    cdef object array
    cdef const double* along
    cdef double shift

    def __init__(self, along, **parameters):
        self.array, self.along = along, <const double*>address_of(along)
        super().__init__(**parameters)

    def find_shape(self):
        return Steady() if self.period == INFINITY else None

    @property
    def cycle(self):
        return self.period

    cdef int advance(self, double t, double duration) except -1:
        self.shift = self.color_count * phase(t, self.period)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef float[BLOCK] places
        place_on_ring(count, self.along + first, places, self.color_count, self.shift)
        self.look_up(count, places, r, g, b)

    cpdef double steady_until(self, double t, double duration) noexcept:
        return INFINITY if self.period == INFINITY else t


cdef hot paint_edge(
    int count, const double* along, floats r, floats g, floats b, double front, double slope, Rgb old, Rgb new
) noexcept nogil:
    cdef int i
    cdef float part
    for i in range(count):
        part = saturate(<float>((front - along[i]) * slope))
        r[i] = between(old.r, new.r, part)
        g[i] = between(old.g, new.g, part)
        b[i] = between(old.b, new.b, part)


cdef class Wipe(Kernel):
    cdef public object from_, color
    cdef public double period  # 0 for the clip's duration
    cdef public double softness
    cdef object array
    cdef const double* along
    cdef Rgb old, new
    cdef double edge, front
    cdef Easing curve
    cdef bint loop

    def __init__(self, along, str curve, bint loop, **parameters):
        self.array, self.along = along, <const double*>address_of(along)
        self.curve = easing(curve)
        self.loop = loop
        super().__init__(**parameters)

    cdef int update(self) except -1:
        self.old, self.new = rgb(self.from_), rgb(self.color)
        self.edge = at_least_a_pixel(self.softness, len(self.array))
        return 0

    cpdef double retime(self, double t, str name, value) except -1:
        if self.period:
            return Kernel.retime(self, t, name, value)
        self.set(name, value)  # the old period was the clip's duration, which is not known here
        return t

    cdef double progress(self, double t, double duration) noexcept:
        cdef double period = self.period or (duration if duration < INFINITY else ENDLESS_WIPE_SECONDS)
        return phase(t, period) if self.loop else t / period if t < period else 1

    @property
    def cycle(self):
        return (self.period or ENDLESS_WIPE_SECONDS) if self.loop else INFINITY

    cdef int advance(self, double t, double duration) except -1:
        self.front = self.curve(self.progress(t, duration)) * (1 + self.edge)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        paint_edge(count, self.along + first, r, g, b, self.front, 1 / self.edge, self.old, self.new)

    cpdef double steady_until(self, double t, double duration) noexcept:
        return INFINITY if not self.loop and self.progress(t, duration) == 1 else t


cdef hot paint_wave(
    int count, const double* along, floats r, floats g, floats b, double crests, double shift, Rgb color
) noexcept nogil:
    cdef int i
    cdef double turns
    cdef float level
    for i in range(count):
        # (1 + cos(2 pi turns)) / 2 = sin(pi (turns - 1/2))^2
        turns = along[i] * crests + shift
        level = sine(<float>M_PI * (<float>(turns - <int>turns) - <float>0.5))
        level = saturate(level * level)
        r[i] = level * color.r
        g[i] = level * color.g
        b[i] = level * color.b


cdef class Wave(Kernel):
    cdef public object color
    cdef public double period, length
    cdef object array
    cdef const double* along
    cdef Rgb peak
    cdef double crests, shift

    def __init__(self, along, **parameters):
        self.array, self.along = along, <const double*>address_of(along)
        super().__init__(**parameters)

    cdef int update(self) except -1:
        self.peak = rgb(self.color)
        self.crests = 1 / at_least_a_pixel(self.length, len(self.array))
        return 0

    @property
    def cycle(self):
        return self.period

    cdef int advance(self, double t, double duration) except -1:
        self.shift = 1 - phase(t, self.period)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        paint_wave(count, self.along + first, r, g, b, self.crests, self.shift, self.peak)
