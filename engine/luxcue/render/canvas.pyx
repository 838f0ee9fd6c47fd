"""The frame buffer: a red, a green and a blue value for every pixel of the rig."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memcmp, memset

from luxcue.effects.channels cimport AMBER, BLUE, COOL, EMITTER_COUNT, GREEN, RED, WHITE, ChannelKernel
from luxcue.effects.kernel cimport (
    BLOCK,
    CEILING,
    Kernel,
    address_of,
    blocks_in,
    const_floats,
    floats,
    higher,
    hot,
    lower,
)

import numpy as np

cdef LinearMap IDENTITY = LinearMap([1, 1, 1], [0, 0, 0])
cdef int CACHE_LINE = 16  # in floats


cdef class Canvas:
    """Each colour has its own plane, so that every loop runs over consecutive floats.

    Clearing, dimming, and most blends of one colour are linear maps of the values. So each block of pixels has a
    pending map, and its true values are that map of those in the planes. Such an operation on a whole block changes
    only the map. The `ChannelMapper` applies it on its way to the light.

    A file or a stream gives a value for each emitter, which a fixture must not divide again as it does a colour. So a
    canvas may have six more planes, with the values that such sources gave to r, g, b, w, c and a. The colour planes
    include the first three of these. Other clips paint black there, and fades and masters treat all planes alike.
    """

    def __init__(self, int count, (int, int) emitter_extent=(0, 0)):
        """`emitter_extent` has the first pixel that needs emitter planes, and one past the last."""
        self.count, self.emitter_extent = count, emitter_extent
        self.plane_count = MOST_PLANES if emitter_extent[1] else COLORS
        self.array = aligned_planes(self.plane_count, count)
        for plane in range(self.plane_count):
            self.plane[plane] = <float*>address_of(self.array[plane])
        self.pending = <LinearMap*>PyMem_Malloc(blocks_in(count) * sizeof(LinearMap))
        if not self.pending:
            raise MemoryError
        self.clear()

    def __dealloc__(self):
        PyMem_Free(self.pending)

    @property
    def planes(self):
        """The values, which can be read and written until the canvas is next painted or cleared."""
        self.apply_pending(0, self.count)
        return self.array[:, :self.count]

    def blank_copy(self):
        return Canvas(self.count, self.emitter_extent)

    cpdef void clear(self) noexcept:
        memset(self.pending, 0, blocks_in(self.count) * sizeof(LinearMap))
        for plane in range(COLORS, self.plane_count):
            memset(self.plane[plane], 0, sizeof(float) * self.count)

    cdef void dim(self, float factor) noexcept:
        cdef LinearMap linear = LinearMap([factor, factor, factor], [0, 0, 0])
        self.transform(0, self.count, &linear)
        for plane in range(COLORS, self.plane_count):
            map_values(self.count, self.plane[plane], factor, 0)

    cdef void transform(self, int first, int stop, const LinearMap* linear) noexcept:
        """Applies `linear` to the colour planes. For a whole block, that only changes its pending map."""
        cdef LinearMap* pending
        cdef int block, color, end
        while first < stop:
            block, end = first // BLOCK, min(end_of_block(first), stop)
            if self.has_whole_block(block, first, stop):
                pending = self.pending + block
                for color in range(COLORS):
                    pending.slope[color] *= linear.slope[color]
                    pending.offset[color] = linear.slope[color] * pending.offset[color] + linear.offset[color]
            else:
                self.apply_pending(first, end)
                for color in range(COLORS):
                    map_values(end - first, self.plane[color] + first, linear.slope[color], linear.offset[color])
            first = end

    cdef void apply_pending(self, int first, int stop) noexcept:
        """Call this before you read or change these pixels in the planes."""
        cdef LinearMap* pending
        cdef int block, color, count
        for block in range(first // BLOCK, blocks_in(stop)):
            pending, count = self.pending + block, min(BLOCK, self.count - block * BLOCK)
            if memcmp(pending, &IDENTITY, sizeof(LinearMap)):
                for color in range(COLORS):
                    map_values(count, self.plane[color] + block * BLOCK, pending.slope[color], pending.offset[color])
                pending[0] = IDENTITY

    cdef void prepare_to_replace(self, int first, int stop) noexcept:
        """Like `apply_pending`, if these pixels will all be written and not read."""
        cdef int block
        for block in range(first // BLOCK, blocks_in(stop)):
            if self.has_whole_block(block, first, stop):
                self.pending[block] = IDENTITY
        self.apply_pending(first, stop)

    cdef int end_of_one_color(self, int first, int stop) noexcept:
        """Up to where the pixels from `first` are known to have one colour, which is their pending map's offset."""
        cdef const LinearMap* pending = self.pending + first // BLOCK
        if pending.slope[RED] or pending.slope[GREEN] or pending.slope[BLUE]:
            return first
        while first < stop and not memcmp(self.pending + first // BLOCK, pending, sizeof(LinearMap)):
            first = end_of_block(first)
        return min(first, stop)

    cdef bint has_whole_block(self, int block, int first, int stop) noexcept:
        return first <= block * BLOCK and min((block + 1) * BLOCK, self.count) <= stop

    cdef void paint(self, Kernel kernel, Region region, Brush brush) noexcept:
        cdef aligned_float source[3][BLOCK]
        cdef float opacities[BLOCK]
        cdef bint replaces = brush.blend == OVER and brush.level == 1 and brush.opacity == 1
        cdef bint ignores_black = brush.blend == ADD or brush.blend == MAX
        cdef int block, done, count, at, color
        if region.first < 0:
            self.apply_pending(0, self.count)
        if self.plane_count > COLORS and may_overlap(region, self.emitter_extent):
            self.paint_with_emitters(kernel, region, brush)
            return
        if kernel.has_transparency:
            brush.opacities, replaces = opacities, False
        elif kernel.is_uniform and region.first >= 0 and not ignores_black:
            self.paint_color(kernel, region, brush)
            return
        if replaces and region.first >= 0:
            self.prepare_to_replace(region.first, region.first + region.count)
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
            if region.first >= 0:
                self.apply_pending(at, at + count)
            for color in range(3):
                self.blend_block(color, region, done, count, source[color], brush)

    cdef void paint_color(self, Kernel kernel, Region region, Brush brush) noexcept:
        """With a constant source value, the `over` and `multiply` modes are both linear maps."""
        cdef float over[COLORS]
        cdef float share, kept = <float>1 - brush.opacity
        cdef LinearMap linear
        cdef int color
        kernel.paint(0, 1, over + RED, over + GREEN, over + BLUE)
        for color in range(COLORS):
            share = brush.opacity * brush.level * over[color]
            linear.slope[color] = kept if brush.blend == OVER else kept + share
            linear.offset[color] = share if brush.blend == OVER else 0
        self.transform(region.first, region.first + region.count, &linear)

    cdef void paint_with_emitters(self, Kernel kernel, Region region, Brush brush) noexcept:
        cdef float source[EMITTER_COUNT][BLOCK]
        cdef float opacities[BLOCK]
        cdef bint has_emitters = isinstance(kernel, ChannelKernel) and brush.blend != MULTIPLY
        cdef int block, done, count, plane, i
        if region.first >= 0:
            self.apply_pending(region.first, region.first + region.count)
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
        """Blends `count` pixels of the region, after its first `done`. They must have no pending map."""
        if region.first >= 0:
            blend(count, self.plane[plane] + region.first + done, over, brush)
        else:
            blend_scattered(count, self.plane[plane], region.indices + done, over, brush)


cdef aligned_planes(int plane_count, int count):
    """Each begins a cache line, so that no vector lies across two."""
    cdef int stride = (count // CACHE_LINE + 1) * CACHE_LINE
    memory = np.zeros(plane_count * stride + CACHE_LINE, np.float32)
    cdef int start = -(<size_t>address_of(memory) // sizeof(float)) % CACHE_LINE
    return memory[start:start + plane_count * stride].reshape(plane_count, stride)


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


cdef hot map_values(int count, floats values, float slope, float offset) noexcept nogil:
    cdef int i
    for i in range(count):
        values[i] = slope * values[i] + offset


cdef void blend_scattered(int count, float* plane, const int* indices, float* over, Brush brush) noexcept nogil:
    cdef float under[BLOCK]
    cdef int i
    for i in range(count):
        under[i] = plane[indices[i]]
    blend(count, under, over, brush)
    for i in range(count):
        plane[indices[i]] = under[i]
