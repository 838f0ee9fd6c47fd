"""Paints a timeline. Python finds the active clips when they change; each frame in between stays in C."""

from libc.math cimport INFINITY

from luxcue.effects.channels cimport ChannelKernel
from luxcue.effects.kernel cimport TIME_EPSILON, Kernel
from luxcue.render.canvas cimport OVER, Blend, Brush, Canvas, Region

from luxcue.effects.callback import CallbackKernel
from luxcue.errors import EffectError
from luxcue.loader.clips import BLENDS


cdef class Compositor:
    """Every time comes as a pair: `t` in seconds, and `m` in musical time."""

    cdef object timeline, convert, on_failure
    cdef dict kernels
    cdef list instances
    cdef double since[2]
    cdef double until[2]

    def __init__(self, timeline, convert=None, on_failure=None, kernels=()):
        """`convert(time, to_musical)` gives a time on the other clock.

        `on_failure(clip, error)` is told of an effect that fails, which is then left out. Without it, that raises.
        `kernels` are played in place of some clips' own.
        """
        self.timeline, self.convert, self.on_failure = timeline, convert, on_failure
        self.kernels, self.instances = dict(kernels), []

    cpdef paint(self, Canvas canvas, double t, double m, double gain=1, adjustments=None):
        """`adjustments` may give some clips seconds to add to their effect's time, and a gain of their own."""
        cdef _ClipInstance instance
        cdef double shift = 0, own_gain = 1
        cdef double[2] now = [t, m]
        for instance in self.instances_at(t, m):
            if adjustments:
                shift, own_gain = adjustments.get(instance.clip, (0, 1))
            try:
                instance.paint(canvas, now, shift, gain * own_gain)
            except EffectError as error:
                if self.on_failure is None:
                    raise
                self.replace(instance.clip, None)
                self.on_failure(instance.clip, error)

    def paint_from_clear(self, Canvas canvas, double t, double m, adjustments=None):
        """`paint` on a cleared canvas. The clearing is spared when the bottom clip will cover it all."""
        instances = self.instances_at(t, m)
        if not (instances and (<_ClipInstance>instances[0]).covers(canvas, m if (<_ClipInstance>instances[0]).placed_by else t)):
            canvas.clear()
        self.paint(canvas, t, m, 1, adjustments)

    def steady_until(self, double t, double m, ignored=()):
        """The times up to which the picture stays as it is, but for `ignored` clips."""
        cdef _ClipInstance instance
        cdef double[2] now = [t, m]
        instances = self.instances_at(t, m)
        cdef double[2] until = [self.until[0], self.until[1]]
        for instance in instances:
            if not ignored or instance.clip not in ignored:
                instance.bound(now, until)
        return until[0], until[1]

    def covering(self, double t, double m):
        """The targets of the active clips that cover what lies beneath."""
        return [(<_ClipInstance>instance).clip.target for instance in self.instances_at(t, m) if (<_ClipInstance>instance).is_opaque()]

    cpdef replace(self, clip, Kernel kernel):
        """Plays `kernel` for the clip from now on; nothing, if it is None."""
        cdef _ClipInstance instance
        self.kernels[clip] = kernel
        for instance in self.instances:
            if instance.clip is clip:
                instance.kernel = kernel

    def stretch(self, clip, double factor, double t, double m):
        """Keeps the clip's phase, now that its period is `factor` times as long."""
        cdef _ClipInstance instance
        for instance in self.instances_at(t, m):
            if instance.clip is clip:
                now = m if instance.paced_by else t
                instance.origin = now - (now - instance.origin) * factor

    cdef list instances_at(self, double t, double m):
        if self.since[0] <= t + TIME_EPSILON < self.until[0] and self.since[1] <= m + TIME_EPSILON < self.until[1]:
            return self.instances
        spans, since, until = self.timeline.active_clips((t, m))
        playing = {(<_ClipInstance>instance).span: instance for instance in self.instances}
        self.instances = [playing.get(span) or self.new_instance(span, musical) for span, musical in spans]
        self.since, self.until = since, until
        return self.instances

    cdef _ClipInstance new_instance(self, span, bint musical):
        cdef _ClipInstance instance = _ClipInstance(span, musical, self.kernels.get(span.clip, span.clip.kernel))
        if instance.paced_by != musical and span.start and self.convert is not None:
            instance.origin = self.convert(span.start, instance.paced_by)
        return instance


cdef class _ClipInstance:
    """A clip while it plays. One clock places it, and its effect's time may run on the other."""

    cdef object span, clip
    cdef Kernel kernel
    cdef const int[::1] indices
    cdef Region region
    cdef Blend blend
    cdef bint placed_by, paced_by
    cdef double start, origin, duration, level, fade_in, fade_out

    def __init__(self, span, bint musical, Kernel kernel):
        self.span, self.kernel = span, kernel
        self.clip = clip = span.clip
        self.start = self.origin = span.start
        self.placed_by, self.paced_by = musical, musical if clip.in_beats is None else clip.in_beats
        self.indices = clip.target.indices
        self.region = Region(len(self.indices), clip.target.first, &self.indices[0])
        self.blend, self.level = BLENDS.index(clip.blend), clip.level
        self.duration, self.fade_in, self.fade_out = clip.duration, clip.fade_in, clip.fade_out

    cdef double opacity(self, double now) noexcept:
        cdef double elapsed = max(now - self.start, 0.0), opacity = 1
        if elapsed < self.fade_in:
            opacity = elapsed / self.fade_in
        if self.duration - elapsed < self.fade_out:
            opacity = min(opacity, (self.duration - elapsed) / self.fade_out)
        return opacity

    cdef bint is_opaque(self) noexcept:
        """Never for a stream, which may be silent."""
        is_stream = isinstance(self.kernel, ChannelKernel) and (<ChannelKernel>self.kernel).length_s == INFINITY
        return self.blend == OVER and not is_stream

    cdef bint covers(self, Canvas canvas, double now) noexcept:
        """Never for an effect in Python, a file or a stream, which may paint nothing."""
        if self.kernel is None or isinstance(self.kernel, (CallbackKernel, ChannelKernel)):
            return False
        return self.region.count == canvas.count and self.blend == OVER and self.opacity(now) == 1

    cdef int paint(self, Canvas canvas, const double* now, double shift, double gain) except -1:
        cdef double opacity = self.opacity(now[self.placed_by])
        cdef Brush brush = Brush(self.blend, self.level * gain, opacity)
        if opacity > 0 and self.kernel is not None:
            self.kernel.advance(max(now[self.paced_by] - self.origin, 0.0) + shift, self.duration)
            if isinstance(self.kernel, ChannelKernel):
                self.paint_runs(canvas, <ChannelKernel>self.kernel, brush)
            else:
                canvas.paint(self.kernel, self.region, brush)
        return 0

    cdef void paint_runs(self, Canvas canvas, ChannelKernel kernel, Brush brush) noexcept:
        cdef int start, stop, first
        for start, stop in kernel.runs:
            kernel.run_start, first = start, self.region.first + start if self.region.first >= 0 else -1
            canvas.paint(kernel, Region(stop - start, first, self.region.indices + start), brush)
        kernel.run_start = 0

    cdef void bound(self, const double* now, double* until) noexcept:
        """Brings each clock's `until` down to this voice's next change."""
        if self.kernel is None:
            return
        cdef double elapsed = max(now[self.placed_by] - self.start, 0.0)
        cdef double fading_out = self.duration - self.fade_out if self.fade_out else INFINITY
        cdef bint fading = elapsed < self.fade_in or elapsed >= fading_out
        until[self.placed_by] = min(until[self.placed_by], now[self.placed_by] if fading else self.start + fading_out)
        cdef double steady = self.kernel.steady_until(max(now[self.paced_by] - self.origin, 0.0), self.duration)
        until[self.paced_by] = min(until[self.paced_by], self.origin + steady)
