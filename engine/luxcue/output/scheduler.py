"""Decides which frames to render and when, and posts them to the senders."""

import math
from collections.abc import Callable

from luxcue.offload.planner import Planner
from luxcue.output.frame_loop import FrameLoop
from luxcue.output.outputs import Outputs
from luxcue.playback.playback import Change, Playback
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON

_LEAD_AFTER_ACTION_S = 0.002
_DARK_AFTER_S = 0.05  # the delay before an ended show goes dark, so that another can follow with no gap


class FrameScheduler(FrameLoop):
    """Frame k is due k / fps after `epoch`, however late the frames before it were, so the show never drifts.

    Frames are rendered in batches before they are due, and only while the light changes: while it is steady, or
    chips run every moving clip, the scheduler sleeps. An action, or an event such as a step that follows on, gets
    an extra frame at once, which replaces the frames that were rendered ahead. The planner too can ask for an extra
    frame at an exact time, for example to restart a chip's pulse.

    It has no thread. A `Runner` calls `step` at `wake_at`. `now` is the runner's time, and `t` is the playback's.
    """

    def __init__(
        self,
        playback: Playback,
        outputs: Outputs,
        clock: Callable[[], float],
        *,
        hold: bool,
        allow_missing: bool = False,
        continues: "FrameScheduler | None" = None,
    ) -> None:
        """For a reload, `continues` is the scheduler of the old show."""
        super().__init__(playback, Planner(playback, hold=hold), outputs, clock)
        if continues:
            self.planner.continue_from(continues.planner, continues.elapsed(clock()))
        outputs.start(clock(), self.planner, playback.model.clips, allow_missing=allow_missing)
        self.epoch = self.wake_at = max(clock(), outputs.ready_at)
        self._hold = hold
        self._needs_frame = False
        self.delayed_until = -math.inf
        self.before_change: Callable[[FrameScheduler], None] = lambda _: None
        """Called before each frame that shows a change. It may call `delay`."""

    @property
    def ends_at(self) -> float:
        return self.epoch + self.playback.ends_at

    def elapsed(self, now: float) -> float:
        """The playback's time at `now`. It is never before the last action."""
        return max(now - self.epoch, self.acted_at)

    def delay(self, until: float) -> None:
        """Makes the timeline's last start or jump happen at `until`. No change is shown before then.

        Frames then fall on the same positions of the timeline as when it plays from 0, so the light is not up to a
        frame later than the music.
        """
        clock = self.playback.transport.timeline.seconds
        self.epoch, self.delayed_until, self._needs_frame = until - clock.at, until, True
        self.first_frame = (clock.at - clock.value) % (1 / self.playback.model.settings.fps)

    def step(self, now: float) -> None:
        """Renders what will soon be due, and sets `wake_at` to when there is more."""
        playback = self.playback
        if self._needs_frame:
            self._show_change(min(self.elapsed(now), playback.next_event, playback.ends_at), now)
        if self.epoch + playback.next_event <= now:
            t = max(self.elapsed(now), playback.next_event)
            playback.advance(t)
            self._show_change(t, now)
        goes_on_at, event = self.render_ahead(now), self.epoch + playback.next_event
        if goes_on_at is not None:
            self.wake_at = min(goes_on_at, event)
            return
        if self.ends_at < math.inf and not self._hold and event >= self.ends_at:
            dark = playback.model.rig.dark
            self.outputs.post(self.ends_at + _DARK_AFTER_S, dark, bytes(len(self.planner.programs)))
        self.wake_at = event if event < self.ends_at else math.inf

    def act(self, now: float, change: Change, show_by: float = -math.inf) -> float | None:
        """Makes the change, and shows it at once or by `show_by`. Returns its time, or None if the show is over."""
        if now >= self.ends_at:
            return None
        t = self.elapsed(now)
        self.playback.act(t, change)
        if show_by > now:
            self.acted_at, self._needs_frame = t, True
            self.wake_at = min(self.wake_at, show_by)
            return t
        self._show_change(t, now)
        # More actions may follow at once, and each would throw away any frames rendered ahead.
        render_at = min(self.time_of(self.next_frame), self.planner.timed_at) - _LEAD_AFTER_ACTION_S
        self.wake_at = self.epoch + min(render_at, self.playback.next_event, self.playback.ends_at)
        return t

    def follow_devices(self, now: float, lost: list[str]) -> None:
        """Plans again, because an oscillator has been measured, or the `lost` devices may have lost their programs."""
        if now < self.ends_at and (not lost or self.planner.devices.keys() & lost):
            t = self.elapsed(now)
            self.playback.advance(t)
            self.planner.interrupt(t)
            self.planner.forget(lost, t)
            self.planner.set_oscillators(self.outputs.oscillators(), t)
            self._post_at_once(t, now)
            self.wake_at = now

    def post_last_frame(self, now: float) -> None:
        """Posts a frame with programs that the chips can be left running."""
        if self.planner.devices:
            t = min(self.elapsed(now), max(self.time_of(self.last_frame()), self.acted_at))
            self.planner.interrupt(t)
            self.planner.replan(t)
            self.playback.render(t, self.buffer)
            self.planner.advance(t, self.buffer)
            self.planner.leave_running(t)
            self.outputs.post(now, self.buffer, self.planner.programs)

    def resume(self, now: float, outputs: Outputs) -> None:
        """Continues on new outputs for the same rig."""
        outputs.start(now, self.planner, self.playback.model.clips, allow_missing=True)
        self.outputs, self.wake_at = outputs, now
        self._needs_frame = now < self.ends_at

    def _show_change(self, t: float, now: float) -> None:
        self.before_change(self)
        self.planner.interrupt(t)
        self._post_at_once(t, now)

    def _post_at_once(self, t: float, now: float) -> None:
        self.acted_at, self._needs_frame = t, False
        self.post(t, max(min(now, self.epoch + t), self.delayed_until))
        self.next_frame = self.frame_at(t + TIME_EPSILON) + 1

    def light(self, now: float) -> Light:
        """The light that the show asks for in the frame that is showing."""
        light = self.playback.model.rig.dark.copy()
        if now < self.ends_at or self._hold:
            frame = min(self.frame_at(now - self.epoch + TIME_EPSILON), self.last_frame())
            self.playback.render(max(self.time_of(frame), self.acted_at), light)
        return light
