"""The frame buffer: a red, a green and a blue value for every pixel of the rig."""

from libc.string cimport memset

from luxcue.effects.kernel cimport BLOCK, CEILING, Kernel, blocks_in, const_floats, floats, higher, hot, lower

import numpy as np


cdef class Canvas:
    """Each colour has its own plane, so that every loop runs over consecutive floats."""

    def __init__(self, int count):
        self.count = count
        self.planes = np.zeros((3, max(count, 1)), np.float32)
        cdef float[:, ::1] planes = self.planes
        for color in range(3):
            self.plane[color] = &planes[color, 0]

    cpdef void clear(self) noexcept:
        memset(self.plane[0], 0, 3 * sizeof(float) * self.count)

    cdef void paint(self, Kernel kernel, Region region, Brush brush) noexcept:
        cdef float source[3][BLOCK]
        cdef bint replaces = brush.blend == OVER and brush.level == 1 and brush.opacity == 1
        cdef bint ignores_black = brush.blend == ADD or brush.blend == MAX
        cdef int block, done, count, at, color
        if kernel.is_uniform and region.first >= 0 and not ignores_black:
            kernel.paint(0, 1, source[0], source[1], source[2])
            for color in range(3):
                blend_constant(region.count, self.plane[color] + region.first, source[color][0], brush)
            return
        for block in range(blocks_in(region.count)):
            done = block * BLOCK
            count, at = min(BLOCK, region.count - done), region.first + done
            if ignores_black and kernel.is_dark(done, count):
                continue
            if replaces and region.first >= 0:
                kernel.paint(done, count, self.plane[0] + at, self.plane[1] + at, self.plane[2] + at)
                continue
            kernel.paint(done, count, source[0], source[1], source[2])
            for color in range(3):
                if region.first >= 0:
                    blend(count, self.plane[color] + at, source[color], brush)
                else:
                    blend_scattered(count, self.plane[color], region.indices + done, source[color], brush)


cdef hot blend(int count, floats under, const_floats over, Brush brush) noexcept nogil:
    """under = under + opacity * (mode(under, level * over) - under), in a form that is exact at 0 and 1."""
    cdef float level = brush.level, opacity = brush.opacity, kept = 1 - brush.opacity
    cdef int i
    if brush.blend == OVER:
        for i in range(count):
            under[i] = kept * under[i] + opacity * level * over[i]
    elif brush.blend == ADD:
        for i in range(count):
            under[i] = kept * under[i] + opacity * lower(under[i] + level * over[i], CEILING)
    elif brush.blend == MAX:
        for i in range(count):
            under[i] = kept * under[i] + opacity * higher(under[i], level * over[i])
    else:
        for i in range(count):
            under[i] *= kept + opacity * level * over[i]


cdef hot blend_constant(int count, floats under, float over, Brush brush) noexcept nogil:
    """With a constant source value, the `over` and `multiply` modes are both linear functions of `under`."""
    cdef float share = brush.opacity * brush.level * over, kept = <float>1 - brush.opacity
    cdef float slope = kept if brush.blend == OVER else kept + share, offset = share if brush.blend == OVER else 0
    cdef int i
    for i in range(count):
        under[i] = slope * under[i] + offset


cdef void blend_scattered(int count, float* plane, const int* indices, float* over, Brush brush) noexcept nogil:
    cdef float under[BLOCK]
    cdef int i
    for i in range(count):
        under[i] = plane[indices[i]]
    blend(count, under, over, brush)
    for i in range(count):
        plane[indices[i]] = under[i]
