"""Kernels that imitate house lights, candles and lightning.

`random` and `lightning` need a series of random lengths, each within a range, without adding up all the earlier ones.
So length k is the range's middle plus its spread times (u[k + 1] - u[k]), where each u is a hash from 0 to 1 and the
spread is half of the range. In a sum of such lengths, every u but the first and the last cancels.
"""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, floor
from libc.stdint cimport uint32_t

from luxcue.effects.built_in.paletted cimport Paletted
from luxcue.effects.curves cimport Easing, easing
from luxcue.effects.hashing cimport STRIDE_I, STRIDE_J, STRIDE_K, choice, scramble, smooth, unit, wrapped
from luxcue.effects.kernel cimport (
    BLOCK,
    CEILING,
    TIME_EPSILON,
    Kernel,
    Rgb,
    between,
    blocks_in,
    const_floats,
    floats,
    hot,
    lower,
    phase,
    rgb,
    saturate,
    whole_cycles,
)
from luxcue.effects.spaces cimport RGB, Triple, clamp, triple
from luxcue.effects.uniform_kernel cimport Segment, UniformKernel, held

from luxcue.effects.shapes import Steady


cdef struct Lengths:
    double mean
    double spread  # half of the range


cdef Lengths lengths_in(duration_range):
    cdef double shortest = duration_range[0], longest = duration_range[1]
    return Lengths((shortest + longest) / 2, (longest - shortest) / 2)


# In `random`, a cycle is one lit stretch and the dark stretch after it. Times within a cycle are whole ticks: float32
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


cdef enum:
    # A flame's three noises. It dips deeply only while the draught is strong.
    DRAUGHT = 0
    SWAY = 1
    FLICKER = 2
    NOISE_COUNT = 3

cdef double[NOISE_COUNT] NOISE_SECONDS = [1.3, 0.37, 0.09]  # from one random value to the next


cdef struct NoiseClock:
    uint32_t key  # of the noise and its cycle
    float phase


cdef NoiseClock noise_clock(double t, double period, uint32_t number) noexcept nogil:
    return NoiseClock(number * STRIDE_J + wrapped(whole_cycles(t, period)) * STRIDE_K, phase(t, period))


cdef hot draw_offsets(uint32_t pixel_key, int count, floats offsets) noexcept nogil:
    cdef int i
    for i in range(count):
        offsets[i] = unit(pixel_key)
        pixel_key += STRIDE_I


cdef hot draw_noise(uint32_t pixel_key, int count, const_floats offsets, floats noise, NoiseClock clock) noexcept nogil:
    cdef int i
    cdef uint32_t key
    cdef float now
    for i in range(count):
        now = clock.phase + offsets[i]
        key = pixel_key + clock.key + (STRIDE_K if now >= <float>1 else 0)
        noise[i] = between(unit(key), unit(key + STRIDE_K), smooth(now - (<float>1 if now >= <float>1 else <float>0)))
        pixel_key += STRIDE_I


cdef hot paint_flames(
    int count, const_floats noises, floats r, floats g, floats b, float depth, Rgb color
) noexcept nogil:
    cdef int i
    cdef float gust, sway, flicker, dip, level
    for i in range(count):
        gust = saturate(<float>4 * noises[DRAUGHT * BLOCK + i] - <float>2.8)
        sway, flicker = noises[SWAY * BLOCK + i], noises[FLICKER * BLOCK + i]
        dip = <float>0.2 * sway + <float>0.1 * flicker + gust * (<float>0.15 * sway + <float>0.55 * flicker)
        level = saturate(<float>1 - depth * dip)
        r[i] = level * color.r
        g[i] = level * color.g
        b[i] = level * color.b


cdef class CandleKernel(Kernel):
    cdef public object color
    cdef public double depth
    cdef public uint32_t seed
    cdef NoiseClock[NOISE_COUNT] clocks
    cdef Rgb peak

    cdef int update(self) except -1:
        self.peak = rgb(self.color)
        return 0

    def find_shape(self):
        return None if self.depth else Steady()

    cdef int advance(self, double t, double duration) except -1:
        cdef int noise
        for noise in range(<int>NOISE_COUNT):
            self.clocks[noise] = noise_clock(t, NOISE_SECONDS[noise], noise + 1)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef float[BLOCK] offsets
        cdef float[NOISE_COUNT * BLOCK] noises
        cdef uint32_t pixel_key = scramble(self.seed) + <uint32_t>first * STRIDE_I
        cdef int noise
        draw_offsets(pixel_key, count, offsets)
        for noise in range(<int>NOISE_COUNT):
            draw_noise(pixel_key, count, offsets, &noises[noise * BLOCK], self.clocks[noise])
        paint_flames(count, noises, r, g, b, self.depth, self.peak)

    cpdef double steady_until(self, double t, double duration) noexcept:
        return t if self.depth else INFINITY


cdef double FLASH_SECONDS = 0.08  # a burst has one flash, and one more for each of these in its length
cdef double MOST_FLASH_DELAY = 0.7  # as a part of the mean time between flashes
cdef double WEAKEST_FLASH = 0.35


cdef enum Draw:
    # What a random number is used for.
    BURST_START, BURST_LENGTH, FLASH_START, FLASH_LEVEL


cdef struct Burst:
    double number
    double start
    double length
    double next_start


cdef class LightningKernel(UniformKernel):
    cdef public object color, every
    cdef public double burst
    cdef public uint32_t seed
    cdef Lengths intervals
    cdef Triple peak
    cdef Easing decay

    def __cinit__(self):
        self.scales_with_color = True
        self.decay = easing("ease-in")

    cdef int update(self) except -1:
        self.peak, self.intervals = triple(self.color), lengths_in(self.every)
        return 0

    cdef double random(self, Draw draw, double burst, double flash) noexcept:
        cdef uint32_t place = wrapped(flash) * STRIDE_I + <uint32_t>draw * STRIDE_J + wrapped(burst) * STRIDE_K
        return unit(scramble(self.seed) + place)

    cdef double shift_of(self, double number) noexcept:
        """How much later a burst starts than it would with equal intervals. It is less than one mean interval."""
        return self.intervals.spread * (self.random(BURST_START, number, 0) - self.random(BURST_START, 0, 0))

    cdef Burst burst_numbered(self, double number) noexcept:
        cdef double mean = self.intervals.mean, shift = self.shift_of(number), next_shift = self.shift_of(number + 1)
        cdef double length = min(self.burst * (1 + self.random(BURST_LENGTH, number, 0)) / 2, mean + next_shift - shift)
        return Burst(number, number * mean + shift, length, (number + 1) * mean + next_shift)

    cdef Burst burst_at(self, double t) noexcept:
        """The last burst that has started."""
        cdef Burst burst = self.burst_numbered(whole_cycles(t, self.intervals.mean))
        if t + TIME_EPSILON < burst.start:
            return self.burst_numbered(burst.number - 1)
        return burst if t + TIME_EPSILON < burst.next_start else self.burst_numbered(burst.number + 1)

    cdef double flash_start(self, Burst burst, double flash, double flashes) noexcept:
        """Flash number `flashes`, which does not exist, starts at the burst's end."""
        cdef double delay = MOST_FLASH_DELAY * self.random(FLASH_START, burst.number, flash)
        return burst.start + burst.length * ((flash + (delay if 0 < flash < flashes else 0)) / flashes)

    cpdef double retime(self, double t, str name, value) except -1:
        """It stays as far through the same burst, or through the dark time after it."""
        cdef Burst old = self.burst_at(t)
        self.set(name, value)
        cdef Burst new = self.burst_numbered(old.number)
        cdef double old_end = old.start + old.length, new_end = new.start + new.length
        if t < old_end or old.next_start <= old_end:
            return new.start + new.length * clamp((t - old.start) / old.length)
        return new_end + (new.next_start - new_end) * (t - old_end) / (old.next_start - old_end)

    cdef Segment segment_at(self, double t, double duration) noexcept:
        cdef Burst burst = self.burst_at(t)
        if t + TIME_EPSILON >= burst.start + burst.length:
            return held(burst.start + burst.length, burst.next_start, Triple(0, 0, 0))
        cdef double flashes = whole_cycles(burst.length, FLASH_SECONDS) + 1
        cdef double flash = min(max(whole_cycles(t - burst.start, burst.length / flashes), 0.0), flashes - 1)
        if flash > 0 and t + TIME_EPSILON < self.flash_start(burst, flash, flashes):
            flash -= 1
        cdef double level = 1 - (1 - WEAKEST_FLASH) * self.random(FLASH_LEVEL, burst.number, flash) if flash else 1
        cdef Triple color = Triple(level * self.peak.x, level * self.peak.y, level * self.peak.z)
        cdef double start = self.flash_start(burst, flash, flashes), end = self.flash_start(burst, flash + 1, flashes)
        return Segment(start, end, Triple(0, 0, 0), color, self.decay, RGB, True)
