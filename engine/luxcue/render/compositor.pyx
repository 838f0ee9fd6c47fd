"""Paints a timeline. Python finds the active clips when they change; each frame in between stays in C."""

cimport cython

from luxcue.effects.channels cimport ChannelKernel
from luxcue.effects.kernel cimport TIME_EPSILON
from luxcue.effects.modulators cimport LiveValues
from luxcue.render.canvas cimport Canvas
from luxcue.render.clip_instance cimport ClipInstance

from luxcue.errors import EffectError

# Frames are rendered ahead, so an action can take time back into a clip that had already ended.
cdef double KEEP_ENDED_S = 1


@cython.final
cdef class Compositor:
    """Every time comes as a pair: `t` in seconds, and `m` in musical time."""

    def __init__(self, timeline, LiveValues live, convert=None, failures=None, kernels=(), in_beats=(), salt=0):
        """`convert(time, to_musical, (t, m))` gives a time on the other clock.

        An effect that fails is added to `failures` and left out. With no `failures`, it raises.
        `kernels` and `in_beats` replace those attributes of some clips. `salt` changes every `auto` seed.
        """
        self.live, self.salt, self.overrides = live, salt, {}
        self.timeline, self.convert, self.failures = timeline, convert, failures
        self.failed = {} if failures is None else failures.messages
        self.kernels, self.in_beats = dict(kernels), dict(in_beats)
        self.reset()

    def reset(self):
        """Forgets the clip instances. Call it when time jumps."""
        self.instances, self.ended = [], []
        self.since, self.until = [0, 0], [0, 0]

    cdef int paint(self, Canvas canvas, double t, double m, double gain, adjustments) except -1:
        """`adjustments` maps some clips to a `ClipAdjustment`, or is None."""
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        cdef bint has_failed
        for instance in self.instances_at(t, m):
            has_failed = len(self.failed) and instance.clip in self.failed
            if has_failed and not isinstance(instance.kernel, ChannelKernel):  # a file is tried again
                instance.kernel = None
                continue
            adjust = adjustments.get(instance.clip) if adjustments is not None else None
            try:
                if instance.paint(canvas, now, gain, adjust) and has_failed:
                    self.failures.remove(instance.clip)
            except EffectError as error:
                self.fail(instance, error)
        return 0

    cdef int fail(self, ClipInstance instance, error) except -1:
        if self.failures is None:
            raise error
        self.failures.add(instance.clip, error)
        return 0

    def paint_from_clear(self, Canvas canvas, double t, double m):
        canvas.clear()
        self.paint(canvas, t, m, 1, None)

    cdef int bound(self, double t, double m, ignored, double* until) except -1:
        """Sets each clock's `until` to the picture's next change, apart from the `ignored` clips, which may be None."""
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        instances = self.instances_at(t, m)
        until[0], until[1] = self.until[0], self.until[1]
        for instance in instances:
            if ignored is None or instance.clip not in ignored:
                instance.bound(now, until)
        return 0

    cdef int mark_covered(self, double t, double m, float* marks, float mark) except -1:
        """Marks the pixels on which an active clip covers what lies beneath. One in a fade of its own does not."""
        cdef ClipInstance instance
        cdef int i
        for instance in self.instances_at(t, m):
            if instance.is_opaque() and instance.opacity(m if instance.placed_by else t) == 1:
                for i in range(instance.region.count):
                    marks[instance.region.indices[i]] = mark
        return 0

    def override(self, clip, dict values):
        """Plays the clip with these parameters from now on."""
        cdef ClipInstance instance
        if self.overrides.get(clip) == values:
            return
        self.overrides[clip] = values
        for instance in self.instances + self.ended:
            if instance.clip is clip:
                instance.override(values)

    def follow_variables(self, double t, double m):
        """Keeps each effect's phase, after a variable has changed. The instances must be from before the change."""
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        for instance in self.instances_at(t, m):
            instance.follow_variables(now)

    def retime(self, clip, in_beats, double factor, double t, double m):
        """Keeps the clip's phase, now that it has this `in_beats` and its period is `factor` times as long."""
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        for instance in self.instances_at(t, m):
            if instance.clip is clip:
                instance.retime(now, instance.placed_by if in_beats is None else in_beats, factor)
        self.in_beats[clip] = in_beats

    def drop_ended(self, double t, double m):
        """Forgets the instances that are over at the present time, so that a later jump back makes new ones."""
        if self.ended:
            painted = self.painted_at(t, m)
            self.ended = [instance for instance in self.ended if instance in painted]

    def painted_at(self, double t, double m):
        """Like `instances_at`, but it changes nothing, so it leaves out clips that have not been painted yet."""
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        return [
            instance for instance in self.instances + self.ended
            if instance.start <= now[instance.placed_by] + TIME_EPSILON < instance.span.end
        ]

    cpdef list instances_at(self, double t, double m):
        """The active clips, from the bottom up."""
        if self.since[0] <= t + TIME_EPSILON < self.until[0] and self.since[1] <= m + TIME_EPSILON < self.until[1]:
            return self.instances
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        spans, since, until = self.timeline.active_clips((t, m))
        known = {instance.span: instance for instance in self.instances + self.ended}
        self.instances = [known.get(span) or self.new_instance(span, musical, t, m) for span, musical in spans]
        self.ended = [
            instance for instance in known.values()
            if (instance.has_own_phase or instance.clip.kernel.has_state)
            and 0 <= now[instance.placed_by] + TIME_EPSILON - instance.span.end < KEEP_ENDED_S
        ]
        self.since, self.until = since, until
        return self.instances

    cdef ClipInstance new_instance(self, span, bint musical, double t, double m):
        clip = span.clip
        in_beats, kernel = self.in_beats.get(clip, clip.in_beats), self.kernels.get(clip, clip.kernel)
        cdef ClipInstance instance = ClipInstance(span, musical, in_beats, kernel, self.live, self.salt)
        if self.convert is not None:
            if instance.paced_by != musical and instance.origin:
                instance.origin = self.convert(instance.origin, not musical, (t, m))
            if instance.reads_other_clock:
                instance.other_start = self.convert(span.start, not musical, (t, m))
        try:
            instance.prepare()
        except EffectError as error:
            self.fail(instance, error)
        if clip in self.overrides:
            instance.override(self.overrides[clip])
        return instance
