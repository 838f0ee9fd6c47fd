"""A clip while it plays."""

from libc.math cimport INFINITY, round

from luxcue.effects.band_levels cimport NAMED_BANDS
from luxcue.effects.channels cimport ChannelKernel
from luxcue.effects.hashing cimport STRIDE_J, scramble, wrapped
from luxcue.effects.kernel cimport Kernel
from luxcue.effects.modulators cimport ClipTime, LiveValues
from luxcue.effects.uniform_kernel cimport UniformKernel
from luxcue.render.canvas cimport OVER, Brush, Canvas, Region
from luxcue.render.clip_parameters cimport ClipParameters
from luxcue.render.staggered cimport FirstPart, StaggeredKernel

from luxcue.errors import EffectError, InputError
from luxcue.model.track import BLENDS


cdef class ClipInstance:
    """One clock gives its start and its end. Its effect and its modulators may each run on the other clock.

    `now` is always a pair: the time in seconds, and the musical time.
    """

    def __init__(self, span, bint musical, in_beats, Kernel kernel, LiveValues live, unsigned int salt):
        """`salt` tells apart the starts of a cue."""
        cdef unsigned int key
        self.span, self.kernel, self.live = span, kernel, live
        self.clip = clip = span.clip
        self.start = self.other_start = span.start
        self.first_start = span.first_start if clip.stagger is None else span.start
        self.origin = self.usual_origin = self.first_start if clip.has_auto_seed else self.start
        self.placed_by, self.paced_by = musical, musical if in_beats is None else in_beats
        self.stretch = 1
        self.indices = clip.target.indices
        self.region = Region(len(self.indices), clip.target.first, &self.indices[0])
        self.blend, self.level = BLENDS.index(clip.blend), clip.level
        self.duration, self.fade_in, self.fade_out = clip.duration, clip.fade_in, clip.fade_out
        if clip.is_random:
            key = scramble(<unsigned int>clip.seed + salt)
            self.seed = scramble(key + wrapped(round(self.first_start * 1000)) * STRIDE_J)
        if clip.stagger is not None:
            self.staggered, self.fade_in, self.fade_out = StaggeredKernel(clip), 0, 0
        modulators, self.reads_audio = clip.all_modulators, clip.reads_audio
        self.reads_other_clock = self.start != 0 and any([(not musical) in each.clocks for each in modulators])

    cdef int prepare(self) except -1:
        """Builds the kernel, if this playing needs its own. It has the variables' present values."""
        cdef ClipTime time = ClipTime([0, 0], [0, 0], self.seed)
        clip = self.clip
        if clip.modulators or clip.level_modulator or clip.has_auto_seed or self.kernel.has_state:
            try:
                self.parameters = ClipParameters(clip, self.kernel, self.live, self.seed)
            except InputError as error:  # a user's function that took the same values when the show was read
                self.kernel = None
                raise EffectError(error.problems[0].message) from error
            self.parameters.apply(&time)
            self.kernel = self.parameters.kernel
        return 0

    @property
    def has_own_phase(self):
        """Whether its times depend on what happened while the show played, and not only on the clip's start."""
        is_converted = self.reads_other_clock or (self.paced_by != self.placed_by and self.usual_origin != 0)
        return is_converted or self.origin != self.usual_origin

    cdef int override(self, dict values) except -1:
        """Takes the values that the `set` action has given."""
        if self.ensure_parameters():
            self.parameters.override(values)
            self.kernel = self.parameters.kernel
        return 0

    cdef int retime(self, const double* now, bint paced_by, double factor) except -1:
        """Keeps the effect's phase, now that it runs on this clock and its period is `factor` times as long."""
        cdef double old = now[self.paced_by] - self.origin, new = old
        if factor != 1 and self.ensure_parameters():
            new = self.parameters.scale_period(old, factor)
            self.kernel = self.parameters.kernel
        self.paced_by = paced_by
        self.go_on_from(now, old, new)
        return 0

    cdef int ensure_parameters(self) except -1:
        """Gives it `parameters` if it has none yet. Returns False if its effect has failed."""
        if self.parameters is None and self.kernel is not None:
            self.parameters = ClipParameters(self.clip, self.kernel, self.live, self.seed)
        return self.kernel is not None

    cdef int follow_variables(self, const double* now) except -1:
        """Keeps the effect's phase, after a variable has changed."""
        cdef ClipTime time = self.clip_time(now)
        cdef double old = self.effect_time(now), new
        if self.parameters is not None and self.kernel is not None:
            if (new := self.parameters.retime(old, &time)) != old:
                self.go_on_from(now, old, new)
        return 0

    cdef void go_on_from(self, const double* now, double old_time, double new_time) noexcept:
        """Changes the effect's time. A stagger's other parts keep their phases too, if all of them have begun."""
        self.origin = now[self.paced_by] - new_time
        if self.staggered is not None and old_time > 0 and new_time > 0:
            if now[self.placed_by] - self.start >= self.staggered.delays[self.staggered.count - 1]:
                self.stretch *= new_time / old_time

    cdef double effect_time(self, const double* now) noexcept:
        return max(now[self.paced_by] - self.origin, 0.0)

    cdef ClipTime clip_time(self, const double* now) noexcept:
        cdef ClipTime time
        time.elapsed[self.placed_by] = max(now[self.placed_by] - self.start, 0.0)
        time.elapsed[not self.placed_by] = max(now[not self.placed_by] - self.other_start, 0.0)
        time.earlier[self.placed_by] = self.start - self.first_start
        time.earlier[not self.placed_by] = self.other_start - self.first_start
        time.seed = self.seed
        return time

    cdef FirstPart first_part(self, const double* now) noexcept:
        cdef FirstPart first
        first.clip, first.placed_by, first.effect_time = self.clip_time(now), self.placed_by, self.effect_time(now)
        first.rates[self.placed_by] = 1
        first.rates[not self.placed_by] = 1 / self.live.tempo_factor if self.placed_by else self.live.tempo_factor
        first.effect_rate = first.rates[self.paced_by] * self.stretch
        return first

    cdef double opacity(self, double now) noexcept:
        cdef double elapsed = max(now - self.start, 0.0), opacity = 1
        if elapsed < self.fade_in:
            opacity = elapsed / self.fade_in
        if self.duration - elapsed < self.fade_out:
            opacity = min(opacity, (self.duration - elapsed) / self.fade_out)
        return opacity

    cdef bint is_opaque(self) noexcept:
        """False for a stream, which may be silent."""
        if self.kernel is None or self.kernel.has_transparency or self.staggered is not None:
            return False
        is_stream = isinstance(self.kernel, ChannelKernel) and (<ChannelKernel>self.kernel).length_s == INFINITY
        return self.blend == OVER and not is_stream

    cdef int paint(self, Canvas canvas, const double* now, double gain, adjust) except -1:
        """Returns whether the effect was run."""
        cdef Brush brush = Brush(self.blend, 0, self.opacity(now[self.placed_by]), NULL)
        cdef double elapsed = self.effect_time(now), own_gain = 1
        cdef ClipTime time
        cdef FirstPart first
        if brush.opacity <= 0 or self.kernel is None:
            return False
        if self.parameters is not None:
            time = self.clip_time(now)
            self.parameters.apply(&time)
            if self.parameters.level is not None:
                gain *= self.parameters.level.read_triple(&time, self.live).x
        if adjust is not None:
            elapsed, own_gain = adjust(elapsed, self.kernel.shape)
        brush.level = self.level * gain * own_gain
        if self.staggered is not None:
            first = self.first_part(now)
            self.staggered.play(<UniformKernel?>self.kernel, self.parameters, &first)
            canvas.paint(self.staggered, self.region, brush)
            return True
        if self.kernel.reads_audio:
            self.kernel.take_spectrum(&self.live.bands.values[NAMED_BANDS])
        self.kernel.advance(elapsed, self.duration)
        if isinstance(self.kernel, ChannelKernel):
            self.paint_runs(canvas, <ChannelKernel>self.kernel, brush)
        else:
            canvas.paint(self.kernel, self.region, brush)
        return True

    cdef void paint_runs(self, Canvas canvas, ChannelKernel kernel, Brush brush) noexcept:
        cdef int start, stop, first
        for start, stop in kernel.runs:
            kernel.run_start, first = start, self.region.first + start if self.region.first >= 0 else -1
            canvas.paint(kernel, Region(stop - start, first, self.region.indices + start), brush)
        kernel.run_start = 0

    cdef int bound(self, const double* now, double* until) except -1:
        """Lowers each clock's `until` to the time of this clip's next change."""
        if self.kernel is None:
            return 0
        cdef double[2] remaining = [0 if self.reads_audio else INFINITY, INFINITY]
        cdef ClipTime time = self.clip_time(now)
        cdef FirstPart first
        cdef double elapsed = time.elapsed[self.placed_by]
        cdef double fading_out = self.duration - self.fade_out if self.fade_out else INFINITY
        cdef bint fading = elapsed < self.fade_in or elapsed >= fading_out
        until[self.placed_by] = min(until[self.placed_by], now[self.placed_by] if fading else self.start + fading_out)
        if self.parameters is not None:
            self.parameters.apply(&time)
        if self.staggered is not None:
            first = self.first_part(now)
            self.staggered.bound(<UniformKernel?>self.kernel, self.parameters, &first, remaining, self.paced_by)
        else:
            steady = self.kernel.steady_until(self.effect_time(now), self.duration)
            until[self.paced_by] = min(until[self.paced_by], self.origin + steady)
            if self.parameters is not None:
                self.parameters.bound(&time, remaining)
        until[0], until[1] = min(until[0], now[0] + remaining[0]), min(until[1], now[1] + remaining[1])
        return 0
