"""Kernels whose randomness is an integer hash."""

from libc.math cimport ceil, fabsf, floor
from libc.stdint cimport int64_t, uint32_t

from luxcue.effects.built_in.paletted cimport Paletted
from luxcue.effects.kernel cimport (
    BLOCK,
    address_of,
    between,
    const_floats,
    floats,
    hot,
    phase,
    saturate,
    whole_cycles,
)

cdef extern from *:
    # Large odd numbers, so that neighbours along each axis of the lattice get unrelated hashes.
    const uint32_t STRIDE_I "0x9E3779B1u"
    const uint32_t STRIDE_J "0x85EBCA77u"
    const uint32_t STRIDE_K "0xC2B2AE3Du"


cdef inline uint32_t scramble(uint32_t bits) noexcept nogil:
    """MurmurHash3's finaliser without its last step, which changes only low bits that matter little to `unit`."""
    bits = (bits ^ (bits >> 16)) * 0x85EBCA6BU
    return (bits ^ (bits >> 13)) * 0xC2B2AE35U


cdef inline float unit(uint32_t bits) noexcept nogil:
    """A random number from 0 to below 1, in 24 bits so that float32 holds it exactly."""
    return <float><int>(scramble(bits) >> 8) * <float>(1 / 16777216.0)


cdef inline uint32_t wrapped(double whole) noexcept nogil:
    return <uint32_t><int64_t>whole


cdef inline float smooth(float part) noexcept nogil:
    return part * part * (<float>3 - <float>2 * part)


cdef struct TwinkleParameters:
    uint32_t key  # the hash of the seed
    uint32_t cycle
    float phase
    float density
    uint32_t colors


cdef hot draw_twinkles(int first, int count, floats levels, floats places, TwinkleParameters params) noexcept nogil:
    cdef int i, carry
    cdef uint32_t pixel = params.key + <uint32_t>first * STRIDE_I, cycle_key
    cdef float age, level
    for i in range(count):
        age = params.phase + unit(pixel)
        carry = <int>age
        cycle_key = pixel + STRIDE_J + (params.cycle + carry) * STRIDE_K
        level = saturate(smooth(<float>1 - fabsf(<float>2 * (age - carry) - <float>1)))
        levels[i] = level if unit(cycle_key) < params.density else <float>0
        places[i] = <int>((scramble(cycle_key + STRIDE_J) >> 20) * params.colors >> 12)
        pixel += STRIDE_I


cdef hot dim(int count, const_floats levels, floats r, floats g, floats b) noexcept nogil:
    cdef int i
    for i in range(count):
        r[i] *= levels[i]
        g[i] *= levels[i]
        b[i] *= levels[i]


cdef class Twinkle(Paletted):
    cdef TwinkleParameters params
    cdef double period

    def __init__(self, colors, double period, double density, uint32_t seed):
        super().__init__(colors)
        self.period = period
        self.params.key = scramble(seed)
        self.params.density = ceil(density * 16777216) / 16777216  # rounded so that `unit` < density is exact
        self.params.colors = self.size

    cdef int advance(self, double t, double duration) except -1:
        self.params.cycle = wrapped(whole_cycles(t, self.period))
        self.params.phase = phase(t, self.period)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef float[BLOCK] levels, places
        draw_twinkles(first, count, levels, places, self.params)
        self.look_up(count, places, r, g, b)
        dim(count, levels, r, g, b)


cdef struct Axis:
    # A pixel lies at per_x * x + per_y * y + per_period * t / period along this axis of the lattice.
    double per_x
    double per_y
    double per_period
    double offset  # the last term, minus the whole cells that are counted in the frame's key
    uint32_t stride


cdef struct Shading:
    # A pixel lies at base + per_noise * noise + per_y * y in the palette, from 0 to 1.
    float base
    float per_noise
    float per_y


cdef hot locate(
    int count, const double* x, const double* y, Axis axis, uint32_t* corners, floats weights
) noexcept nogil:
    """Along one axis, adds each pixel's cell to its corner key, and sets the weight of the cell's far side."""
    cdef int i, cell
    cdef double place
    for i in range(count):
        place = axis.per_x * x[i] + axis.per_y * y[i] + axis.offset
        cell = <int>place
        corners[i] += <uint32_t>cell * axis.stride
        weights[i] = smooth(<float>(place - cell))


cdef inline float face(uint32_t corner, float u, float v) noexcept nogil:
    return between(
        between(unit(corner), unit(corner + STRIDE_I), u),
        between(unit(corner + STRIDE_J), unit(corner + STRIDE_I + STRIDE_J), u),
        v,
    )


cdef hot shade_noise(
    int count,
    const uint32_t* corners,
    const_floats weights,
    const double* y,
    floats places,
    Shading shading,
    float last_place,
) noexcept nogil:
    cdef int i
    cdef float u, v, noise
    for i in range(count):
        u, v = weights[i], weights[BLOCK + i]
        noise = between(
            face(corners[i], u, v), face(corners[i] + STRIDE_K, u, v), weights[2 * BLOCK + i]
        )
        places[i] = last_place * saturate(shading.base + shading.per_noise * noise + shading.per_y * <float>y[i])


cdef class Noise(Paletted):
    """A moving slice through three-dimensional value noise. `axes` and `shading` fill the structs above."""

    cdef object arrays
    cdef const double* x
    cdef const double* y
    cdef Axis[3] axes
    cdef Shading shading
    cdef double period
    cdef uint32_t seed, key

    def __init__(self, colors, x, y, axes, shading, double period, uint32_t seed):
        super().__init__(colors)
        self.arrays, self.x, self.y = (x, y), <const double*>address_of(x), <const double*>address_of(y)
        cdef uint32_t[3] strides = [STRIDE_I, STRIDE_J, STRIDE_K]
        for index, (per_x, per_y, per_period) in enumerate(axes):
            self.axes[index] = Axis(per_x, per_y, per_period, 0, strides[index])
        self.shading = Shading(shading[0], shading[1], shading[2])
        self.period = period
        self.seed = seed

    cdef int advance(self, double t, double duration) except -1:
        cdef Axis* axis
        cdef double travelled, cells
        self.key = scramble(self.seed)
        for axis in self.axes[:3]:
            travelled = axis.per_period * (t / self.period)
            # No pixel's place may be negative, because `locate` rounds towards zero.
            cells = floor(travelled + min(axis.per_x, 0.0) + min(axis.per_y, 0.0))
            axis.offset = travelled - cells
            self.key += wrapped(cells) * axis.stride
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef uint32_t[BLOCK] corners
        cdef float[3 * BLOCK] weights
        cdef float[BLOCK] places
        cdef int index
        for index in range(count):
            corners[index] = self.key
        for index in range(3):
            locate(count, self.x + first, self.y + first, self.axes[index], corners, &weights[index * BLOCK])
        shade_noise(count, corners, weights, self.y + first, places, self.shading, self.size - 1)
        self.look_up(count, places, r, g, b)
