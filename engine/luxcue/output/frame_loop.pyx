"""The part of the frame scheduler that runs for every frame."""

from libc.math cimport INFINITY, ceil, floor

from luxcue.effects.kernel cimport TIME_EPSILON

import numpy as np

from luxcue.output.sender import QUEUE_LENGTH

# Rendering needs the GIL, and one busy Python thread withholds it for 5 ms at a time. So frames are rendered
# in batches, each beginning while half of the lead is still queued.
cdef double LEAD_S = 0.06
# Waking, with cold caches, costs a small rig far more than a frame does. So a batch may go further ahead.
cdef double LONG_LEAD_S = 0.25
cdef double LONG_BATCH_S = 0.001  # it stops after this long, because an action has to wait for it
cdef int TIMED_FRAMES = 4  # the places that are kept in a sender's queue for the planner's extra frames
cdef double TIMED_WITHIN_S = 0.001  # an extra frame is left out if a regular one follows within this time


cdef class FrameLoop:
    """The base of `FrameScheduler`. `now` is the runner's time, and `t` is the playback's."""

    cdef readonly object playback, planner
    cdef public object outputs
    cdef readonly object buffer  # for the light of one frame
    cdef readonly long long frames
    cdef public double epoch  # the runner's time at which the playback's is 0
    cdef public double acted_at  # the playback's time of the last change
    cdef public double first_frame  # the playback's time of frame 0
    cdef public double next_frame  # the number of the next frame to render; infinite when there is none
    cdef object clock
    cdef double fps, lead, long_lead

    def __init__(self, playback, planner, outputs, clock):
        model = playback.model
        self.playback, self.planner, self.outputs, self.clock = playback, planner, outputs, clock
        self.buffer, self.fps = np.zeros(model.rig.channel_count, np.float32), model.settings.fps
        cdef double queue_s = (QUEUE_LENGTH - 2 - TIMED_FRAMES) / self.fps
        self.lead = min(LEAD_S, queue_s)
        # A user's effect may show live data, which must not be older than it has to be.
        self.long_lead = self.lead if model.has_users_effects else min(LONG_LEAD_S, queue_s)

    def render_ahead(self, double now):
        """Posts the frames that will soon be due. Returns when to go on, or None if none is left before an event."""
        cdef double t
        cdef bint is_regular
        # Frames whose time has passed are not worth rendering, except for the newest.
        self.next_frame = max(self.next_frame, min(self.frame_at(now - self.epoch), self.last_frame()))
        while (t := self.next_time()) + TIME_EPSILON < <double>self.playback.next_event:
            is_regular = t == self.time_of(self.next_frame)
            if self.epoch + t > now + self.lead and not (is_regular and self.may_render_early(t, now)):
                return self.epoch + t - self.lead / 2
            self.next_frame += is_regular
            self.next_frame = max(self.next_frame, self.frame_from(self.post(t, self.epoch + t)))
        return None

    cdef bint may_render_early(self, double t, double now) except -1:
        """An action discards such frames, and one action often follows another. So the lead grows after each."""
        cdef double lead = min(now - self.epoch - self.acted_at, self.long_lead)
        return self.epoch + t <= now + lead and <double>self.clock() < now + LONG_BATCH_S

    cpdef double post(self, double t, double due) except? -1:
        """Renders a frame and posts it. Returns the time until which no further frame is needed."""
        self.playback.render(t, self.buffer)
        cdef double planned_until = self.planner.advance(t, self.buffer)
        self.outputs.post(due, self.buffer, self.planner.programs)
        self.frames += 1
        return min(planned_until, <double>self.playback.steady_until(t, self.planner.offloaded))

    cdef double next_time(self) except? -1:
        """The time of the next frame to render; infinite when there is none."""
        cdef double regular = self.time_of(self.next_frame) if self.next_frame <= self.last_frame() else INFINITY
        cdef double timed = self.planner.timed_at
        return timed if timed < min(regular, <double>self.playback.ends_at) - TIMED_WITHIN_S else regular

    cpdef double last_frame(self) except? -1:
        return self.frame_from(self.playback.ends_at) - 1

    cdef double frame_from(self, double t) noexcept:
        """The first frame at or after `t`."""
        return ceil((t - self.first_frame - TIME_EPSILON) * self.fps)

    cpdef double frame_at(self, double t) noexcept:
        """The last frame at or before `t`."""
        return floor((t - self.first_frame) * self.fps)

    cpdef double time_of(self, double frame) noexcept:
        return self.first_frame + frame / self.fps
