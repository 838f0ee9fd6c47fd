"""Keeps the sound and the light in step."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from luxcue.model.show import ShowModel
from luxcue.output.audio.feeder import AudioFeeder
from luxcue.output.audio.feeder_thread import FeederThread
from luxcue.output.audio.schedule import JUMP_S, AudioSchedule, AudioSpan
from luxcue.output.runner import Runner
from luxcue.output.scheduler import FrameScheduler
from luxcue.playback.clocks import LinearClock

_IN_STEP_S = 0.001
_SLEW_STEP_S = 0.002  # ten times a second, so the light runs 2% fast or slow, at most


class _NextShow(NamedTuple):
    model: ShowModel
    position: float


class AudioOutput:
    """Turns the timeline's clock into a schedule for the feeder, and moves the light to where the sound is.

    - The sound device's clock drifts against the runner's. The light is slewed to follow it.
    - A device needs about a tenth of a second to play something new. So when the show starts, seeks or resumes, the
      light is delayed for that long, and none of the song is lost.
    - The next show's song is mixed before that show is loaded. Its light then starts from where the song has got to.

    If another machine gives the time, the light is neither slewed nor delayed, and the sound follows it.
    """

    def __init__(self, runner: Runner, slew: Callable[[float], None] | None) -> None:
        """Without `slew`, the sound device does not lead."""
        self._runner, self._slew = runner, slew
        self._is_slewing = False
        self._feeder = AudioFeeder(runner.now, self._on_lag if slew else None)
        self._thread = FeederThread(self._feeder, runner.fail)
        # The frame lock guards what follows.
        self._scheduler: FrameScheduler | None = None
        self._timing: object = None
        self._epoch = self._playback_began = 0.0
        """When sound time is 0, on the runner's clock; and the sound time at which the playback's time is 0."""
        self._span = AudioSpan(-math.inf)
        self._end = math.inf
        """The span and the end of the show that plays, in sound time."""
        self._next: _NextShow | None = None
        self._next_start = math.inf

    @property
    def faults(self) -> dict[str, str]:
        return self._feeder.faults

    def open_device_for(self, model: ShowModel) -> None:
        """Opens the show's device, and waits for it to start."""
        if model.soundtrack:
            self._feeder.wanted = model.soundtrack
            self._thread.wake()
            self._thread.wait_for_device()

    def keep_device_for(self, model: ShowModel) -> None:
        """Closes the device, unless this show or the next needs it."""
        self._feeder.wanted = model.soundtrack or (self._next and self._next.model.soundtrack)
        self._thread.wake()

    def close(self) -> None:
        """Fades the sound out. If the show has ended, the song first plays to that end."""
        now, soonest = self._runner.now(), self._feeder.soonest()
        if self._scheduler is None or now < self._scheduler.ends_at:
            self._end = now - self._epoch
        self._next = None
        self._publish(self._feeder.schedule)
        self._thread.close(0 if soonest is None else max(soonest, self._epoch + self._end + JUMP_S) - now)

    def set_next_show(self, scheduler: FrameScheduler, model: ShowModel, position: float) -> None:
        """Says which show will be loaded when this one ends. Call this under the frame lock."""
        self.follow_timeline(scheduler)
        playing = scheduler.playback.model
        own, coming = playing.soundtrack, model.soundtrack
        if coming and (own is None or own.device == coming.device):
            self._next = _NextShow(model, position)
            self._next_start = self._start_after(self._end)
            self.keep_device_for(playing)
            self._publish(self._feeder.schedule)

    def follow_timeline(self, scheduler: FrameScheduler) -> None:
        """Call this under the frame lock, for a new scheduler, and before a frame that shows a change."""
        if _timing_of(scheduler) == self._timing:
            return
        if scheduler is self._scheduler:
            self._epoch = scheduler.epoch - self._playback_began  # it differs after a slew
        if not self._join_next(scheduler):
            self._delay_for_sound(scheduler)
        self._scheduler, self._timing = scheduler, _timing_of(scheduler)
        self._playback_began = scheduler.epoch - self._epoch
        self._span = self._span_of(scheduler)
        self._set_end(self._sound_time(scheduler, scheduler.playback.ends_at))
        schedule = self._feeder.schedule.without_past(self._runner.now())
        self._publish(schedule.then(self._span))

    def _join_next(self, scheduler: FrameScheduler) -> bool:
        """If this is the show that `set_next_show` named, starts its light where its song is, and returns True."""
        if self._scheduler is None or self._scheduler is scheduler:
            return False
        expected, self._next = self._next, None
        has_ended = self._scheduler.ends_at <= scheduler.epoch
        if not (expected and expected.model is scheduler.playback.model and has_ended):
            return False
        if self._feeder.soonest() is not None:
            scheduler.delay(self._epoch + self._next_start + _offset_of(scheduler))
        return True

    def _delay_for_sound(self, scheduler: FrameScheduler) -> None:
        transport, now = scheduler.playback.transport, self._runner.now()
        if self._slew is None and self._scheduler:  # other boards would not wait
            return
        if transport.synced_at >= transport.timeline.seconds.at:
            if scheduler.delayed_until > now:  # time code sends a seek before it sends its rate
                scheduler.delay(now)
        elif self._is_new_sound(span := self._span_of(scheduler)):
            soonest = self._feeder.soonest()
            if soonest is not None and self._epoch + span.start < soonest:
                scheduler.delay(soonest + _offset_of(scheduler))

    def _is_new_sound(self, span: AudioSpan) -> bool:
        """Whether it starts a song, or jumps within one. A change of volume or of offset does not."""
        old, new, position = self._span.soundtrack, span.soundtrack, span.song_position(span.start)
        if new is None or position >= new.file.duration:
            return False
        if old is None or old.file != new.file:
            return True
        return abs(position - self._span.song_position(span.start + new.offset - old.offset)) > JUMP_S

    def _span_of(self, scheduler: FrameScheduler) -> AudioSpan:
        clock = scheduler.playback.transport.timeline.seconds
        return AudioSpan.of(
            scheduler.playback.model, clock.set_to(self._sound_time(scheduler, clock.at), clock.value)
        )

    def _sound_time(self, scheduler: FrameScheduler, time: float) -> float:
        """When the sound that goes with this time of the playback is to reach the DAC."""
        return scheduler.epoch - self._epoch + time - _offset_of(scheduler)

    def _set_end(self, end: float) -> None:
        if abs(end - self._end) <= JUMP_S:
            self._next_start += end - self._end
        else:
            self._next_start = self._start_after(end)
        self._end = end

    def _start_after(self, end: float) -> float:
        """The next song follows with no gap, unless the end comes too soon for that, as after a seek past it."""
        return max(end, (self._feeder.soonest() or -math.inf) - self._epoch)

    def _publish(self, schedule: AudioSchedule) -> None:
        """Adds the show's end and the next show, and gives the result to the feeder."""
        schedule = schedule.then(AudioSpan(self._end))
        if self._next and self._end < math.inf:
            model, position = self._next
            schedule = schedule.then(AudioSpan.of(model, LinearClock(self._next_start, position, 1)))
        self._feeder.schedule = schedule._replace(epoch=self._epoch)
        self._thread.wake()

    def _on_lag(self, lag: float) -> None:
        if abs(lag) > _IN_STEP_S and not self._is_slewing:
            self._is_slewing = True
            self._runner.call_soon(partial(self._slew_by, max(-_SLEW_STEP_S, min(-lag, _SLEW_STEP_S))))

    def _slew_by(self, seconds: float) -> None:
        assert self._slew
        self._slew(seconds)
        self._is_slewing = False


def _timing_of(scheduler: FrameScheduler) -> object:
    """All that the schedule depends on. Most actions change none of it."""
    playback, transport = scheduler.playback, scheduler.playback.transport
    return scheduler, scheduler.epoch, transport.timeline.seconds, transport.synced_at, playback.ends_at


def _offset_of(scheduler: FrameScheduler) -> float:
    soundtrack = scheduler.playback.model.soundtrack
    return soundtrack.offset if soundtrack else 0.0
