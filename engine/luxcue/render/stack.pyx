"""Paints a track. Python finds the active clips when they change; each frame in between stays in C."""

from libc.math cimport INFINITY

from luxcue.effects.kernel cimport NUDGE, Kernel
from luxcue.render.canvas cimport Blend, Brush, Canvas, Region

from luxcue.show.clips import BLENDS


cdef class Stack:
    cdef object track
    cdef list voices
    cdef double since, until

    def __init__(self, track):
        self.track = track
        self.since = self.until = 0

    def paint(self, Canvas canvas, double t, retouch=None):
        """`retouch` may give some clips seconds to add to their effect's time, and a gain."""
        cdef _Voice voice
        cdef double shift = 0, gain = 1
        for voice in self.voices_at(t):
            if retouch:
                shift, gain = retouch.get(voice.clip, (0, 1))
            voice.paint(canvas, t, shift, gain)

    def steady_until(self, double t, ignored=()):
        """The time up to which the picture stays as it is at `t`, but for `ignored` clips."""
        cdef _Voice voice
        voices = self.voices_at(t)
        cdef double until = self.until
        for voice in voices:
            if not ignored or voice.clip not in ignored:
                until = min(until, voice.steady_until(t))
        return until

    cdef list voices_at(self, double t):
        if not self.since <= t + NUDGE < self.until:
            spans, since, until = self.track.scene(t)
            self.voices, self.since, self.until = [_Voice(span) for span in spans], since, until
        return self.voices


cdef class _Voice:
    """A clip while it plays."""

    cdef object clip
    cdef Kernel kernel
    cdef const int[::1] indices
    cdef Region region
    cdef Blend blend
    cdef double start, duration, level, fade_in, fade_out

    def __init__(self, span):
        self.clip = clip = span.clip
        self.start = span.start
        self.kernel, self.indices = clip.kernel, clip.target.indices
        self.region = Region(len(self.indices), clip.target.first, &self.indices[0])
        self.blend, self.level = BLENDS.index(clip.blend), clip.level
        self.duration, self.fade_in, self.fade_out = clip.duration, clip.fade_in, clip.fade_out

    cdef int paint(self, Canvas canvas, double t, double shift, double gain) except -1:
        cdef double elapsed = max(t - self.start, 0.0), opacity = 1
        if elapsed < self.fade_in:
            opacity = elapsed / self.fade_in
        if self.duration - elapsed < self.fade_out:
            opacity = min(opacity, (self.duration - elapsed) / self.fade_out)
        if opacity > 0:
            self.kernel.advance(elapsed + shift, self.duration)
            canvas.paint(self.kernel, self.region, Brush(self.blend, self.level * gain, opacity))
        return 0

    cdef double steady_until(self, double t) noexcept:
        cdef double elapsed = max(t - self.start, 0.0)
        cdef double fading_out = self.duration - self.fade_out if self.fade_out else INFINITY
        if elapsed < self.fade_in or elapsed >= fading_out:
            return t
        return self.start + min(self.kernel.steady_until(elapsed, self.duration), fading_out)
