"""What a playback does in each frame."""

from libc.math cimport INFINITY

from luxcue.effects.kernel cimport TIME_EPSILON
from luxcue.effects.modulators cimport LiveValues
from luxcue.playback.clocks cimport ClockPair
from luxcue.playback.cue_painters cimport CueFrame, StackPainter
from luxcue.playback.transition cimport Transition
from luxcue.render.canvas cimport Canvas
from luxcue.render.compositor cimport Compositor
from luxcue.render.mixing cimport dim_pixels

from luxcue.render.renderer import canvas_for


cdef class TargetMaster:
    cdef readonly object target
    cdef readonly Transition level

    def __init__(self, target, Transition level not None):
        self.target, self.level = target, level


cdef class MastersPainter:
    """The base of `Masters`, which does the actions and keeps these fields up to date."""

    cdef public bint blackout
    cdef public Transition grand
    cdef public dict targets  # a `TargetMaster` by its target's parts
    cdef object lights

    def __init__(self, layout):
        self.grand, self.targets, self.lights = Transition.steady(1), {}, layout.lights

    cdef int paint(self, Canvas canvas, double now) except -1:
        cdef TargetMaster master
        cdef double level
        for master in self.targets.values():
            if (level := master.level.read(now)) < 1:
                dim_pixels(canvas, master.target.lights, level)
        if (level := 0 if self.blackout else self.grand.read(now)) < 1:
            if self.lights is None:
                canvas.dim(level)
            else:
                dim_pixels(canvas, self.lights, level)
        return 0

    cdef bint is_moving(self, double now) except -1:
        cdef TargetMaster master
        for master in self.targets.values():
            if master.level.is_moving(now):
                return True
        return self.grand.is_moving(now)


cdef class FramePainter:
    """Paints the timeline, the running cues and lists, the `overlays`, and then the masters."""

    cdef public list overlays  # those that have any pixel, from the bottom up
    cdef object model, transport, cue_stack, mapper
    cdef LiveValues variables
    cdef Compositor timeline
    cdef MastersPainter masters
    cdef CueFrame frame

    def __init__(self, context, Compositor timeline not None, cue_stack, MastersPainter masters not None, mapper):
        self.model, self.transport, self.variables = context.model, context.transport, context.variables
        self.timeline, self.cue_stack, self.masters, self.mapper = timeline, cue_stack, masters, mapper
        self.frame, self.overlays = CueFrame(canvas_for(self.model)), []

    def render(self, double now, out, adjustments):
        cdef ClockPair clocks = self.transport.timeline
        cdef Canvas canvas = self.frame.canvas
        cdef double position = clocks.seconds.read(now)
        cdef StackPainter running
        if self.variables.values:
            self.variables.move_to(now)
        if self.variables.bands.row_count:
            self.variables.bands.move_to(self.model.within_pass(position + TIME_EPSILON))
        canvas.clear()
        self.timeline.paint(canvas, position, clocks.musical.read(now), 1, adjustments)
        self.frame.move_to(now, self.transport.cues, self.cue_stack.order)
        for running in self.frame.order:
            running.paint(self.frame, adjustments)
        for overlay in self.overlays:
            overlay.paint(canvas, now)
        self.masters.paint(canvas, now)
        self.mapper.write(canvas, out)

    def steady_until(self, double now, ignored):
        cdef ClockPair clocks = self.transport.timeline
        cdef double until = self.variables.steady_until(now) if self.variables.values else INFINITY
        cdef StackPainter running
        cdef double[2] times
        ignored = ignored or None  # None is quicker to test for
        self.timeline.bound(clocks.seconds.read(now), clocks.musical.read(now), ignored, times)
        until = min(until, clocks.first(times[0], times[1]), now if self.masters.is_moving(now) else INFINITY)
        for overlay in self.overlays:
            until = min(until, <double>overlay.steady_until(now))
        self.frame.move_to(now, self.transport.cues, self.cue_stack.order)
        for running in self.frame.order:
            if until <= now:
                break
            until = min(until, running.steady_until(self.frame, ignored))
        return until
