"""Modulators give a parameter its value in each frame: by keys, by a wave, from the music or from a variable.

A modulator belongs to a show's model, and all playings share it. Each gives it the clip's time and the variables.
Numbers and colours are both worked out as a `Triple`, in which a number is the first part.
"""

from libc.math cimport NAN, floor

from luxcue.effects.band_levels cimport BandLevels
from luxcue.effects.curves cimport Easing, easing
from luxcue.effects.hashing cimport STRIDE_K, scramble, unit, wrapped
from luxcue.effects.kernel cimport whole_cycles
from luxcue.effects.spaces cimport RGB, Triple, clamp, mix_in, mix_straight, space_named, triple
from luxcue.effects.uniform_kernel cimport Segment, UniformKernel, color_at, is_held

from luxcue.values.color import Color
from luxcue.values.time import Musical

cdef Easing EASE_IN_OUT = easing("ease-in-out")


cdef ValueType type_of(example):
    if isinstance(example, Color):
        return COLOR
    return MUSICAL if isinstance(example, Musical) else INT if isinstance(example, int) else FLOAT


cdef Triple as_triple(value):
    if isinstance(value, Color):
        return triple(value)
    return Triple(0 if isinstance(value, str) else value, 0, 0)


cdef object as_object(Triple value, ValueType value_type):
    if value_type == FLOAT:
        return value.x
    if value_type == COLOR:
        return tuple.__new__(Color, (clamp(value.x), clamp(value.y), clamp(value.z)))
    return int(floor(value.x + 0.5)) if value_type == INT else Musical(value.x)


cdef Triple value_at(UniformKernel path, double t) noexcept:
    cdef Segment segment = path.segment_at(t, 0)
    return color_at(&segment, t)


def mix_colors(first, last, double share, str space):
    return as_object(mix_in(space_named(space), triple(first), triple(last), share), COLOR)


cdef class LiveValue:
    """A variable in one playback. From `start` to `end` it fades from `old` to `value`. A new value is a new object."""

    def __init__(self, value, old=None, double start=0, double end=0):
        self.value, self.start, self.end = value, start, end
        self.old, self.new = as_triple(value if old is None else old), as_triple(value)

    cdef Triple read(self, double now) noexcept:
        if now >= self.end or self.end <= self.start:
            return self.new
        return mix_straight(self.old, self.new, clamp((now - self.start) / (self.end - self.start)))

    def at(self, double now):
        return self.value if isinstance(self.value, str) else as_object(self.read(now), type_of(self.value))


cdef class LiveValues:
    """What clips read besides their own time: each variable's `LiveValue`, the frame's time, the tempo and the music.

    `tempo_factor` is the musical time that passes in one second.
    """

    def __init__(self, values, analysis=None):
        self.values, self.tempo_factor, self.bands = list(values), 1, BandLevels(analysis)


cdef class Modulator:
    """`name` is the parameter's, and `variables` are the numbers of those that it reads.

    With `follows_time`, the value changes without any action. With `keeps_phase`, a variable changes it in one step,
    as it does a pace, a text or a count, and the kernel says where the effect goes on from.
    """

    def __cinit__(self):
        self.variables = ()

    cdef Triple read_triple(self, const ClipTime* time, LiveValues live) noexcept:
        """The value of a number or a colour."""
        return Triple(0, 0, 0)

    cdef object read(self, const ClipTime* time, LiveValues live):
        return as_object(self.read_triple(time, live), self.value_type)

    cdef void bound(self, const ClipTime* time, double* remaining) noexcept:
        """Lowers `remaining`, on each clock, to the time for which the value stays as it is.

        Variables and the music do not count.
        """

    @property
    def clocks(self):
        """Those of the clip's clocks that it reads: False for seconds, and True for musical time."""
        return {self.in_beats} if self.follows_time and not self.variables else set()

    @property
    def paths(self):
        """The kernels that give its value as a function of the clip's time."""
        return []

    def value(self, LiveValues live):
        """The value at the clip's start, with the variables as they are."""
        cdef ClipTime time = ClipTime([0, 0], [0, 0], 0)
        return self.read(&time, live)


cdef class PathModulator(Modulator):
    """Follows `path`. With `stops`, the path gives a share from 0 to 1, and `stops` gives the value at that share.

    `example` is any value of the parameter's type.
    """

    def __init__(self, str name, UniformKernel path, UniformKernel stops, example, bint in_beats):
        self.name, self.follows_time, self.in_beats = name, True, in_beats
        self.path, self.stops, self.value_type, self.last_share = path, stops, type_of(example), NAN

    @property
    def paths(self):
        return [self.path]

    cdef double time_on_path(self, const ClipTime* time) noexcept:
        """Call this before reading `path`."""
        return time.elapsed[self.in_beats]

    cdef Triple read_triple(self, const ClipTime* time, LiveValues live) noexcept:
        cdef Triple value = value_at(self.path, self.time_on_path(time))
        if self.stops is None:
            return value
        if value.x != self.last_share:
            self.last_share, self.last_value = value.x, value_at(self.stops, value.x)
        return self.last_value

    cdef void bound(self, const ClipTime* time, double* remaining) noexcept:
        cdef double t = self.time_on_path(time)
        cdef Segment segment = self.path.segment_at(t, 0)
        remaining[self.in_beats] = min(remaining[self.in_beats], segment.end - t if is_held(&segment) else 0)


cdef class NoisePath(UniformKernel):
    """In each period it moves smoothly to a new random share, starting from 0."""

    cdef double period
    cdef uint32_t key

    def __init__(self, double period):
        self.period = period

    cdef Segment segment_at(self, double t, double duration) noexcept:
        cdef double cycle = whole_cycles(t, self.period), start = cycle * self.period
        cdef uint32_t key = self.key + wrapped(cycle) * STRIDE_K
        cdef Triple before = Triple(unit(key) if cycle else 0, 0, 0), after = Triple(unit(key + STRIDE_K), 0, 0)
        return Segment(start, start + self.period, before, after, EASE_IN_OUT, RGB, False)


cdef class NoiseModulator(PathModulator):
    """Its path differs with the clip's seed, and runs on in a loop."""

    cdef uint32_t key

    def __init__(self, str name, period, UniformKernel stops, example, uint32_t key):
        """`key` makes the parameters of one clip differ."""
        super().__init__(name, NoisePath(period), stops, example, isinstance(period, Musical))
        self.is_random, self.key = True, key

    cdef double time_on_path(self, const ClipTime* time) noexcept:
        (<NoisePath>self.path).key = scramble(time.seed + self.key)
        return time.earlier[self.in_beats] + time.elapsed[self.in_beats]


cdef class BandModulator(Modulator):
    """Gives the value of `stops` at the level of one band of the music."""

    cdef int band
    cdef UniformKernel stops

    def __init__(self, str name, int band, UniformKernel stops, example):
        self.name, self.follows_time, self.reads_audio = name, True, True
        self.band, self.stops, self.value_type = band, stops, type_of(example)

    cdef Triple read_triple(self, const ClipTime* time, LiveValues live) noexcept:
        return value_at(self.stops, live.bands.values[self.band])

    @property
    def clocks(self):
        """The music follows the show's timeline, and not the clip's own time."""
        return set()

    def value(self, LiveValues live):
        """The value in silence."""
        return as_object(value_at(self.stops, 0), self.value_type)


cdef class VariableModulator(Modulator):
    """Gives a variable's value. With `stops`, it gives their value at the variable's share of its `ends`."""

    cdef int index
    cdef UniformKernel stops
    cdef double low, high
    cdef bint is_pace

    def __init__(self, str name, int index, example, bint is_pace, UniformKernel stops=None, ends=(0, 1)):
        """A pace does not fade with its variable, because each change of pace needs an action to keep the phase."""
        self.name, self.index, self.variables, self.is_pace = name, index, (index,), is_pace
        self.stops, self.value_type = stops, type_of(example)
        self.keeps_phase = is_pace or self.value_type == INT
        self.low, self.high = ends

    cdef Triple read_triple(self, const ClipTime* time, LiveValues live) noexcept:
        cdef LiveValue variable = live.values[self.index]
        cdef Triple value = variable.new if self.is_pace else variable.read(live.now)
        if self.stops is not None:
            value = value_at(self.stops, clamp((value.x - self.low) / (self.high - self.low)))
        return value


cdef class TextModulator(Modulator):
    """Gives a variable as text. `write` makes that from the variable's number or text."""

    cdef int index
    cdef object write
    cdef tuple last  # a value and its text, because writing is slow and the value seldom changes

    def __init__(self, str name, int index, write, bint is_clock):
        self.name, self.index, self.variables, self.write = name, index, (index,), write
        self.follows_time, self.keeps_phase = is_clock, True
        self.last = None, ""

    cdef object read(self, const ClipTime* time, LiveValues live):
        cdef LiveValue variable = live.values[self.index]
        value, last = variable.value if isinstance(variable.value, str) else variable.read(live.now).x, self.last
        if value != last[0]:
            last = self.last = value, self.write(value)
        return last[1]


cdef class ListModulator(Modulator):
    """Gives a list of colours, in which each item is a colour or a modulator."""

    cdef tuple items, moving

    def __init__(self, str name, items):
        self.name, self.items = name, tuple(items)
        self.moving = tuple([item for item in items if isinstance(item, Modulator)])
        for item in self.moving:
            self.variables += item.variables
            self.follows_time |= item.follows_time
            self.is_random |= item.is_random
            self.reads_audio |= item.reads_audio

    @property
    def clocks(self):
        return {clock for item in self.moving for clock in item.clocks}

    @property
    def paths(self):
        return [path for item in self.moving for path in item.paths]

    cdef object read(self, const ClipTime* time, LiveValues live):
        return tuple([
            (<Modulator>item).read(time, live) if isinstance(item, Modulator) else item for item in self.items
        ])

    cdef void bound(self, const ClipTime* time, double* remaining) noexcept:
        for item in self.moving:
            (<Modulator>item).bound(time, remaining)
