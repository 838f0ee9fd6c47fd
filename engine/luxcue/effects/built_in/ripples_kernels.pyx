"""The kernel of a ring that spreads from a point. Distances are in the rig's units, so the ring is round."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, NAN, fabs, fabsf, sqrt
from libc.string cimport memset

from luxcue.effects.hashing cimport smooth
from luxcue.effects.kernel cimport (
    BLOCK,
    Kernel,
    Rgb,
    address_of,
    blocks_in,
    floats,
    hot,
    lower,
    phase,
    rgb,
    saturate,
    whole_cycles,
)


cdef struct Origin:
    # The centre's x and y, from 0 to 1, and the target's size, which turns those into the rig's units.
    double x
    double y
    double x_extent
    double y_extent


cdef struct Rings:
    double radius
    double previous_radius  # of the ring before, in a loop; otherwise the same as `radius`
    double reach  # the distance from a ring at which its light ends


cdef struct Bounds:
    # The least and the greatest x and y of some pixels.
    double left
    double right
    double top
    double bottom


cdef inline double length_of(double x, double y, Origin origin) noexcept nogil:
    x, y = x * origin.x_extent, y * origin.y_extent
    return sqrt(x * x + y * y)


cdef inline double nearest_in(Bounds bounds, Origin origin) noexcept nogil:
    cdef double x = max(bounds.left - origin.x, origin.x - bounds.right, 0.0)
    return length_of(x, max(bounds.top - origin.y, origin.y - bounds.bottom, 0.0), origin)


cdef inline double farthest_in(Bounds bounds, Origin origin) noexcept nogil:
    cdef double x = max(origin.x - bounds.left, bounds.right - origin.x)
    return length_of(x, max(origin.y - bounds.top, bounds.bottom - origin.y), origin)


cdef Bounds bounds_of(int count, const double* x, const double* y) noexcept nogil:
    cdef Bounds bounds = Bounds(x[0], x[0], y[0], y[0])
    cdef int i
    for i in range(count):
        bounds.left, bounds.right = min(bounds.left, x[i]), max(bounds.right, x[i])
        bounds.top, bounds.bottom = min(bounds.top, y[i]), max(bounds.bottom, y[i])
    return bounds


cdef bint has_all_corners(int count, const double* x, const double* y, Bounds bounds) noexcept nogil:
    cdef int i, found = 0, sides  # one bit for each corner
    for i in range(count):
        sides = (x[i] == bounds.left) | (x[i] == bounds.right) << 1
        found |= sides * (y[i] == bounds.top) | sides * (y[i] == bounds.bottom) << 2
    return found == 0b1111


cdef hot measure_on_strip(int count, const double* x, double* distances, Origin origin) noexcept nogil:
    cdef int i
    for i in range(count):
        distances[i] = fabs(x[i] - origin.x) * origin.x_extent


cdef hot measure_on_plane(
    int count, const double* x, const double* y, double* distances, Origin origin
) noexcept nogil:
    cdef int i
    for i in range(count):
        distances[i] = length_of(x[i] - origin.x, y[i] - origin.y, origin)


cdef hot paint_rings(
    int count, const double* distances, floats r, floats g, floats b, Rings rings, Rgb color
) noexcept nogil:
    cdef int i
    cdef float gap, level, slope = 1 / rings.reach
    for i in range(count):
        gap = lower(fabsf(<float>(distances[i] - rings.radius)), fabsf(<float>(distances[i] - rings.previous_radius)))
        level = saturate(smooth(saturate(<float>1 - gap * slope)))
        r[i] = level * color.r
        g[i] = level * color.g
        b[i] = level * color.b


cdef class RippleKernel(Kernel):
    cdef public object color
    cdef public double period, width, center, center_y
    cdef object arrays
    cdef const double* x
    cdef const double* y
    cdef int pixels
    cdef double pitch
    cdef bint loop
    cdef Bounds bounds
    cdef Bounds* block_bounds
    cdef bint has_corners  # each corner of `bounds` has a pixel, as on a strip or a grid
    cdef Origin origin
    cdef double farthest  # the distance from the centre to the farthest pixel
    cdef Rings rings
    cdef Rgb peak

    def __init__(self, x, y, extents, double pitch, bint loop, **parameters):
        cdef int block, first
        self.arrays, self.x, self.y = (x, y), <const double*>address_of(x), <const double*>address_of(y)
        self.pixels, self.pitch, self.loop = len(x), pitch, loop
        self.origin = Origin(NAN, NAN, extents[0], extents[1])
        self.bounds = bounds_of(self.pixels, self.x, self.y)
        self.has_corners = has_all_corners(self.pixels, self.x, self.y, self.bounds)
        self.block_bounds = <Bounds*>PyMem_Malloc(blocks_in(self.pixels) * sizeof(Bounds))
        if not self.block_bounds:
            raise MemoryError
        for block in range(blocks_in(self.pixels)):
            first = block * BLOCK
            self.block_bounds[block] = bounds_of(min(BLOCK, self.pixels - first), self.x + first, self.y + first)
        super().__init__(**parameters)

    def __dealloc__(self):
        PyMem_Free(self.block_bounds)

    cdef int update(self) except -1:
        self.peak = rgb(self.color)
        self.rings.reach = max(self.width * max(self.origin.x_extent, self.origin.y_extent), self.pitch)
        if self.center != self.origin.x or self.center_y != self.origin.y:
            self.origin.x, self.origin.y = self.center, self.center_y
            self.farthest = self.find_farthest()
        return 0

    cdef double find_farthest(self) noexcept:
        if self.has_corners:
            return farthest_in(self.bounds, self.origin)
        cdef double farthest = 0
        cdef int i
        for i in range(self.pixels):
            farthest = max(farthest, length_of(self.x[i] - self.origin.x, self.y[i] - self.origin.y, self.origin))
        return farthest

    cdef double radius_after(self, double periods) noexcept:
        """On a single pixel the ring moves by its reach in each period, so that the pixel fades in that time."""
        return periods * (self.farthest or self.rings.reach)

    @property
    def cycle(self):
        return self.period if self.loop else INFINITY

    cdef int advance(self, double t, double duration) except -1:
        cdef double periods = phase(t, self.period) if self.loop else t / self.period
        cdef bint has_previous = self.loop and whole_cycles(t, self.period) > 0
        self.rings.radius = self.radius_after(periods)
        self.rings.previous_radius = self.radius_after(periods + has_previous)
        return 0

    cdef bint is_dark(self, int first, int count) noexcept:
        cdef int block
        cdef double inner, outer
        for block in range(first // BLOCK, blocks_in(first + count)):
            inner = nearest_in(self.block_bounds[block], self.origin) - self.rings.reach
            outer = farthest_in(self.block_bounds[block], self.origin) + self.rings.reach
            if inner < self.rings.radius < outer or inner < self.rings.previous_radius < outer:
                return False
        return True

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        cdef double[BLOCK] distances
        if self.is_dark(first, count):
            memset(r, 0, count * sizeof(float))
            memset(g, 0, count * sizeof(float))
            memset(b, 0, count * sizeof(float))
            return
        if self.origin.y_extent:
            measure_on_plane(count, self.x + first, self.y + first, distances, self.origin)
        else:
            measure_on_strip(count, self.x + first, distances, self.origin)
        paint_rings(count, distances, r, g, b, self.rings, self.peak)

    cpdef double steady_until(self, double t, double duration) noexcept:
        cdef bint has_left = self.radius_after(t / self.period) >= self.farthest + self.rings.reach
        return INFINITY if has_left and not self.loop else t
