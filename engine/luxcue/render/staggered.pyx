"""Plays a uniform effect part after part. Each frame works out a colour and an opacity for every part."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from luxcue.effects.kernel cimport BLOCK, Kernel, address_of, blocks_in, const_floats, floats, hot, lower, saturate
from luxcue.effects.modulators cimport COLOR, ClipTime, PathModulator
from luxcue.effects.uniform_kernel cimport UniformKernel
from luxcue.render.clip_parameters cimport ClipParameters
from luxcue.render.sampling cimport Times, count_from, paint_shares, paint_times, steady_for

import numpy as np


cdef enum:
    OPACITY = 3  # the plane after red, green and blue


cdef class StaggeredKernel(Kernel):
    """One playing of a clip has it to itself, and calls `play` in place of `advance`."""

    def __init__(self, clip):
        self.stagger = stagger = clip.stagger
        self.count, self.delays = len(stagger.delays), <const double*>address_of(stagger.delays)
        self.parts = NULL if stagger.parts is None else <const int*>address_of(stagger.parts)
        self.duration, self.fade_in, self.fade_out = stagger.part_duration, clip.fade_in, clip.fade_out
        self.planes = np.zeros((4, self.count), np.float32)
        for index in range(4):
            self.plane[index] = <float*>address_of(self.planes[index])

    cdef int play(self, UniformKernel kernel, ClipParameters parameters, const FirstPart* first) except -1:
        """`parameters` may be None."""
        cdef int low, high
        low, high = self.playing(first)
        self.update_opacities(first.clip.elapsed[first.placed_by], low, high)
        if parameters is not None and parameters.follows_time:
            self.play_each(parameters, first, low, high)
        else:
            times = self.times(low, high, first.effect_time, first.effect_rate)
            paint_times(kernel, times, self.duration, self.plane[0] + low, self.plane[1] + low, self.plane[2] + low)
        for factor in () if parameters is None else parameters.factors:
            self.apply_factor(factor, first, low, high)
        return 0

    cdef void update_opacities(self, double elapsed, int low, int high) noexcept:
        """No opacities are needed while every part plays and none is in a fade."""
        cdef float* opacity = self.plane[OPACITY]
        cdef bint fades_in = elapsed - self.delays[self.count - 1] < self.fade_in
        cdef bint fades_out = elapsed - self.delays[0] > self.duration - self.fade_out
        self.has_transparency = high - low < self.count or fades_in or fades_out
        if self.has_transparency:
            memset(opacity, 0, low * sizeof(float))
            memset(opacity + high, 0, (self.count - high) * sizeof(float))
            find_opacities(
                high - low, self.delays + low, opacity + low, elapsed, self.duration, self.fade_in, self.fade_out
            )

    cdef int play_each(self, ClipParameters parameters, const FirstPart* first, int low, int high) except -1:
        """The slow way, for parameters that differ from part to part."""
        cdef int part
        cdef ClipTime time
        for part in range(low, high):
            time = delayed(first, self.delays[part])
            parameters.apply(&time)
            effect_time = max(first.effect_time - first.effect_rate * self.delays[part], 0.0)
            parameters.kernel.advance(effect_time, self.duration)
            parameters.kernel.paint(0, 1, self.plane[0] + part, self.plane[1] + part, self.plane[2] + part)
        return 0

    cdef void apply_factor(self, PathModulator factor, const FirstPart* first, int low, int high) noexcept:
        """Multiplies each part by a level or a colour, as it is at that part's own time."""
        cdef float values[3][BLOCK]
        cdef int block, start, count, i
        cdef double latest = factor.time_on_path(&first.clip)
        for block in range(blocks_in(high - low)):
            start = low + block * BLOCK
            count = min(BLOCK, high - start)
            times = self.times(start, start + count, latest, first.rates[factor.in_beats])
            paint_times(factor.path, times, 0, values[0], values[1], values[2])
            if factor.stops is not None:
                paint_shares(factor.stops, count, values[0], values[1], values[2])
            for i in range(3):
                multiply(count, self.plane[i] + start, values[i if factor.value_type == COLOR else 0])

    cdef void bound(
        self, UniformKernel kernel, ClipParameters parameters, const FirstPart* first, double* remaining, bint paced_by
    ) noexcept:
        """Lowers `remaining`, on each clock, to the time for which the picture stays as it is."""
        cdef int low, high, part
        cdef double elapsed = first.clip.elapsed[first.placed_by]
        cdef double* placed = remaining + first.placed_by
        cdef ClipTime time
        low, high = self.playing(first)
        if high < self.count:
            placed[0] = min(placed[0], self.delays[high] - elapsed)
        if low == high:
            return
        if elapsed - self.delays[high - 1] < self.fade_in:
            placed[0] = 0
        placed[0] = min(placed[0], max(self.delays[low] + self.duration - self.fade_out - elapsed, 0.0))
        if parameters is not None and parameters.follows_time:
            remaining[paced_by] = 0  # the kernel has one part's parameters, so it cannot answer for the others
        else:
            times = self.times(low, high, first.effect_time, first.effect_rate)
            remaining[paced_by] = min(remaining[paced_by], steady_for(kernel, times, self.duration))
        for factor in () if parameters is None else parameters.factors:
            for part in range(low, high):
                if not (remaining[0] and remaining[1]):
                    break
                time = delayed(first, self.delays[part])
                (<PathModulator>factor).bound(&time, remaining)

    cdef (int, int) playing(self, const FirstPart* first) noexcept:
        """The first part that has not ended, and the first that has not begun."""
        cdef Times times = self.times(0, self.count, first.clip.elapsed[first.placed_by], 1)
        return count_from(times, 0, self.duration), count_from(times, 0, 0)

    cdef Times times(self, int low, int high, double latest, double scale) noexcept:
        return Times(high - low, self.delays + low, latest, scale)

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        self.spread(0, first, count, r)
        self.spread(1, first, count, g)
        self.spread(2, first, count, b)

    cdef void paint_opacity(self, int first, int count, float* opacity) noexcept:
        self.spread(OPACITY, first, count, opacity)

    cdef void spread(self, int plane, int first, int count, float* out) noexcept:
        """Gives each pixel the value of its part."""
        if self.parts:
            gather(count, self.plane[plane], self.parts + first, out)
        else:
            memcpy(out, self.plane[plane] + first, count * sizeof(float))


cdef inline ClipTime delayed(const FirstPart* first, double delay) noexcept:
    cdef ClipTime time = first.clip
    cdef int clock
    for clock in range(2):
        time.elapsed[clock] = max(time.elapsed[clock] - delay * first.rates[clock], 0.0)
    return time


cdef hot find_opacities(
    int count, const double* delays, floats opacities, double elapsed, double duration, double fade_in, double fade_out
) noexcept nogil:
    """Each fade is a straight line in the delay. One that takes no time is the constant 1."""
    cdef double rising = elapsed / fade_in if fade_in else 1, rising_slope = -1 / fade_in if fade_in else 0
    cdef bint falls = fade_out and duration < INFINITY
    cdef double falling = (duration - elapsed) / fade_out if falls else 1, falling_slope = 1 / fade_out if falls else 0
    cdef int i
    for i in range(count):
        opacities[i] = saturate(
            lower(<float>(rising + rising_slope * delays[i]), <float>(falling + falling_slope * delays[i]))
        )


cdef hot multiply(int count, floats values, const_floats factors) noexcept nogil:
    cdef int i
    for i in range(count):
        values[i] *= factors[i]


cdef void gather(int count, const_floats values, const int* indices, floats out) noexcept nogil:
    cdef int i
    for i in range(count):
        out[i] = values[indices[i]]
