"""Kernels that imitate candles and lightning."""

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from luxcue.effects.built_in.random_lengths cimport Lengths, lengths_in
from luxcue.effects.curves cimport Easing, easing
from luxcue.effects.hashing cimport STRIDE_I, STRIDE_J, STRIDE_K, scramble, smooth, unit, wrapped
from luxcue.effects.kernel cimport (
    BLOCK,
    TIME_EPSILON,
    Kernel,
    Rgb,
    between,
    const_floats,
    floats,
    hot,
    phase,
    rgb,
    saturate,
    whole_cycles,
)
from luxcue.effects.spaces cimport RGB, Triple, clamp, triple
from luxcue.effects.uniform_kernel cimport Segment, UniformKernel, held

from luxcue.effects.shapes import Steady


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
