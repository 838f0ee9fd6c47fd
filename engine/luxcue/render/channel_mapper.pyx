"""Turns the canvas's values into light on the rig's channels."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memset, strcmp

from luxcue.effects.kernel cimport BLOCK, CEILING, blocks_in, const_floats, floats, higher, hot, lower
from luxcue.render.canvas cimport Canvas
from luxcue.render.gamma cimport TERMS, Polynomial, to_light, to_light_quickly

import numpy as np

from luxcue.errors import InputError
from luxcue.render.gamma_fit import gamma_polynomial
from luxcue.model.fixture import EMITTERS

cdef enum:
    RED, GREEN, BLUE, WHITE, AMBER, EMITTER_COUNT

cdef struct Gamma:
    float exponent
    float black
    bint has_polynomial
    Polynomial polynomial


cdef class ChannelMapper:
    cdef list strips
    cdef list gaps
    cdef int channel_count

    def __init__(self, fixtures, int channel_count):
        self.channel_count = channel_count
        self.strips = [_Strip(run) for run in _alike_runs(fixtures)]
        unused = np.ones(channel_count + 2, bool)
        unused[[0, channel_count + 1]] = False
        for fixture in fixtures:
            unused[fixture.channels + 1] = False
        self.gaps = [tuple(gap) for gap in np.flatnonzero(np.diff(unused)).reshape(-1, 2).tolist()]

    def write(self, Canvas canvas, out):
        """Fills `out` with one light for each channel."""
        cdef Py_buffer buffer
        try:
            PyObject_GetBuffer(out, &buffer, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE | PyBUF_FORMAT)
        except (BufferError, TypeError, ValueError):
            raise self._unfit() from None
        try:
            if strcmp(buffer.format, b"f") or buffer.len != <Py_ssize_t>sizeof(float) * self.channel_count:
                raise self._unfit()
            self._write(canvas, <float*>buffer.buf)
        finally:
            PyBuffer_Release(&buffer)

    cdef void _write(self, Canvas canvas, float* light) noexcept:
        cdef int start, stop
        for start, stop in self.gaps:
            memset(light + start, 0, sizeof(float) * (stop - start))
        for strip in self.strips:
            (<_Strip>strip).write(canvas, light)

    def _unfit(self):
        return InputError(f"`out` does not fit this show; use np.empty({self.channel_count}, np.float32)")


def _alike_runs(fixtures):
    """Groups consecutive fixtures with the same order, gamma and balance.

    Each group is converted in one pass, so that many small fixtures cost no more than one large one.
    """
    runs = []
    for fixture in fixtures:
        last = runs[len(runs) - 1] if runs else None
        if last and _form(last[0]) == _form(fixture):
            last.append(fixture)
        else:
            runs.append([fixture])
    return runs


def _form(fixture):
    return fixture.order, fixture.gamma, fixture.gains


cdef class _Strip:
    """Consecutive pixels with one channel order, gamma and balance."""

    cdef int first_pixel, pixel_count, width
    cdef const int[::1] channels
    cdef bint consecutive, has_white, has_amber
    cdef Gamma gamma
    cdef int emitters[EMITTER_COUNT]
    cdef float gains[EMITTER_COUNT]

    def __init__(self, fixtures):
        order, gamma, gains = _form(fixtures[0])
        channels = np.concatenate([fixture.channels.ravel() for fixture in fixtures])
        self.channels, self.consecutive = channels, (np.diff(channels) == 1).all()
        self.first_pixel, self.pixel_count = fixtures[0].first_pixel, len(channels) // len(order)
        self.width, self.has_white, self.has_amber = len(order), "w" in order, "a" in order
        self.gamma.exponent, self.gamma.black = gamma, 2.0 ** (-120 / max(gamma, 1))
        if terms := gamma_polynomial(gamma, TERMS):
            self.gamma.has_polynomial, self.gamma.polynomial.terms = True, terms
        for index, emitter in enumerate(order):
            self.emitters[index], self.gains[index] = EMITTERS.index(emitter), gains[index]

    cdef void write(self, Canvas canvas, float* out) noexcept:
        cdef float scattered[EMITTER_COUNT * BLOCK]
        cdef const int* channels
        cdef int block, done, count, i
        for block in range(blocks_in(self.pixel_count)):
            done = block * BLOCK
            count, channels = min(BLOCK, self.pixel_count - done), &self.channels[done * self.width]
            if self.consecutive:
                self.convert(canvas, self.first_pixel + done, count, out + channels[0])
            else:
                self.convert(canvas, self.first_pixel + done, count, scattered)
                for i in range(count * self.width):
                    out[channels[i]] = scattered[i]

    cdef void convert(self, Canvas canvas, int first, int count, float* out) noexcept:
        cdef float light[EMITTER_COUNT][BLOCK]
        cdef const float* columns[EMITTER_COUNT]
        cdef int index
        if self.width == 1:
            brightest(count, light[1], canvas.plane[0] + first, canvas.plane[1] + first, canvas.plane[2] + first)
            apply_gamma(count, light[0], light[1], self.gamma)
            columns[0] = light[0]
        else:
            for index in range(3):
                apply_gamma(count, light[index], canvas.plane[index] + first, self.gamma)
            if self.has_white:
                take_white(count, light[RED], light[GREEN], light[BLUE], light[WHITE])
            if self.has_amber:
                take_amber(count, light[RED], light[GREEN], light[AMBER])
            for index in range(self.width):
                columns[index] = light[self.emitters[index]]
        interleave(count, out, self.width, columns, self.gains)


cdef hot apply_gamma(int count, floats light, const_floats values, Gamma gamma) noexcept nogil:
    cdef int i
    if gamma.exponent == 1:
        for i in range(count):
            light[i] = lower(values[i], CEILING)
    elif gamma.has_polynomial:
        for i in range(count):
            light[i] = to_light_quickly(values[i], &gamma.polynomial)
    else:
        for i in range(count):
            light[i] = to_light(values[i], gamma.exponent, gamma.black)


cdef hot brightest(int count, floats out, const_floats r, const_floats g, const_floats b) noexcept nogil:
    cdef int i
    for i in range(count):
        out[i] = higher(r[i], higher(g[i], b[i]))


# White and amber are extracted after gamma, where light adds linearly, so that the colour stays the same.
cdef hot take_white(int count, floats r, floats g, floats b, floats w) noexcept nogil:
    cdef int i
    for i in range(count):
        w[i] = lower(r[i], lower(g[i], b[i]))
        r[i] -= w[i]
        g[i] -= w[i]
        b[i] -= w[i]


cdef hot take_amber(int count, floats r, floats g, floats a) noexcept nogil:
    """Amber stands for full red with half green."""
    cdef int i
    for i in range(count):
        a[i] = lower(r[i], g[i] + g[i])
        r[i] -= a[i]
        g[i] -= <float>0.5 * a[i]


cdef hot interleave(int count, floats out, int width, const float** columns, const_floats gains) noexcept nogil:
    # With a constant width, the compiler turns the strided stores into vector shuffles.
    if width == 1:
        interleave_as(1, count, out, columns, gains)
    elif width == 3:
        interleave_as(3, count, out, columns, gains)
    elif width == 4:
        interleave_as(4, count, out, columns, gains)
    else:
        interleave_as(width, count, out, columns, gains)


cdef inline void interleave_as(
    int width, int count, floats out, const float** columns, const_floats gains
) noexcept nogil:
    cdef int i, column
    for i in range(count):
        for column in range(width):
            out[width * i + column] = gains[column] * columns[column][i]
