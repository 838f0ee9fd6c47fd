"""The base of the kernels that take their colours from a list."""

from cpython.mem cimport PyMem_Free, PyMem_Realloc

from luxcue.effects.kernel cimport Kernel, Rgb, between, const_floats, floats, hot, rgb, saturate

# A table look-up does not vectorise, so for up to this many colours it is faster to make one pass for each colour.
cdef int MOST_PASSES = 10


cdef hot start_between(
    int count, const_floats places, floats r, floats g, floats b, Rgb first, Rgb second
) noexcept nogil:
    cdef int i
    cdef float part
    for i in range(count):
        part = saturate(places[i])
        r[i] = between(first.r, second.r, part)
        g[i] = between(first.g, second.g, part)
        b[i] = between(first.b, second.b, part)


cdef hot move_towards(
    int count, const_floats places, floats r, floats g, floats b, Rgb color, float start
) noexcept nogil:
    """Blends towards `color`: not at all for places up to `start`, and fully for places from `start` + 1."""
    cdef int i
    cdef float part
    for i in range(count):
        part = saturate(places[i] - start)
        r[i] = between(r[i], color.r, part)
        g[i] = between(g[i], color.g, part)
        b[i] = between(b[i], color.b, part)


cdef void read_table(
    int count, const_floats places, floats r, floats g, floats b, const Rgb* colors
) noexcept nogil:
    cdef int i, index
    cdef float part
    for i in range(count):
        index = <int>places[i]
        part = places[i] - index
        r[i] = between(colors[index].r, colors[index + 1].r, part)
        g[i] = between(colors[index].g, colors[index + 1].g, part)
        b[i] = between(colors[index].b, colors[index + 1].b, part)


cdef hot dim(int count, const_floats levels, floats r, floats g, floats b) noexcept nogil:
    cdef int i
    for i in range(count):
        r[i] *= levels[i]
        g[i] *= levels[i]
        b[i] *= levels[i]


cdef hot scale_color(int count, const_floats levels, floats r, floats g, floats b, Rgb color) noexcept nogil:
    cdef int i
    for i in range(count):
        r[i] = levels[i] * color.r
        g[i] = levels[i] * color.g
        b[i] = levels[i] * color.b


cdef class Paletted(Kernel):
    """The colours form a ring: colour k is at place k, and the first is repeated at place `color_count`.

    Setting `color` gives it a list of that one colour.
    """

    @property
    def colors(self):
        return self.written

    @colors.setter
    def colors(self, colors):
        cdef int index, count = len(colors), entries = count + 2  # `read_table` reads one entry past the last place
        cdef Rgb* palette = <Rgb*>PyMem_Realloc(self.palette, entries * sizeof(Rgb))
        if not palette:
            raise MemoryError
        self.written, self.palette, self.color_count = colors, palette, count
        for index in range(entries):
            palette[index] = rgb(colors[index]) if index < count else palette[index - count]

    @property
    def color(self):
        return self.written[0]

    @color.setter
    def color(self, color):
        self.colors = (color,)

    def __dealloc__(self):
        PyMem_Free(self.palette)

    cdef void look_up(self, int count, const float* places, float* r, float* g, float* b) noexcept:
        """Writes the colours at `places`, which run from 0 to `color_count`."""
        cdef int index
        if self.color_count > MOST_PASSES:
            read_table(count, places, r, g, b, self.palette)
        else:
            start_between(count, places, r, g, b, self.palette[0], self.palette[1])
            for index in range(1, self.color_count):
                move_towards(count, places, r, g, b, self.palette[index + 1], index)

    cdef void look_up_dimmed(
        self, int count, const float* places, const float* levels, float* r, float* g, float* b
    ) noexcept:
        """Writes the colours at `places`, each times its level. With only one colour, `places` is not read."""
        if self.color_count == 1:
            scale_color(count, levels, r, g, b, self.palette[0])
        else:
            self.look_up(count, places, r, g, b)
            dim(count, levels, r, g, b)
