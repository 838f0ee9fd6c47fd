"""What running cues and lists do in each frame.

Each painter is the base of a Python class, which does the actions and keeps the painter's fields up to date.
`steady_until` gives the time until which the light does not change, apart from that of the `ignored` clips.
"""

cimport cython
from libc.math cimport INFINITY

from luxcue.effects.kernel cimport TIME_EPSILON, higher
from luxcue.playback.clocks cimport ClockPair
from luxcue.playback.transition cimport Transition
from luxcue.render.canvas cimport Canvas
from luxcue.render.compositor cimport Compositor
from luxcue.render.mixing cimport Extent, copy, crossfade, crossfade_each

import numpy as np

cdef enum:
    OUT_OF_DATE = -1


@cython.final
cdef class CueFrame:
    """What all the cues share in one frame."""

    def __init__(self, Canvas canvas):
        self.canvas, self.beneath, self.before = canvas, canvas.blank_copy(), canvas.blank_copy()
        self.scratch = np.empty((2, canvas.count), np.float32)

    cdef void move_to(self, double now, ClockPair clocks, list order) noexcept:
        self.now, self.clocks, self.order = now, clocks, order
        self.seconds, self.musical = clocks.seconds.read(now), clocks.musical.read(now)


cdef class OverridesBase:
    """The base of `Overrides`. With these fields, a frame asks for the parameters only if they may have changed."""

    cdef public Transition level
    cdef public double fades_end  # of the parameters
    cdef public long long revision  # goes up whenever a parameter is set


cdef class InstancePainter:
    """The base of `CueInstance`."""

    cdef readonly object cue
    cdef readonly OverridesBase overrides
    cdef readonly Compositor compositor
    cdef public double level
    cdef public (double, double) origin  # what the cues' clocks read when it began
    cdef double cue_level
    cdef Extent extent
    cdef long long revision  # of the overrides that the compositor has

    def __init__(self, cue, OverridesBase overrides not None, Compositor compositor not None, origin, double level):
        self.cue, self.cue_level, self.extent = cue, cue.level, cue.extent
        self.overrides, self.compositor, self.origin, self.level = overrides, compositor, origin, level

    cdef int paint(self, CueFrame frame, adjustments) except -1:
        cdef bint is_fading = frame.now + TIME_EPSILON < self.overrides.fades_end
        if is_fading or self.revision != self.overrides.revision:
            self.overrides.update_compositor(self.compositor, frame.now)
            self.revision = OUT_OF_DATE if is_fading else self.overrides.revision
        cdef double gain = self.overrides.level.read(frame.now) * self.level * self.cue_level
        cdef double t = frame.seconds - self.origin[0], m = frame.musical - self.origin[1]
        return self.compositor.paint(frame.canvas, t, m, gain, adjustments)

    cdef double steady_until(self, CueFrame frame, ignored) except? -1:
        if frame.now + TIME_EPSILON < self.overrides.fades_end or self.overrides.level.is_moving(frame.now):
            return frame.now
        cdef double[2] until
        self.compositor.bound(frame.seconds - self.origin[0], frame.musical - self.origin[1], ignored, until)
        return frame.clocks.first(until[0] + self.origin[0], until[1] + self.origin[1])


cdef class CopyPainter:
    """The base of `CueCopy`."""

    cdef readonly InstancePainter instance
    cdef public Transition opacity

    def __init__(self, InstancePainter instance not None, Transition opacity not None):
        self.instance, self.opacity = instance, opacity

    cdef double steady_until(self, CueFrame frame, ignored) except? -1:
        if not self.opacity.is_moving(frame.seconds):
            return self.instance.steady_until(frame, ignored) if self.opacity.new == 1 else INFINITY
        if not frame.clocks.seconds.rate:
            return self.instance.steady_until(frame, ignored)
        for clip in self.instance.cue.clips:
            if ignored is None or clip not in ignored:
                return frame.now
        return frame.clocks.seconds.when(self.opacity.end)


cdef class StackPainter:
    """Paints what has one place in the cue stack."""

    cdef int paint(self, CueFrame frame, adjustments) except -1:
        raise NotImplementedError

    cdef double steady_until(self, CueFrame frame, ignored) except? -1:
        raise NotImplementedError


cdef class CuePainter(StackPainter):
    """The base of `RunningCue`."""

    cdef public list copies  # the newest is the last
    cdef public set crossfades_with  # cues that faded in while this one faded out, or the reverse

    def __init__(self):
        self.copies, self.crossfades_with = [], set()

    cdef int paint(self, CueFrame frame, adjustments) except -1:
        cdef CopyPainter each
        cdef double opacity
        for each in self.copies:
            opacity = each.opacity.read(frame.seconds)
            if opacity == 1:
                each.instance.paint(frame, adjustments)
            elif opacity > 0:
                copy(frame.beneath, frame.canvas, each.instance.extent)
                each.instance.paint(frame, adjustments)
                self.fade(frame, each, opacity)
        return 0

    cdef int fade(self, CueFrame frame, CopyPainter painted, float opacity) except -1:
        """Where a cue that it crossfades with covers it at opacity b, its own opacity is divided by 1 - b."""
        cdef Extent extent = painted.instance.extent
        cdef float* shares = &frame.scratch[0, 0]
        cdef int pixel
        cdef list covering = self.covering(frame) if self.crossfades_with and painted is newest(self) else None
        if not covering:
            crossfade(frame.canvas, frame.beneath, extent, opacity, opacity)
            return 0
        find_uncovered(frame, covering, extent, shares)
        for pixel in range(extent[0], extent[1]):
            shares[pixel] = opacity / higher(shares[pixel], higher(opacity, 1e-9))
        crossfade_each(frame.canvas, frame.beneath, extent, shares)
        return 0

    cdef list covering(self, CueFrame frame):
        """The newest copies of the cues above this one that it is in a crossfade with."""
        cdef CopyPainter other
        covering = []
        for above in frame.order[frame.order.index(self) + 1:]:
            if isinstance(above, CuePainter):
                other = newest(above)
                if other.instance.cue in self.crossfades_with and other.opacity.is_moving(frame.seconds):
                    covering.append(other)
        return covering

    cdef double steady_until(self, CueFrame frame, ignored) except? -1:
        cdef CopyPainter each
        cdef double until = INFINITY
        for each in reversed(self.copies):
            until = min(until, each.steady_until(frame, ignored))
            if until <= frame.now + TIME_EPSILON:
                break
        return until


cdef CopyPainter newest(CuePainter cue):
    return cue.copies[len(cue.copies) - 1]


cdef int find_uncovered(CueFrame frame, list covering, Extent extent, float* uncovered) except -1:
    """The share of each pixel that shows through all the `covering` copies."""
    cdef float* through_one = &frame.scratch[1, 0]
    cdef CopyPainter each
    cdef int pixel
    for pixel in range(extent[0], extent[1]):
        uncovered[pixel] = 1
    for each in covering:
        for pixel in range(extent[0], extent[1]):
            through_one[pixel] = 1
        t, m = frame.seconds - each.instance.origin[0], frame.musical - each.instance.origin[1]
        each.instance.compositor.mark_covered(t, m, through_one, 1 - each.opacity.read(frame.seconds))
        for pixel in range(extent[0], extent[1]):
            uncovered[pixel] *= through_one[pixel]
    return 0


@cython.final
cdef class Crossfade:
    """From the mix of all of a list's earlier crossfades to one cue, or to nothing if `instance` is None."""

    cdef readonly InstancePainter instance
    cdef readonly Transition up, down

    def __init__(self, InstancePainter instance, Transition up not None, Transition down not None):
        self.instance, self.up, self.down = instance, up, down

    def stopped(self, double time):
        return Crossfade(self.instance, Transition.steady(self.up.read(time)), Transition.steady(self.down.read(time)))

    cdef int paint(self, CueFrame frame, adjustments) except -1:
        return 0 if self.instance is None else self.instance.paint(frame, adjustments)


cdef class ListPainter(StackPainter):
    """The base of `RunningList`."""

    cdef public list fades

    def __init__(self):
        self.fades = [Crossfade(None, Transition.steady(1), Transition.steady(1))]

    cpdef list unfinished(self, double time):
        """Once the last crossfade is done, the earlier ones no longer show."""
        cdef Crossfade last = self.fades[len(self.fades) - 1]
        return [last] if last.up.read(time) == last.down.read(time) == 1 else self.fades

    cdef int paint(self, CueFrame frame, adjustments) except -1:
        cdef list fades = self.unfinished(frame.seconds)
        cdef Crossfade fade = fades[0]
        if len(fades) == 1:
            return fade.paint(frame, adjustments)
        cdef Extent extent = joint_extent(fades)
        copy(frame.beneath, frame.canvas, extent)
        fade.paint(frame, adjustments)
        for fade in fades[1:]:
            copy(frame.before, frame.canvas, extent)
            copy(frame.canvas, frame.beneath, extent)
            fade.paint(frame, adjustments)
            crossfade(frame.canvas, frame.before, extent, fade.up.read(frame.seconds), fade.down.read(frame.seconds))
        return 0

    cdef double steady_until(self, CueFrame frame, ignored) except? -1:
        cdef list fades = self.unfinished(frame.seconds)
        cdef double until = INFINITY
        cdef Crossfade fade
        if len(fades) > 1 and frame.clocks.seconds.rate:
            return frame.now
        for fade in fades:
            if fade.instance is not None:
                until = min(until, fade.instance.steady_until(frame, ignored))
        return until


cdef Extent joint_extent(list fades) noexcept:
    cdef Crossfade fade
    cdef int first = 0, stop = 0
    for fade in fades:
        if fade.instance is not None:
            first = min(first, fade.instance.extent[0]) if stop else fade.instance.extent[0]
            stop = max(stop, fade.instance.extent[1])
    return first, stop
