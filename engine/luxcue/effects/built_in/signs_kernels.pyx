"""Kernels that paint from tables of 8-bit levels: glyphs, the segments of digits, and the frames of a picture."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from luxcue.effects.kernel cimport BLOCK, TIME_EPSILON, Kernel, Rgb, address_of, floats, hot, rgb, whole_cycles

from luxcue.effects.seven_segments import lit_segments
from luxcue.effects.shapes import Steady

cdef extern from *:
    ctypedef const unsigned char* const_bytes "const unsigned char *__restrict__"

ctypedef const unsigned char* Column  # a level for each row of a font


cdef hot scale_bytes(int count, const_bytes levels, floats values, float peak) noexcept nogil:
    cdef int i
    for i in range(count):
        values[i] = <float>levels[i] * <float>(1 / 255.0) * peak


cdef void paint_levels(int count, const unsigned char* levels, float* r, float* g, float* b, Rgb color) noexcept nogil:
    scale_bytes(count, levels, r, color.r)
    scale_bytes(count, levels, g, color.g)
    scale_bytes(count, levels, b, color.b)


cdef class TextLine(Kernel):
    """At step k of a scroll, the text's first column is k columns in from beyond the target's right edge."""

    cdef public object text, color
    cdef public double speed
    cdef object pixels, font
    cdef const Py_ssize_t* pixel_columns
    cdef const Py_ssize_t* pixel_rows
    cdef int target_width, target_height, font_height
    cdef object laid_out  # the text that the fields below are for
    cdef list glyphs
    cdef bytearray column_table
    cdef Column* columns  # these point into the glyphs, which are shared and not copied
    cdef int width
    cdef bint scrolls
    cdef Rgb peak
    cdef int left, top

    def __init__(self, pixels, font, **parameters):
        self.pixels, self.font = pixels, font
        self.pixel_columns = <const Py_ssize_t*>address_of(pixels.column)
        self.pixel_rows = <const Py_ssize_t*>address_of(pixels.row)
        self.target_width, self.target_height, self.font_height = pixels.width, pixels.height, font.rows
        self.top = (pixels.height - font.rows) // 2
        super().__init__(**parameters)

    cdef int update(self) except -1:
        self.peak = rgb(self.color)
        if self.text is not self.laid_out:
            self.lay_out()
        return 0

    cdef int lay_out(self) except -1:
        cdef list glyphs = self.font.lay_out(str(self.text), self.target_width)
        cdef bytearray table = bytearray(sum(map(len, glyphs)) // self.font_height * sizeof(Column))
        cdef bytes glyph
        cdef int column
        self.laid_out, self.glyphs, self.column_table = self.text, glyphs, table
        self.columns, self.width = <Column*><char*>table, 0
        for glyph in glyphs:
            for column in range(len(glyph) // self.font_height):
                self.columns[self.width] = <Column>glyph + column * self.font_height
                self.width += 1
        self.scrolls = self.width > self.target_width and self.next_edge(0) <= self.width
        self.left = (self.target_width - self.width) // 2
        return 0

    cpdef double retime(self, double t, str name, value) except -1:
        cdef double old_speed = self.speed
        cdef int old_width = self.width
        self.set(name, value)
        return t * (old_speed / self.speed) if self.width == old_width else 0

    def find_shape(self):
        return None if self.scrolls else Steady()

    @property
    def cycle(self):
        return (self.width + self.target_width) / self.speed if self.scrolls else INFINITY

    cdef int step_in_pass(self, double steps) noexcept:
        return <long long>steps % (self.width + self.target_width)

    cdef int advance(self, double t, double duration) except -1:
        if self.scrolls:
            self.left = self.target_width - self.step_in_pass(whole_cycles(t, 1 / self.speed))
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef unsigned char[BLOCK] levels
        cdef const Py_ssize_t* pixel_columns = self.pixel_columns + first
        cdef const Py_ssize_t* pixel_rows = self.pixel_rows + first
        cdef Column* columns = self.columns
        cdef Py_ssize_t left = self.left, top = self.top
        cdef size_t x, y, width = self.width, height = self.font_height  # unsigned, so a negative one is too large
        cdef int i
        for i in range(count):
            x, y = pixel_columns[i] - left, pixel_rows[i] - top
            levels[i] = columns[x][y] if x < width and y < height else 0
        paint_levels(count, levels, r, g, b, self.peak)

    cpdef double steady_until(self, double t, double duration) noexcept:
        """The picture changes at each step that has an edge in view, and only then."""
        if not self.scrolls:
            return INFINITY
        cdef double steps = whole_cycles(t, 1 / self.speed)
        cdef int step = self.step_in_pass(steps)
        cdef int edge = self.next_edge(max(step + 1 - self.target_width, 0))
        if edge > self.width:  # the rest of this pass is dark
            edge = self.width + self.target_width + self.next_edge(0)
        return (steps + 1 + max(edge - step, 0)) / self.speed

    cdef int next_edge(self, int first) noexcept:
        """The first column from `first` on that differs from the one before it, or width + 1 if there is none."""
        cdef int x, y
        for x in range(first, self.width + 1):
            for y in range(max(-self.top, 0), min(self.font_height, self.target_height - self.top)):
                if self.level_at(x, y) != self.level_at(x - 1, y):
                    return x
        return self.width + 1

    cdef unsigned char level_at(self, int x, int y) noexcept:
        return self.columns[x][y] if 0 <= x < self.width else 0


cdef class Digits(Kernel):
    cdef public object text, color, segments
    cdef int pixel_count
    cdef object shown_text, shown_segments  # what the fields below are for
    cdef bytes levels  # of the pixels from `start` on
    cdef int start
    cdef Rgb peak

    def __init__(self, int pixel_count, **parameters):
        self.pixel_count = pixel_count
        super().__init__(**parameters)

    cdef int update(self) except -1:
        self.peak = rgb(self.color)
        if self.text is not self.shown_text or self.segments is not self.shown_segments:
            digit_count = self.pixel_count // max(len(self.segments), 1)
            self.levels = lit_segments(str(self.text), self.segments, digit_count)
            self.start = digit_count * len(self.segments) - len(self.levels)
            self.shown_text, self.shown_segments = self.text, self.segments
        return 0

    def find_shape(self):
        return Steady()

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef unsigned char[BLOCK] levels
        cdef int low = max(first, self.start), high = min(first + count, self.start + <int>len(self.levels))
        memset(levels, 0, count)
        if low < high:
            memcpy(&levels[low - first], <const char*>self.levels + low - self.start, high - low)
        paint_levels(count, levels, r, g, b, self.peak)

    cpdef double steady_until(self, double t, double duration) noexcept:
        return INFINITY


cdef class Animation(Kernel):
    """Plays `ScaledFrames` in a loop. A still picture is an animation of one frame."""

    cdef object frames
    cdef const unsigned char* planes
    cdef const unsigned char* shown
    cdef const double* ends
    cdef Py_ssize_t pixel_count
    cdef int last
    cdef bint ends_as_it_starts

    def __init__(self, frames):
        self.frames = frames
        self.shown = self.planes = <const unsigned char*>address_of(frames.planes)
        self.ends = <const double*>address_of(frames.ends)
        self.pixel_count, self.last = frames.planes.shape[2], len(frames.ends) - 1
        self.has_transparency, self.ends_as_it_starts = frames.has_transparency, frames.ends_as_it_starts

    def find_shape(self):
        return None if self.last or self.has_transparency else Steady()

    @property
    def cycle(self):
        return self.ends[self.last] if self.last else INFINITY

    cdef double loop_start(self, double t) noexcept:
        return whole_cycles(t, self.ends[self.last]) * self.ends[self.last]

    cdef int frame_at(self, double t) noexcept:
        cdef double elapsed = t - self.loop_start(t) + TIME_EPSILON
        cdef int low = 0, high = self.last, middle
        while low < high:
            middle = (low + high) // 2
            if self.ends[middle] <= elapsed:
                low = middle + 1
            else:
                high = middle
        return low

    cdef int advance(self, double t, double duration) except -1:
        self.shown = self.planes + 4 * self.pixel_count * self.frame_at(t)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        scale_bytes(count, self.shown + first, r, 1)
        scale_bytes(count, self.shown + self.pixel_count + first, g, 1)
        scale_bytes(count, self.shown + 2 * self.pixel_count + first, b, 1)

    cdef void paint_opacity(self, int first, int count, float* opacity) noexcept:
        scale_bytes(count, self.shown + 3 * self.pixel_count + first, opacity, 1)

    cpdef double steady_until(self, double t, double duration) noexcept:
        if not self.last:
            return INFINITY
        cdef int frame = self.frame_at(t)
        cdef double end = self.loop_start(t) + self.ends[frame]
        return end + self.ends[0] if frame == self.last and self.ends_as_it_starts else end
