"""Kernels that show a level, a spectrum or a text."""

from libc.math cimport INFINITY, floor

from luxcue.effects.band_levels cimport SPECTRUM_BANDS
from luxcue.effects.built_in.paletted cimport Paletted
from luxcue.effects.kernel cimport BLOCK, address_of, between, floats, hot, saturate, whole_cycles
from luxcue.effects.spaces cimport Triple, triple
from luxcue.effects.uniform_kernel cimport Segment, UniformKernel, held

import numpy as np

from luxcue.effects.built_in.morse_code import switch_times
from luxcue.effects.shapes import Pulse, Steady


cdef struct BarParameters:
    # The bar's length is in two parts, so that float32 is as precise at step 100,000 as at step 0.
    int full_steps
    float last_level
    float places_per_step  # in the palette


cdef hot draw_bar(int count, const int* steps, floats levels, floats places, BarParameters params) noexcept nogil:
    cdef int i
    for i in range(count):
        levels[i] = saturate(<float>(params.full_steps - steps[i]) + params.last_level)
        places[i] = <float>steps[i] * params.places_per_step


cdef class BarKernel(Paletted):
    """`steps` has each pixel's place in the order in which the bar fills. Pixels may share a step."""

    cdef public double fill
    cdef object array
    cdef const int* steps
    cdef int step_count
    cdef BarParameters params

    def __init__(self, steps, **parameters):
        self.array, self.steps = steps, <const int*>address_of(steps)
        self.step_count = steps.max() + 1
        super().__init__(**parameters)

    cdef int update(self) except -1:
        cdef double length = self.fill * self.step_count
        self.params.full_steps = <int>length
        self.params.last_level = length - <int>length
        self.params.places_per_step = (self.color_count - 1.0) / max(self.step_count - 1, 1)
        return 0

    def find_shape(self):
        return Steady()

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef float[BLOCK] levels, places
        draw_bar(count, self.steps + first, levels, places, self.params)
        self.look_up_dimmed(count, places, levels, r, g, b)

    cpdef double steady_until(self, double t, double duration) noexcept:
        return INFINITY


cdef hot spread_steps(int count, const int* steps, floats places, int step_count, int place_count) noexcept nogil:
    """The first step gets place 0, and the last step gets the last place."""
    cdef int i
    for i in range(count):
        places[i] = steps[i] / <float>max(step_count - 1, 1) * (place_count - 1)


cdef hot fill_bars(int count, const int* heights, floats levels, int bar_height) noexcept nogil:
    """Takes the level of each pixel's band to the pixel's own level."""
    cdef int i
    for i in range(count):
        levels[i] = saturate(levels[i] * bar_height - heights[i])


cdef class SpectrumKernel(Paletted):
    """`steps` has each pixel's place from the lowest band to the highest, and `heights` its place in its bar.

    With fewer steps than bands, a step shows the loudest of its share of them. With more, they are interpolated.
    """

    cdef object arrays
    cdef const int* steps
    cdef const int* heights
    cdef int step_count, bar_height, group_count
    cdef float groups[SPECTRUM_BANDS + 1]  # `paint` reads one entry past the last

    def __init__(self, steps, heights, **parameters):
        self.arrays, self.reads_audio = (steps, heights), True
        self.steps, self.heights = <const int*>address_of(steps), <const int*>address_of(heights)
        self.step_count, self.bar_height = steps.max() + 1, heights.max() + 1
        self.group_count = min(self.step_count, SPECTRUM_BANDS)
        super().__init__(**parameters)

    cdef void take_spectrum(self, const float* levels) noexcept:
        cdef int band, group
        for group in range(self.group_count):
            self.groups[group] = 0
        for band in range(SPECTRUM_BANDS):
            group = band * self.group_count // SPECTRUM_BANDS
            self.groups[group] = max(self.groups[group], levels[band])

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef float[BLOCK] levels, places
        cdef int i, group
        spread_steps(count, self.steps + first, levels, self.step_count, self.group_count)
        for i in range(count):
            group = <int>levels[i]
            levels[i] = between(self.groups[group], self.groups[group + 1], levels[i] - group)
        fill_bars(count, self.heights + first, levels, self.bar_height)
        spread_steps(count, self.steps + first, places, self.step_count, self.color_count)
        self.look_up_dimmed(count, places, levels, r, g, b)


cdef class MorseKernel(UniformKernel):
    cdef public object color
    cdef public double step
    cdef object written, array
    cdef const int* times  # from `switch_times`
    cdef int last  # the last index of `times`
    cdef Triple peak

    def __cinit__(self):
        self.scales_with_color = True

    @property
    def text(self):
        return self.written

    @text.setter
    def text(self, text):
        if text != self.written:
            times = np.array(switch_times(text), np.intc)
            self.written, self.array = text, times
            self.times, self.last = <const int*>address_of(times), len(times) - 1

    cdef int update(self) except -1:
        self.peak = triple(self.color)
        return 0

    def find_shape(self):
        """One mark, or two of equal length, are a `Pulse`."""
        if self.last == 0:
            return Steady()
        if self.last > 4:
            return None
        lengths = (np.diff(self.array) * self.step).tolist()
        mark, gap, second_mark, second_gap = (lengths * 2)[:4]
        return Pulse(self.color, 0.0, mark, 0.0, gap, second_gap, None) if mark == second_mark else None

    @property
    def cycle(self):
        return self.times[self.last] * self.step if self.last else INFINITY

    cpdef double retime(self, double t, str name, value) except -1:
        """A new text starts from its beginning."""
        cdef bint is_new_text = name == "text" and value != self.written
        t = UniformKernel.retime(self, t, name, value)
        return 0 if is_new_text else t

    cdef Segment segment_at(self, double t, double duration) noexcept:
        if self.last == 0:
            return held(0, INFINITY, Triple(0, 0, 0))
        cdef double dots = whole_cycles(t, self.step)
        cdef double began = floor(dots / self.times[self.last]) * self.times[self.last]
        cdef int low = 0, high = self.last - 1, middle
        while low < high:  # finds the last switch that has been reached
            middle = (low + high + 1) // 2
            if self.times[middle] <= dots - began:
                low = middle
            else:
                high = middle - 1
        cdef double start = (began + self.times[low]) * self.step, end = (began + self.times[low + 1]) * self.step
        return held(start, end, Triple(0, 0, 0) if low % 2 else self.peak)
