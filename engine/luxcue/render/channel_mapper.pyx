"""Turns the canvas's values into light, and light into the duties of the rig's channels."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memcpy, memset, strcmp

from luxcue.effects.channels cimport AMBER, BLUE, COOL, EMITTER_COUNT, GREEN, RED, WHITE
from luxcue.effects.kernel cimport (
    BLOCK,
    CEILING,
    FLOOR,
    Rgb,
    const_floats,
    floats,
    higher,
    hot,
    lower,
    saturate,
)
from luxcue.render.budget cimport Budget
from luxcue.render.canvas cimport COLORS, Canvas, LinearMap, aligned_float, end_of_block
from luxcue.render.emitters cimport Whites, mix_whites, take_amber, take_white, take_whites
from luxcue.render.gamma cimport TERMS, Polynomial, to_light, to_light_quickly

from itertools import groupby

import numpy as np

from luxcue.errors import InputError
from luxcue.model.fixture import EMITTERS
from luxcue.render.gamma_fit import gamma_polynomial

cdef struct Gamma:
    float exponent
    float black
    bint has_polynomial
    Polynomial polynomial

cdef enum:
    LONGEST_COPY = 1024  # in pixels; few enough that the source stays in the first-level cache

cdef enum WhiteEmitters:
    NO_WHITE
    PLAIN_WHITE
    STATED_WHITES  # one or two, of known temperatures
    ONLY_WHITES  # two, and no other emitter


cdef class ChannelMapper:
    cdef readonly Budget budget
    cdef list strips
    cdef list unused_runs
    cdef int channel_count
    cdef const Py_ssize_t[::1] full_when_dark

    def __init__(self, rig):
        fixtures = rig.fixtures.values()
        self.channel_count, self.budget = rig.channel_count, Budget.of(rig)
        # Alike fixtures are converted in one pass, so that many small ones cost no more than a large one.
        self.strips = [_Strip(list(run)) for _, run in groupby(fixtures, _form)]
        unused = np.ones(self.channel_count + 2, bool)
        unused[[0, self.channel_count + 1]] = False
        for fixture in fixtures:
            unused[fixture.emitter_channels + 1] = False
        self.unused_runs = [tuple(run) for run in np.flatnonzero(np.diff(unused)).reshape(-1, 2).tolist()]
        self.full_when_dark = np.flatnonzero(rig.dark)

    def write(self, Canvas canvas, out):
        """Fills `out` with each channel's duty: its light within the budgets, inverted if its fixture is."""
        self._fill(canvas, out, True)

    def write_light(self, Canvas canvas, out):
        """Fills `out` with each emitter's light, before budgets. A dimmer's channel gets 0."""
        self._fill(canvas, out, False)

    cdef _fill(self, Canvas canvas, out, bint as_duties):
        cdef Py_buffer buffer
        try:
            PyObject_GetBuffer(out, &buffer, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE | PyBUF_FORMAT)
        except (BufferError, TypeError, ValueError):
            raise self._unfit() from None
        try:
            if strcmp(buffer.format, b"f") or buffer.len != <Py_ssize_t>sizeof(float) * self.channel_count:
                raise self._unfit()
            self._write_light(canvas, <float*>buffer.buf)
            if as_duties:
                if self.budget is not None:
                    self.budget.dim(<float*>buffer.buf)
                self._invert(<float*>buffer.buf)
        finally:
            PyBuffer_Release(&buffer)

    cdef void _write_light(self, Canvas canvas, float* light) noexcept:
        cdef int start, stop
        for start, stop in self.unused_runs:
            memset(light + start, 0, sizeof(float) * (stop - start))
        for strip in self.strips:
            (<_Strip>strip).write(canvas, light)

    cdef void _invert(self, float* light) noexcept:
        """This also takes each dimmer from 0 to 1."""
        cdef Py_ssize_t i
        for i in range(self.full_when_dark.shape[0]):
            light[self.full_when_dark[i]] = 1 - light[self.full_when_dark[i]]

    def _unfit(self):
        return InputError(f"`out` does not fit this show; use np.empty({self.channel_count}, np.float32)")


def _form(fixture):
    """Equal for fixtures that turn values into light in the same way."""
    return fixture.emitters, fixture.gamma, fixture.gains, fixture.whites, fixture.channels.shape[1]


cdef class _Strip:
    """Consecutive pixels of one form."""

    cdef int first_pixel, pixel_count, width
    cdef const int[:, ::1] channels  # a row for each LED of a pixel
    cdef bint consecutive, has_amber, divides_colors
    cdef Gamma gamma
    cdef WhiteEmitters white_emitters
    cdef Whites whites
    cdef int emitters[EMITTER_COUNT]
    cdef float gains[EMITTER_COUNT]

    def __init__(self, fixtures):
        emitters, gamma, gains, whites, grouping = _form(fixtures[0])
        by_pixel = np.concatenate([fixture.emitter_channels for fixture in fixtures])
        channels = np.ascontiguousarray(by_pixel.swapaxes(0, 1).reshape(grouping, -1))
        self.channels, self.consecutive = channels, grouping == 1 and (np.diff(channels) == 1).all()
        self.first_pixel, self.pixel_count = fixtures[0].first_pixel, len(by_pixel)
        self.width, self.has_amber, self.divides_colors = len(emitters), "a" in emitters, fixtures[0].divides_colors
        self.gamma.exponent, self.gamma.black = gamma, 2.0 ** (-120 / max(gamma, 1))
        if whites and self.divides_colors:
            self.white_emitters = ONLY_WHITES if set(emitters) == {"w", "c"} else STATED_WHITES
            self.whites = Whites(self.light_of(whites[0]), self.light_of(whites[1]), 0, 1)
            self.whites.least_cool, self.whites.most_cool = "w" not in emitters, "c" in emitters
        else:
            self.white_emitters = PLAIN_WHITE if "w" in emitters else NO_WHITE
            # The polynomial is not used for stated whites, which need exact ratios between dim lights.
            if terms := gamma_polynomial(gamma, TERMS):
                self.gamma.has_polynomial, self.gamma.polynomial.terms = True, terms
        for index, emitter in enumerate(emitters):
            self.emitters[index], self.gains[index] = EMITTERS.index(emitter), gains[index]

    cdef Rgb light_of(self, color):
        cdef float[COLORS] values = color
        cdef float[COLORS] light
        apply_gamma(COLORS, light, values, self.gamma)
        return Rgb(light[RED], light[GREEN], light[BLUE])

    cdef void write(self, Canvas canvas, float* out) noexcept:
        cdef float scattered[EMITTER_COUNT * BLOCK]
        cdef const int* channels
        cdef int first, count, led, i, done = 0, stop = self.first_pixel + self.pixel_count
        while done < self.pixel_count:
            first = self.first_pixel + done
            if self.consecutive:
                done += self.write_run(canvas, first, stop, out + self.channels[0, done * self.width])
                continue
            count = self.write_run(canvas, first, min(end_of_block(first), stop), scattered)
            for led in range(self.channels.shape[0]):
                channels = &self.channels[led, done * self.width]
                for i in range(count * self.width):
                    out[channels[i]] = scattered[i]
            done += count

    cdef int write_run(self, Canvas canvas, int first, int stop, float* out) noexcept:
        """Writes the pixels from `first` that have one colour, or else the rest of its block. Returns how many."""
        cdef int count = 0 if self.has_emitter_planes(canvas) else canvas.end_of_one_color(first, stop) - first
        if count:
            self.convert(canvas, first, 1, out)
            repeat_pixel(count, self.width, out)
        else:
            count = min(end_of_block(first), stop) - first
            self.convert(canvas, first, count, out)
        return count

    cdef bint has_emitter_planes(self, Canvas canvas) noexcept:
        return self.divides_colors and canvas.plane_count > COLORS

    cdef void convert(self, Canvas canvas, int first, int count, float* out) noexcept:
        cdef aligned_float light[EMITTER_COUNT][BLOCK]
        cdef const float* columns[EMITTER_COUNT]
        cdef const float** planes = <const float**>canvas.plane
        cdef const LinearMap* pending = canvas.pending + first // BLOCK
        cdef int index
        if self.width == 1:
            brightest(count, light[1], planes[RED] + first, planes[GREEN] + first, planes[BLUE] + first, pending[0])
            apply_gamma(count, light[0], light[1], self.gamma)
            columns[0] = light[0]
        else:
            if self.has_emitter_planes(canvas):
                canvas.apply_pending(first, first + count)
                self.convert_with_emitters(canvas, first, count, light)
            else:
                for index in range(COLORS):
                    slope, offset = pending.slope[index], pending.offset[index]
                    map_to_light(count, light[index], planes[index] + first, slope, offset, self.gamma)
                self.divide(count, light)
            for index in range(self.width):
                columns[index] = light[self.emitters[index]]
        interleave(count, out, self.width, columns, self.gains)

    cdef void convert_with_emitters(self, Canvas canvas, int first, int count, float[BLOCK]* light) noexcept:
        """Divides only the part of each colour that did not come from a file or a stream."""
        cdef float undivided[COLORS][BLOCK]
        cdef float scratch[BLOCK]
        cdef int index
        for index in range(COLORS):
            subtract(count, scratch, canvas.plane[index] + first, canvas.plane[COLORS + index] + first)
            apply_gamma(count, undivided[index], scratch, self.gamma)
        memcpy(light, undivided, sizeof(undivided))
        memset(light[WHITE], 0, (EMITTER_COUNT - COLORS) * sizeof(scratch))
        self.divide(count, light)
        for index in range(COLORS):
            apply_gamma(count, scratch, canvas.plane[index] + first, self.gamma)
            add_light(count, light[index], scratch, undivided[index])
        for index in range(COLORS, EMITTER_COUNT):
            add_value(count, light[index], canvas.plane[COLORS + index] + first, self.gamma)

    cdef void divide(self, int count, float[BLOCK]* light) noexcept:
        if self.white_emitters == PLAIN_WHITE:
            take_white(count, light[RED], light[GREEN], light[BLUE], light[WHITE])
        elif self.white_emitters == STATED_WHITES:
            take_whites(count, light[RED], light[GREEN], light[BLUE], light[WHITE], light[COOL], self.whites)
        elif self.white_emitters == ONLY_WHITES:
            mix_whites(count, light[RED], light[GREEN], light[BLUE], light[WHITE], light[COOL], self.whites)
        if self.has_amber:
            take_amber(count, light[RED], light[GREEN], light[AMBER])


cdef void repeat_pixel(int count, int width, float* out) noexcept nogil:
    """Copies the first of `count` pixels to the others."""
    cdef int more, done = 1
    while done < count:
        more = min(done, count - done, <int>LONGEST_COPY)
        memcpy(out + width * done, out, sizeof(float) * width * more)
        done += more


cdef inline void apply_gamma(int count, floats light, const_floats values, Gamma gamma) noexcept nogil:
    map_to_light(count, light, values, 1, 0, gamma)


cdef hot map_to_light(
    int count, floats light, const_floats values, float slope, float offset, Gamma gamma
) noexcept nogil:
    """Applies a linear map, and then gamma."""
    cdef int i
    if gamma.exponent == 1:
        for i in range(count):
            light[i] = lower(slope * values[i] + offset, CEILING)
    elif gamma.has_polynomial:
        for i in range(count):
            light[i] = to_light_quickly(slope * values[i] + offset, &gamma.polynomial)
    else:
        for i in range(count):
            light[i] = to_light(slope * values[i] + offset, gamma.exponent, gamma.black)


cdef hot brightest(
    int count, floats out, const_floats r, const_floats g, const_floats b, LinearMap linear
) noexcept nogil:
    cdef int i
    cdef float red, green, blue
    for i in range(count):
        red = linear.slope[RED] * r[i] + linear.offset[RED]
        green = linear.slope[GREEN] * g[i] + linear.offset[GREEN]
        blue = linear.slope[BLUE] * b[i] + linear.offset[BLUE]
        out[i] = higher(red, higher(green, blue))


cdef hot subtract(int count, floats out, const_floats a, const_floats b) noexcept nogil:
    cdef int i
    for i in range(count):
        out[i] = higher(a[i] - b[i], FLOOR)


cdef hot add_light(int count, floats light, const_floats whole, const_floats part) noexcept nogil:
    """Adds the light by which `whole` exceeds `part`."""
    cdef int i
    for i in range(count):
        light[i] = saturate(light[i] - part[i] + whole[i])


cdef hot add_value(int count, floats light, const_floats values, Gamma gamma) noexcept nogil:
    """Adds `values` before gamma, so that a crossfade between two sources of the same light has no dip."""
    cdef int i
    cdef float value
    for i in range(count):
        value = values[i] + to_light(light[i], <float>1 / gamma.exponent, gamma.black)
        light[i] = to_light(value, gamma.exponent, gamma.black) if values[i] > 0 else light[i]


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
