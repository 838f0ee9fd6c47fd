"""The frame buffer: a red, a green and a blue value for every pixel of the rig."""

from libc.string cimport memset

from luxcue.effects.channels cimport AMBER, BLUE, COOL, EMITTER_COUNT, GREEN, RED, WHITE, ChannelKernel
from luxcue.effects.kernel cimport BLOCK, CEILING, Kernel, blocks_in, const_floats, floats, higher, hot, lower

import numpy as np


cdef class Canvas:
    """Each colour has its own plane, so that every loop runs over consecutive floats.

    A file or a stream gives a value for each emitter, which a fixture must not divide again as it does a colour. So a
    canvas may have six more planes, with the values that such sources gave to r, g, b, w, c and a. The colour planes
    include the first three of these. Other clips paint black there, and fades and masters treat all planes alike.
    """

    def __init__(self, int count, (int, int) emitter_extent=(0, 0)):
        """`emitter_extent` has the first pixel that needs emitter planes, and one past the last."""
        self.count, self.emitter_extent = count, emitter_extent
        self.plane_count = MOST_PLANES if emitter_extent[1] else COLORS
        self.planes = np.zeros((self.plane_count, max(count, 1)), np.float32)
        cdef float[:, ::1] planes = self.planes
        for plane in range(self.plane_count):
            self.plane[plane] = &planes[plane, 0]

    def blank_copy(self):
        return Canvas(self.count, self.emitter_extent)

    cpdef void clear(self) noexcept:
        memset(self.plane[0], 0, self.plane_count * sizeof(float) * self.count)

    cdef void paint(self, Kernel kernel, Region region, Brush brush) noexcept:
        cdef float source[3][BLOCK]
        cdef float opacities[BLOCK]
        cdef bint replaces = brush.blend == OVER and brush.level == 1 and brush.opacity == 1
        cdef bint ignores_black = brush.blend == ADD or brush.blend == MAX
        cdef int block, done, count, at, color
        if self.plane_count > COLORS and may_overlap(region, self.emitter_extent):
            self.paint_with_emitters(kernel, region, brush)
            return
        if kernel.has_transparency:
            brush.opacities, replaces = opacities, False
        elif kernel.is_uniform and region.first >= 0 and not ignores_black:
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
            if kernel.has_transparency:
                kernel.paint_opacity(done, count, opacities)
            for color in range(3):
                self.blend_block(color, region, done, count, source[color], brush)

    cdef void paint_with_emitters(self, Kernel kernel, Region region, Brush brush) noexcept:
        cdef float source[EMITTER_COUNT][BLOCK]
        cdef float opacities[BLOCK]
        cdef bint has_emitters = isinstance(kernel, ChannelKernel) and brush.blend != MULTIPLY
        cdef int block, done, count, plane, i
        for block in range(blocks_in(region.count)):
            done = block * BLOCK
            count = min(BLOCK, region.count - done)
            if kernel.has_transparency:
                kernel.paint_opacity(done, count, opacities)
                brush.opacities = opacities
            if has_emitters:
                (<ChannelKernel>kernel).paint_emitters(done, count, source)
            else:
                kernel.paint(done, count, source[RED], source[GREEN], source[BLUE])
            for plane in range(COLORS):
                self.blend_block(plane, region, done, count, source[plane], brush)
            if brush.blend == MULTIPLY:  # white and amber keep the grey part of a mask
                for i in range(count):
                    source[WHITE][i] = lower(source[RED][i], lower(source[GREEN][i], source[BLUE][i]))
                    source[COOL][i] = source[AMBER][i] = source[WHITE][i]
            elif not has_emitters:
                memset(source, 0, sizeof(source))
            for plane in range(EMITTER_COUNT):
                self.blend_block(COLORS + plane, region, done, count, source[plane], brush)

    cdef void blend_block(self, int plane, Region region, int done, int count, float* over, Brush brush) noexcept:
        """Blends `count` pixels of the region, after its first `done`."""
        if region.first >= 0:
            blend(count, self.plane[plane] + region.first + done, over, brush)
        else:
            blend_scattered(count, self.plane[plane], region.indices + done, over, brush)


cdef bint may_overlap(Region region, (int, int) extent) noexcept:
    return region.first < extent[1] and (region.first < 0 or extent[0] < region.first + region.count)


cdef hot blend(int count, floats under, const_floats over, Brush brush) noexcept nogil:
    """under = under + opacity * (mode(under, level * over) - under), in a form that is exact at 0 and 1."""
    cdef float level = brush.level, opacity = brush.opacity, kept = 1 - brush.opacity
    cdef int i
    if brush.opacities:
        blend_each(count, under, over, brush.opacities, brush)
    elif brush.blend == OVER:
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


cdef hot blend_each(int count, floats under, const_floats over, const_floats opacities, Brush brush) noexcept nogil:
    """The same, with a further opacity for each pixel."""
    cdef float level = brush.level, opacity
    cdef int i
    if brush.blend == OVER:
        for i in range(count):
            opacity = brush.opacity * opacities[i]
            under[i] = (<float>1 - opacity) * under[i] + opacity * level * over[i]
    elif brush.blend == ADD:
        for i in range(count):
            opacity = brush.opacity * opacities[i]
            under[i] = (<float>1 - opacity) * under[i] + opacity * lower(under[i] + level * over[i], CEILING)
    elif brush.blend == MAX:
        for i in range(count):
            opacity = brush.opacity * opacities[i]
            under[i] = (<float>1 - opacity) * under[i] + opacity * higher(under[i], level * over[i])
    else:
        for i in range(count):
            opacity = brush.opacity * opacities[i]
            under[i] *= <float>1 - opacity + opacity * level * over[i]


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
