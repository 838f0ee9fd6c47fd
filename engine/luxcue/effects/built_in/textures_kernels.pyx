"""Kernels whose randomness is an integer hash."""

from libc.math cimport ceil, fabsf, floor
from libc.stdint cimport uint32_t

from luxcue.effects.built_in.paletted cimport Paletted
from luxcue.effects.hashing cimport STRIDE_I, STRIDE_J, STRIDE_K, choice, scramble, smooth, unit, wrapped
from luxcue.effects.kernel cimport (
    BLOCK,
    address_of,
    at_least_a_pixel,
    between,
    const_floats,
    floats,
    hot,
    phase,
    saturate,
    whole_cycles,
)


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
        places[i] = choice(cycle_key + STRIDE_J, params.colors)
        pixel += STRIDE_I


cdef class Twinkle(Paletted):
    cdef public double period, density
    cdef public uint32_t seed
    cdef TwinkleParameters params

    cdef int update(self) except -1:
        self.params.key = scramble(self.seed)
        self.params.density = ceil(self.density * 16777216) / 16777216  # rounded so that `unit` < density is exact
        self.params.colors = self.color_count
        return 0

    cdef int advance(self, double t, double duration) except -1:
        self.params.cycle = wrapped(whole_cycles(t, self.period))
        self.params.phase = phase(t, self.period)
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef float[BLOCK] levels, places
        draw_twinkles(first, count, levels, places, self.params)
        self.look_up_dimmed(count, places, levels, r, g, b)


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


cdef class NoiseKernel(Paletted):
    """A moving slice through three-dimensional value noise. A subclass's `update` sets `axes` and `shading`."""

    cdef public double period
    cdef public uint32_t seed
    cdef object arrays
    cdef const double* x
    cdef const double* y
    cdef Axis[3] axes
    cdef Shading shading
    cdef uint32_t key
    cdef int pixels
    cdef double x_extent, y_extent  # in the rig's units

    def __init__(self, x, y, extents, **parameters):
        self.arrays, self.x, self.y = (x, y), <const double*>address_of(x), <const double*>address_of(y)
        self.pixels = len(x)
        self.x_extent, self.y_extent = extents
        super().__init__(**parameters)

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
        shade_noise(count, corners, weights, self.y + first, places, self.shading, self.color_count - 1)
        self.look_up(count, places, r, g, b)


cdef class Fire(NoiseKernel):
    """The flames rise along y."""

    cdef public double height
    cdef public bint is_cool  # every pixel is at the foot of a flame, and must flicker all the same

    cdef int update(self) except -1:
        cdef double cooling = 1 / at_least_a_pixel(self.height, self.pixels), flames = self.pixels
        if self.y_extent:
            flames = min(5 * self.x_extent * cooling / self.y_extent, flames)
        # The noise is stretched along the flames, rises with them, and changes as it rises.
        self.axes[0] = Axis(flames, 0, 0, 0, STRIDE_I)
        self.axes[1] = Axis(0, 2.5 * cooling, -2.5, 0, STRIDE_J)
        self.axes[2] = Axis(flames / 2, cooling / 2, 1.5, 0, STRIDE_K)
        self.shading = Shading(0.22, 0.22, 0) if self.is_cool else Shading(0.55, 0.6, -1.15 * cooling)
        return 0


cdef class Patches(NoiseKernel):
    cdef public double size

    cdef int update(self) except -1:
        cdef double patch = at_least_a_pixel(self.size, self.pixels) * (max(self.x_extent, self.y_extent) or 1)
        cdef double x = self.x_extent / patch / 3, y = self.y_extent / patch / 3
        # The lattice is turned askew to x, y and time, so that neither a grid nor a beat shows.
        self.axes[0] = Axis(2 * x, -y, 2.0 / 3, 0, STRIDE_I)
        self.axes[1] = Axis(2 * x, 2 * y, -1.0 / 3, 0, STRIDE_J)
        self.axes[2] = Axis(-x, 2 * y, 2.0 / 3, 0, STRIDE_K)
        self.shading = Shading(-0.25, 1.5, 0)
        return 0
