"""The kernel of pixels that each switch on and off at random times."""

from libc.limits cimport INT_MAX
from libc.math cimport floor
from libc.stdint cimport uint32_t

from luxcue.effects.built_in.paletted cimport Paletted
from luxcue.effects.built_in.random_lengths cimport Lengths, lengths_in
from luxcue.effects.hashing cimport STRIDE_I, STRIDE_J, STRIDE_K, choice, scramble, wrapped
from luxcue.effects.kernel cimport BLOCK, CEILING, TIME_EPSILON, blocks_in, floats, hot, lower

# A cycle is one lit stretch and the dark stretch after it. Times within a cycle are whole ticks: float32
# is too coarse for a short fade in a long cycle, and float64 is too slow.
cdef extern from *:
    const int CYCLE_BITS "30"
    const int CYCLE_TICKS "(1 << 30)"  # in a mean cycle
    const int SHIFT_STEPS "4096"  # a random shift is a whole number of steps, below this


cdef struct Ticks:
    int whole
    float fraction


cdef struct Switching:
    uint32_t key  # the hash of the seed
    uint32_t cycle
    Ticks now
    Ticks after_lit  # `now` minus the mean lit time
    int lit_step
    int dark_step
    float fade


cdef struct Cycles:
    # For each pixel of a block: the time in its cycle, and the random bits of that cycle and of the next.
    int[BLOCK] now
    uint32_t[BLOCK] keys
    uint32_t[BLOCK] bits
    uint32_t[BLOCK] next_bits


cdef struct Stretch:
    # The lit or dark stretch that a pixel is in.
    bint is_lit
    float elapsed
    int remaining  # this is too long by the fraction of `after_lit` if it is lit, and otherwise by that of `now`


cdef struct Waits:
    # The least `Stretch.remaining` of the lit pixels and of the dark ones.
    int lit
    int dark
    bint is_fading


cdef Ticks in_ticks(double cycles) noexcept nogil:
    cdef double ticks = cycles * CYCLE_TICKS
    return Ticks(<int>floor(ticks), ticks - floor(ticks))


cdef inline int lit_shift(uint32_t bits, Switching params) noexcept nogil:
    return <int>(bits >> 20) * params.lit_step


cdef inline int dark_shift(uint32_t bits, Switching params) noexcept nogil:
    return <int>(bits >> 8 & (SHIFT_STEPS - 1)) * params.dark_step


cdef hot find_cycles(int first, int count, Cycles* cycles, Switching params) noexcept nogil:
    """Cycle k starts less than one mean cycle after time k. So a pixel is in cycle k, or still in the one before.

    Each hash needs the one before it. Three short loops let the CPU overlap more pixels than one long loop does.
    """
    cdef int i, now
    cdef uint32_t pixel_key = params.key + <uint32_t>first * STRIDE_I, bits, other_bits
    cdef bint is_early
    for i in range(count):
        now = params.now.whole + <int>(scramble(pixel_key) >> 8 << (CYCLE_BITS - 24))
        cycles.keys[i] = pixel_key + STRIDE_J + params.cycle * STRIDE_K + (STRIDE_K if now >= CYCLE_TICKS else 0)
        cycles.now[i] = now & (CYCLE_TICKS - 1)
        pixel_key += STRIDE_I
    for i in range(count):
        bits = cycles.bits[i] = scramble(cycles.keys[i])
        is_early = cycles.now[i] < lit_shift(bits, params) + dark_shift(bits, params)
        cycles.now[i] += CYCLE_TICKS if is_early else 0
    for i in range(count):
        is_early, bits = cycles.now[i] >= CYCLE_TICKS, cycles.bits[i]
        other_bits = scramble(cycles.keys[i] + (-STRIDE_K if is_early else STRIDE_K))
        cycles.keys[i] -= STRIDE_K if is_early else 0
        cycles.bits[i] = other_bits if is_early else bits
        cycles.next_bits[i] = bits if is_early else other_bits


cdef inline Stretch stretch_of(const Cycles* cycles, int i, Switching params) noexcept nogil:
    cdef int now = cycles.now[i] - dark_shift(cycles.bits[i], params), next_lit = lit_shift(cycles.next_bits[i], params)
    cdef int since_on = now - lit_shift(cycles.bits[i], params)
    cdef int since_off = now - next_lit + (params.after_lit.whole - params.now.whole)
    cdef int until_on = CYCLE_TICKS - cycles.now[i] + next_lit + dark_shift(cycles.next_bits[i], params)
    cdef bint is_lit = since_off < 0
    cdef float fraction = params.now.fraction if is_lit else params.after_lit.fraction
    return Stretch(is_lit, <float>(since_on if is_lit else since_off) + fraction, -since_off if is_lit else until_on)


cdef hot draw_switches(int count, const Cycles* cycles, floats levels, Switching params) noexcept nogil:
    cdef int i
    for i in range(count):
        levels[i] = <float>1 if stretch_of(cycles, i, params).is_lit else <float>0


cdef hot draw_fades(int count, const Cycles* cycles, floats levels, Switching params) noexcept nogil:
    cdef int i
    cdef Stretch stretch
    cdef float excess, fade, progress
    for i in range(count):
        stretch = stretch_of(cycles, i, params)
        excess = params.after_lit.fraction if stretch.is_lit else params.now.fraction
        fade = lower(params.fade, stretch.elapsed + (<float>stretch.remaining - excess))
        progress = lower(stretch.elapsed / fade, CEILING)  # this also gives 1 for 0 / 0
        levels[i] = progress if stretch.is_lit else <float>1 - progress


cdef hot choose_colors(int count, const Cycles* cycles, floats places, uint32_t colors) noexcept nogil:
    cdef int i
    for i in range(count):
        places[i] = choice(cycles.keys[i] + STRIDE_J, colors)


cdef hot find_waits(int count, const Cycles* cycles, Waits* waits, Switching params) noexcept nogil:
    """Brings `waits` up to date with more pixels."""
    cdef int i, lit = waits.lit, dark = waits.dark, fading = 0
    cdef Stretch stretch
    for i in range(count):
        stretch = stretch_of(cycles, i, params)
        lit = min(lit, stretch.remaining | (INT_MAX * (1 - stretch.is_lit)))
        dark = min(dark, stretch.remaining | (INT_MAX * stretch.is_lit))
        fading += stretch.elapsed < params.fade
    waits[0] = Waits(lit, dark, fading > 0)


cdef class RandomKernel(Paletted):
    cdef public object lit, dark
    cdef public double fade
    cdef public uint32_t seed
    cdef int pixels
    cdef double mean_lit, mean_cycle
    cdef Switching params

    def __init__(self, int pixels, **parameters):
        self.pixels = pixels
        super().__init__(**parameters)

    cdef int update(self) except -1:
        cdef Lengths lit = lengths_in(self.lit), dark = lengths_in(self.dark)
        self.mean_lit, self.mean_cycle = lit.mean, lit.mean + dark.mean
        self.params.lit_step = <int>(lit.spread / self.mean_cycle * (CYCLE_TICKS // SHIFT_STEPS))
        self.params.dark_step = <int>(dark.spread / self.mean_cycle * (CYCLE_TICKS // SHIFT_STEPS))
        self.params.fade = self.fade / self.mean_cycle * CYCLE_TICKS
        self.params.key = scramble(self.seed)
        return 0

    cpdef double retime(self, double t, str name, value) except -1:
        """It has gone through as many cycles as before."""
        cdef double old_cycle = self.mean_cycle
        self.set(name, value)
        return t * (self.mean_cycle / old_cycle)

    cdef Switching params_at(self, double t) noexcept:
        cdef Switching params = self.params
        cdef double cycles = (t + TIME_EPSILON) / self.mean_cycle, part = cycles - floor(cycles)
        params.cycle = wrapped(floor(cycles))
        params.now, params.after_lit = in_ticks(part), in_ticks(part - self.mean_lit / self.mean_cycle)
        return params

    cdef int advance(self, double t, double duration) except -1:
        self.params = self.params_at(t)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef float[BLOCK] levels, places
        cdef Cycles cycles
        find_cycles(first, count, &cycles, self.params)
        if self.fade:
            draw_fades(count, &cycles, levels, self.params)
        else:
            draw_switches(count, &cycles, levels, self.params)
        if self.color_count > 1:
            choose_colors(count, &cycles, places, self.color_count)
        self.look_up_dimmed(count, places, levels, r, g, b)

    cpdef double steady_until(self, double t, double duration) noexcept:
        cdef Switching params = self.params_at(t)
        cdef Waits waits = Waits(INT_MAX, INT_MAX, False)
        cdef Cycles cycles
        cdef int block, count
        for block in range(blocks_in(self.pixels)):
            count = min(BLOCK, self.pixels - block * BLOCK)
            find_cycles(block * BLOCK, count, &cycles, params)
            find_waits(count, &cycles, &waits, params)
            if waits.is_fading:
                return t
        cdef double ticks = min(waits.lit - <double>params.after_lit.fraction, waits.dark - <double>params.now.fraction)
        return t + TIME_EPSILON + ticks / CYCLE_TICKS * self.mean_cycle
