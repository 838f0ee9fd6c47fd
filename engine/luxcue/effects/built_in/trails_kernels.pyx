"""Kernels for a head that moves round a ring of places, with a trail behind it.

Each pixel has one place on the ring, or two when the head bounces. Distances are integers, and the head's fraction
is stored separately, so that float32 is as precise at pixel 100,000 as at pixel 0.
"""

from luxcue.effects.kernel cimport Kernel, Rgb, floats, higher, hot, phase, rgb, saturate, whole_cycles


cdef struct Trail:
    int ring  # places
    int head
    int origin  # pixel i is on place origin + stride * i
    int stride
    int mirror  # it is also on that place times `mirror`: -1 for a bounce, otherwise 1
    float reach  # the distance behind `head` at which the trail has faded out
    float fade  # places from full to black
    float lead  # the level of the place that the head is entering


cdef inline int behind(int head, int place, int ring) noexcept nogil:
    """(head - place) mod ring, for -ring < place < ring."""
    cdef int distance = head - place
    distance += ring if distance < 0 else 0
    return distance - (ring if distance >= ring else 0)


cdef hot paint_trail(
    int first, int count, floats r, floats g, floats b, Trail trail, Rgb color
) noexcept nogil:
    cdef int i, distance, place = trail.origin + trail.stride * first
    cdef int mirrored = trail.mirror * place, mirrored_stride = trail.mirror * trail.stride
    cdef float level
    for i in range(count):
        distance = min(behind(trail.head, place, trail.ring), behind(trail.head, mirrored, trail.ring))
        level = saturate((trail.reach - <float>distance) / trail.fade)
        level = higher(level, trail.lead if distance == trail.ring - 1 else <float>0)
        r[i] = level * color.r
        g[i] = level * color.g
        b[i] = level * color.b
        place += trail.stride
        mirrored += mirrored_stride


cdef class TrailKernel(Kernel):
    cdef public object color
    cdef Trail trail
    cdef Rgb peak

    def __init__(self, int pixels, str direction, **parameters):
        self.trail.ring = max(2 * pixels - 2, 1) if direction == "bounce" else pixels
        self.trail.mirror = -1 if direction == "bounce" else 1
        self.trail.origin = pixels - 1 if direction == "backward" else 0
        self.trail.stride = -1 if direction == "backward" else 1
        super().__init__(**parameters)

    cdef bint is_dark(self, int first, int count) noexcept:
        cdef int start = self.trail.origin + self.trail.stride * first
        cdef int end = start + self.trail.stride * (count - 1)
        cdef int mirror = self.trail.mirror
        return self.misses(max(start, end), count) and self.misses(max(mirror * start, mirror * end), count)

    cdef bint misses(self, int foremost, int count) noexcept:
        """Whether the trail leaves dark the `count` places that end with `foremost`."""
        cdef int nearest = behind(self.trail.head, foremost, self.trail.ring)
        return nearest >= self.trail.reach and nearest + count + (self.trail.lead > 0) <= self.trail.ring

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        paint_trail(first, count, r, g, b, self.trail, self.peak)


cdef class Chase(TrailKernel):
    cdef public double step
    cdef public int width, tail

    cdef int update(self) except -1:
        self.peak = rgb(self.color)
        self.trail.reach = self.width + self.tail
        self.trail.fade = self.tail + 1
        return 0

    @property
    def cycle(self):
        return self.step * self.trail.ring

    cdef int advance(self, double t, double duration) except -1:
        self.trail.head = <long long>whole_cycles(t, self.step) % self.trail.ring
        return 0

    cpdef double steady_until(self, double t, double duration) noexcept:
        return (whole_cycles(t, self.step) + 1) * self.step


cdef class Comet(TrailKernel):
    cdef public double period, length
    cdef double tail  # in pixels

    cdef int update(self) except -1:
        self.peak = rgb(self.color)
        self.trail.fade = self.tail = max(self.length * self.trail.ring, 1)
        return 0

    @property
    def cycle(self):
        return self.period

    cdef int advance(self, double t, double duration) except -1:
        cdef double head = self.trail.ring * phase(t, self.period)
        self.trail.head = min(<int>head, self.trail.ring - 1)
        cdef double fraction = min(head - self.trail.head, 1.0)
        self.trail.lead = fraction
        self.trail.reach = self.tail - fraction
        return 0
