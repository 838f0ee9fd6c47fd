"""The frame clock: renders each frame a little ahead of its deadline, and posts it to the senders."""

import math

import numpy as np

from luxcue.render.renderer import Light, Renderer
from luxcue.schedule.sender import QUEUE_LENGTH
from luxcue.schedule.stage import Stage
from luxcue.show.score import Score
from luxcue.values.time import NUDGE

# Rendering needs the GIL, and one busy Python thread withholds it for 5 ms at a time. So frames are rendered
# in batches, each beginning while half of the lead is still queued.
_LEAD_S = 0.06


class Conductor:
    """Frame k is due k / fps after `epoch`, however late the frames before it were."""

    def __init__(
        self, score: Score, stage: Stage, epoch: float, *, start: float, duration: float, hold: bool
    ) -> None:
        self.epoch = epoch
        self.frames = 0
        self._renderer = Renderer(score)
        self._stage = stage
        self._fps = score.settings.fps
        self._lead = min(_LEAD_S, (QUEUE_LENGTH - 2) / self._fps)
        self._start = start
        self._length = max(min(duration, score.end - start), 0)
        self._hold = hold
        self._light = np.zeros(score.rig.channel_count, np.float32)
        self._next: float = 0
        """The number of the next frame to render; infinite when there is none."""

    @property
    def ends_at(self) -> float:
        return self.epoch + self._length

    def show_time(self, now: float) -> float:
        return self._start + min(max(now - self.epoch, 0), self._length)

    def step(self, now: float) -> float:
        """Renders what will soon be due. Returns when it next has work."""
        # Frames whose time has passed are not worth rendering, except for the newest.
        self._next = max(self._next, math.floor((now - self.epoch) * self._fps))
        while (offset := self._next / self._fps) < self._length - NUDGE:
            if self.epoch + offset > now + self._lead:
                return self.epoch + offset - self._lead / 2
            self._post(offset)
        if self._length < math.inf and not self._hold:
            self._light.fill(0)
            self._stage.post(self.ends_at, self._light)
        self._next = math.inf
        return math.inf

    def light(self, now: float) -> Light:
        """The light that the show asks for in the frame that is showing."""
        light = np.zeros_like(self._light)
        if now < self.ends_at or self._hold:
            frame = min(math.floor((now - self.epoch + NUDGE) * self._fps), self._last_frame())
            self._renderer.render(self._start + max(frame, 0) / self._fps, light)
        return light

    def _last_frame(self) -> float:
        return self._frame_at(self._length) - 1

    def _post(self, offset: float) -> None:
        t = self._start + offset
        self._renderer.render(t, self._light)
        self._stage.post(self.epoch + offset, self._light)
        self.frames += 1
        self._next = max(self._next + 1, self._frame_at(self._renderer.steady_until(t) - self._start))

    def _frame_at(self, offset: float) -> float:
        """The first frame at or after `offset`."""
        return offset if offset == math.inf else math.ceil((offset - NUDGE) * self._fps)
