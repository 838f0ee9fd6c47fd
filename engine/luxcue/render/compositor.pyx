"""Paints a timeline. Python finds the active clips when they change; each frame in between stays in C."""

from libc.math cimport INFINITY

from luxcue.effects.channels cimport ChannelKernel
from luxcue.effects.kernel cimport TIME_EPSILON, Kernel
from luxcue.render.canvas cimport OVER, Blend, Brush, Canvas, Region

from luxcue.effects.callback import CallbackKernel
from luxcue.errors import EffectError
from luxcue.model.track import BLENDS

# Frames are rendered ahead, so an action can take time back into a clip that had already ended.
cdef double KEEP_ENDED_S = 1


cdef class Compositor:
    """Every time comes as a pair: `t` in seconds, and `m` in musical time."""

    cdef object timeline, convert, failures
    cdef dict kernels, in_beats, failed
    cdef list instances, ended
    cdef double since[2]
    cdef double until[2]

    def __init__(self, timeline, convert=None, failures=None, kernels=(), in_beats=()):
        """`convert(time, to_musical, (t, m))` gives a time on the other clock.

        An effect that fails is added to `failures` and left out. With no `failures`, it raises.
        `kernels` and `in_beats` replace those attributes of some clips.
        """
        self.timeline, self.convert, self.failures = timeline, convert, failures
        self.failed = {} if failures is None else failures.messages
        self.kernels, self.in_beats = dict(kernels), dict(in_beats)
        self.reset()

    def reset(self):
        """Forgets the clip instances. Call it when time jumps."""
        self.instances, self.ended = [], []
        self.since, self.until = [0, 0], [0, 0]

    cpdef paint(self, Canvas canvas, double t, double m, double gain=1, adjustments=None):
        """`adjustments` maps some clips to a `ClipAdjustment`."""
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        cdef bint has_failed
        for instance in self.instances_at(t, m):
            has_failed = len(self.failed) and instance.clip in self.failed
            if has_failed and not isinstance(instance.kernel, ChannelKernel):  # a file is tried again
                instance.kernel = None
                continue
            adjust = adjustments.get(instance.clip) if adjustments else None
            try:
                if instance.paint(canvas, now, gain, adjust) and has_failed:
                    self.failures.remove(instance.clip)
            except EffectError as error:
                if self.failures is None:
                    raise
                self.failures.add(instance.clip, error)

    def paint_from_clear(self, Canvas canvas, double t, double m, adjustments=None):
        """`paint` on a cleared canvas. Clearing is skipped when the bottom clip will cover every pixel."""
        instances = self.instances_at(t, m)
        cdef ClipInstance bottom = instances[0] if instances else None
        if bottom is None or not bottom.covers(canvas, m if bottom.placed_by else t):
            canvas.clear()
        self.paint(canvas, t, m, 1, adjustments)

    def steady_until(self, double t, double m, ignored=()):
        """The times until which the picture does not change, apart from `ignored` clips."""
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        instances = self.instances_at(t, m)
        cdef double[2] until = [self.until[0], self.until[1]]
        for instance in instances:
            if not ignored or instance.clip not in ignored:
                instance.bound(now, until)
        return until[0], until[1]

    def covering(self, double t, double m):
        """The targets of the active clips that cover what lies beneath."""
        cdef ClipInstance instance
        return [instance.clip.target for instance in self.instances_at(t, m) if instance.is_opaque()]

    cpdef replace(self, clip, Kernel kernel):
        """Plays `kernel` for the clip from now on."""
        cdef ClipInstance instance
        if self.kernels.get(clip) is kernel:
            return
        self.kernels[clip] = kernel
        for instance in self.instances + self.ended:
            if instance.clip is clip:
                instance.kernel = kernel

    def retime(self, clip, in_beats, double factor, double t, double m):
        """Keeps the clip's phase, now that it has this `in_beats` and its period is `factor` times as long."""
        cdef ClipInstance instance
        cdef double[2] now = [t, m]
        for instance in self.instances_at(t, m):
            if instance.clip is clip:
                elapsed = now[instance.paced_by] - instance.origin
                instance.paced_by = instance.placed_by if in_beats is None else in_beats
                instance.origin = now[instance.paced_by] - elapsed * factor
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
            if instance.has_own_phase
            and 0 <= now[instance.placed_by] + TIME_EPSILON - instance.span.end < KEEP_ENDED_S
        ]
        self.since, self.until = since, until
        return self.instances

    cdef ClipInstance new_instance(self, span, bint musical, double t, double m):
        clip = span.clip
        cdef ClipInstance instance = ClipInstance(
            span, musical, self.in_beats.get(clip, clip.in_beats), self.kernels.get(clip, clip.kernel)
        )
        if instance.paced_by != musical and span.start and self.convert is not None:
            instance.origin = self.convert(span.start, instance.paced_by, (t, m))
        return instance


cdef class ClipInstance:
    """A clip while it plays. One clock gives its start and end, and its effect may run on the other clock."""

    cdef readonly object span, clip
    cdef readonly bint placed_by, paced_by  # each is true for the musical clock
    cdef readonly double start
    cdef public double origin  # when the effect's time is 0, on the `paced_by` clock
    cdef Kernel kernel
    cdef const int[::1] indices
    cdef Region region
    cdef Blend blend
    cdef double duration, level, fade_in, fade_out

    def __init__(self, span, bint musical, in_beats, Kernel kernel):
        self.span, self.kernel = span, kernel
        self.clip = clip = span.clip
        self.start = self.origin = span.start
        self.placed_by, self.paced_by = musical, musical if in_beats is None else in_beats
        self.indices = clip.target.indices
        self.region = Region(len(self.indices), clip.target.first, &self.indices[0])
        self.blend, self.level = BLENDS.index(clip.blend), clip.level
        self.duration, self.fade_in, self.fade_out = clip.duration, clip.fade_in, clip.fade_out

    @property
    def has_own_phase(self):
        """Whether `origin` depends on what happened while the show played, and not only on the clip's start."""
        return self.origin != self.start or (self.paced_by != self.placed_by and self.start != 0)

    cdef double opacity(self, double now) noexcept:
        cdef double elapsed = max(now - self.start, 0.0), opacity = 1
        if elapsed < self.fade_in:
            opacity = elapsed / self.fade_in
        if self.duration - elapsed < self.fade_out:
            opacity = min(opacity, (self.duration - elapsed) / self.fade_out)
        return opacity

    cdef bint is_opaque(self) noexcept:
        """False for a stream, which may be silent."""
        is_stream = isinstance(self.kernel, ChannelKernel) and (<ChannelKernel>self.kernel).length_s == INFINITY
        return self.blend == OVER and not is_stream and not self.clip.kernel.has_transparency

    cdef bint covers(self, Canvas canvas, double now) noexcept:
        """False for an effect in Python, a file or a stream, which may paint nothing."""
        if self.kernel is None or isinstance(self.kernel, (CallbackKernel, ChannelKernel)):
            return False
        return self.region.count == canvas.count and self.is_opaque() and self.opacity(now) == 1

    cdef int paint(self, Canvas canvas, const double* now, double gain, adjust) except -1:
        """Returns whether the effect was run."""
        cdef double opacity = self.opacity(now[self.placed_by])
        cdef double elapsed = max(now[self.paced_by] - self.origin, 0.0), own_gain = 1
        cdef Brush brush
        if opacity > 0 and self.kernel is not None:
            if adjust is not None:
                elapsed, own_gain = adjust(elapsed, self.kernel.shape)
            brush = Brush(self.blend, self.level * gain * own_gain, opacity, NULL)
            self.kernel.advance(elapsed, self.duration)
            if isinstance(self.kernel, ChannelKernel):
                self.paint_runs(canvas, <ChannelKernel>self.kernel, brush)
            else:
                canvas.paint(self.kernel, self.region, brush)
            return True
        return False

    cdef void paint_runs(self, Canvas canvas, ChannelKernel kernel, Brush brush) noexcept:
        cdef int start, stop, first
        for start, stop in kernel.runs:
            kernel.run_start, first = start, self.region.first + start if self.region.first >= 0 else -1
            canvas.paint(kernel, Region(stop - start, first, self.region.indices + start), brush)
        kernel.run_start = 0

    cdef void bound(self, const double* now, double* until) noexcept:
        """Lowers each clock's `until` to the time of this clip's next change."""
        if self.kernel is None:
            return
        cdef double elapsed = max(now[self.placed_by] - self.start, 0.0)
        cdef double fading_out = self.duration - self.fade_out if self.fade_out else INFINITY
        cdef bint fading = elapsed < self.fade_in or elapsed >= fading_out
        until[self.placed_by] = min(until[self.placed_by], now[self.placed_by] if fading else self.start + fading_out)
        cdef double steady = self.kernel.steady_until(max(now[self.paced_by] - self.origin, 0.0), self.duration)
        until[self.paced_by] = min(until[self.paced_by], self.origin + steady)
