"""Plays a show on its outputs, and takes actions from any thread."""

import logging
import math
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Protocol
from weakref import WeakValueDictionary

from luxcue.effects.channels import ChannelKernel
from luxcue.effects.stream_buffer import StreamBuffer, StreamSpec
from luxcue.errors import DeviceError, EffectError, Problem
from luxcue.hal.trace import Trace
from luxcue.log import background_log, flush_log
from luxcue.model.show import ShowModel
from luxcue.output.frame_lock import FrameLock, Stopped
from luxcue.output.outputs import Outputs
from luxcue.output.runner import Runner
from luxcue.output.scheduler import FrameScheduler
from luxcue.output.thread_runner import ThreadRunner
from luxcue.playback.actions import Action
from luxcue.playback.command_cache import ScheduledAction
from luxcue.playback.partial_state import split
from luxcue.playback.playback import Change, Playback
from luxcue.playback.prepared import PreparedShow, Resume
from luxcue.playback.reload import Reload
from luxcue.playback.removed_parts import RemovedParts
from luxcue.playback.state import PlaybackState
from luxcue.render.failures import ClipFailures
from luxcue.status import Status, make_status
from luxcue.values.light import Light

if TYPE_CHECKING:  # a show that has no music imports none of this
    from luxcue.output.audio.output import AudioOutput

_CLOSE_INPUTS_S = 1.0

_log = logging.getLogger("luxcue")


class Input(Protocol):
    """A source of actions or of channel data. It lasts through a change of show, which only swaps its tables.

    At the start and at each change, the engine calls `prepare` with the new show, and then `follow` with the show
    that plays. That is the old one if the change failed. The frame lock is not held during these calls.
    """

    def prepare(self, model: ShowModel) -> None:
        """Opens whatever else this show needs, or raises. Nothing is closed yet."""

    def follow(self, model: ShowModel) -> None:
        """Takes this show's tables, closes what it does not need, and listens."""

    def close(self) -> None: ...


ActionListener = Callable[[Action, float, bool], None]
"""Gets each action that was done, its engine time, and whether `do_at` timed it. It must not block."""


@dataclass(frozen=True)
class EngineOptions:
    sim: bool = False
    hold: bool = False
    """Whether the lights stay as they are when playing stops."""
    allow_missing: bool = False
    skip_errors: bool = True
    """Whether an effect that fails is left out. Otherwise it ends the show."""
    mute: bool = False
    """Whether to open no sound device. A runner that has no threads never opens one."""
    follows_others: bool = False
    """Whether other machines give the time, so that the sound device's clock cannot lead."""
    trace: bool = False
    """Whether to keep `Engine.traces` of the simulated wires."""


class Engine:
    """Joins a `Playback`, a `FrameScheduler`, `Outputs`, a `Runner` and the inputs. Any thread may call it.

    A thread takes locks in this order, and never the reverse:

    1. The change lock, for the whole of `load` and `close`. Inputs never take it, so those two can wait for them.
    2. An input's own lock.
    3. The frame lock. It guards the playback, the scheduler and the choice of outputs.
    4. A sender's mutex, which guards its queue of frames.

    An effect that blocks keeps the frame lock, so `close` turns the lights off without taking it.

    "Engine time" is the seconds since playing began. It runs on through a change of show.
    """

    def __init__(self, options: EngineOptions, runner: Runner | None = None) -> None:
        self.frame_lock = FrameLock()
        """Hold this so that several calls see one show in one state. Frames wait meanwhile."""
        self.listeners: list[ActionListener] = []
        self.watchers: list[Callable[[], None]] = []
        """Called under the frame lock whenever the state may have changed, by any cause. They must not block."""
        self.has_own_date = False
        """Whether an action has set the date, so that it no longer follows the system's clock."""
        self.reload_problems: tuple[Problem, ...] = ()
        """Why the last reload failed, for the status. Whoever reloads sets this."""
        self.other_faults: dict[str, str] = {}
        """What is wrong with an input or the state file, by its name. Their owners keep this up to date."""
        self.traces: dict[str, Trace] = {}
        self.is_closed = True
        """True before `open`, too."""
        self.is_blocked = False
        """Whether `close` had to leave a thread inside an effect."""
        self.options = options
        self._runner = runner or ThreadRunner()
        self._change_lock = threading.RLock()
        self._inputs: list[Input] = []
        self._audio: AudioOutput | None = None
        self._cleanup = ExitStack()
        self._stream_buffers: WeakValueDictionary[StreamSpec, StreamBuffer] = WeakValueDictionary()
        self._removed = RemovedParts()
        self._playback_began = 0.0
        """The engine time at which the playback's own time is 0."""
        self._saved: tuple[Playback, int, PlaybackState] | None = None
        """The state that `status` last used, with its playback and revision."""

    def open(
        self,
        show: PreparedShow,
        start: float = 0.0,
        duration: float = math.inf,
        actions: Iterable[Action] = (),
        inputs: Iterable[Input] = (),
        resume: Resume | None = None,
    ) -> None:
        """Starts playing. Inputs take their ports first, so that a clash is found before any light comes on."""
        actions, options = list(actions), self.options
        date = show.first_date(actions)
        self.has_own_date = any(action.name == "sync_date" for action in actions)
        playback = self._new_playback(show, start, duration, self.system_date if date is None else date)
        show.start(playback, actions, resume)
        self.show, self._inputs = show, []
        with ExitStack() as on_failure:
            on_failure.callback(self._cleanup.close)
            if self._runner.has_threads:
                self._cleanup.enter_context(background_log())
            self._open_inputs = self._cleanup.enter_context(ExitStack())
            for each in inputs:
                self._inputs.append(self._open_inputs.enter_context(closing(each)))
                each.prepare(show.model)
            self._prepare_audio(show.model)
            self._outputs = Outputs(
                show.model.rig, show.model.settings.fps, "simulated" if options.sim else "real"
            )
            if options.trace:
                self.traces = {
                    bus: trace for bus, link in self._outputs.links.items() if (trace := link.trace())
                }
            self._scheduler = self._new_scheduler(playback, self._outputs)
            self._follow_timeline(self._scheduler)
            on_failure.pop_all()

            self.is_closed = False
            on_failure.callback(self.close)
            self._runner.start(self._scheduler, self._outputs, self.frame_lock)
            for each in self._inputs:
                each.follow(show.model)
            flush_log()
            on_failure.pop_all()

    def load(self, show: PreparedShow, start: float | None = None, duration: float = math.inf) -> None:
        """Plays another show with no dark frame. If this raises, the old show plays on.

        With `start`, the new show starts afresh there. Without, it continues from the old one's state.
        """
        with self._change_lock:
            if self.frame_lock.is_stopping:
                raise Stopped("playing has stopped")
            self._runner.raise_failure()
            playback = cache(partial(self._next_playback, show, start, duration))
            reload = cache(partial(Reload, self.show, show, self.position))
            if not self.has_ended:  # otherwise the senders are stopped first, before they turn the lights off
                playback()
                if start is None:
                    reload()
            try:
                for each in self._inputs:
                    each.prepare(show.model)
                self._prepare_audio(show.model)
                with self.frame_lock:
                    self._switch(show, playback, reload if start is None else None)
            finally:
                for each in () if self.frame_lock.is_stopping else self._inputs:
                    each.follow(self.model)
                if self._audio:
                    self._audio.keep_device_for(self.model)

    def set_next_show(self, model: ShowModel, start: float) -> None:
        """Says which show will be loaded when this one ends, so that its music can follow with no gap."""
        with self._change_lock:
            if audio := self._audio_for(model):
                with self.frame_lock:
                    audio.set_next_show(self._scheduler, model, start)

    def request_stop(self) -> None:
        """Makes callers that wait for the frame lock give up. It takes no lock, so a signal handler may call it."""
        self.frame_lock.is_stopping = True

    def close(self) -> None:
        """Turns the lights off unless they are to hold, then releases the buses and the inputs."""
        self.request_stop()
        with self._change_lock:
            if self.is_closed:
                return
            self.is_closed = True
            with self._cleanup as cleanup:
                cleanup.callback(self._wait_for_threads)
                hung: list[str] = []
                try:
                    hung = self._runner.stop()
                    if self.options.hold:
                        self._leave_chips_running()
                finally:
                    self._outputs.close(self.now(), hold=self.options.hold, hung=hung)

    def wait(self, timeout: float = math.inf) -> bool:
        """Waits for the show to end, for `wake`, or for `timeout`. Returns whether the show has ended."""
        if not self.is_closed:
            self._runner.wait(self.now() + timeout)
        return self.is_closed or self.has_ended

    def wake(self) -> None:
        self._runner.wake()

    def raise_failure(self) -> None:
        """Raises a failure that stopped the show, unless `wait` or `load` has raised it already."""
        self._runner.raise_failure()

    def set_priority(self, priority: int) -> None:
        self._runner.set_priority(priority)

    # Actions

    def do(self, *actions: Action) -> None:
        """Does actions now, in one frame. After the show's end they have no effect.

        If one does not fit the show, this raises InputError and does none.
        """
        with suppress(Stopped), self.frame_lock:
            for action in actions:
                self._removed.do(action, self.time)
            changes = [self.show.commands.resolve(action).apply for action in actions]
            if (done_at := self._act(partial(_apply_in_turn, changes))) is not None:
                for action in actions:
                    self.has_own_date |= action.name == "sync_date"
                    for listener in self.listeners:
                        listener(action, self._playback_began + done_at, False)

    def do_at(self, time: float, action: Action) -> None:
        """Does an action at exactly this engine time. If that has passed, the result is as if it had been done then."""
        with self.frame_lock:
            self._removed.do(action, self.time)
            self.show.commands.resolve(action)
            if self._schedule(time, ScheduledAction(action, self.show.commands)):
                for listener in self.listeners:
                    listener(action, time, True)

    def redraw(self) -> None:
        """Renders a frame at once, because a stream buffer has changed."""
        with suppress(Stopped), self.frame_lock:
            self._act(_no_change)

    def stream_buffer(self, spec: StreamSpec) -> StreamBuffer:
        """The buffer that this engine's clips read a stream from. Other engines, and renders, never see it."""
        return self._stream_buffers.setdefault(spec, StreamBuffer(spec))

    # State

    def save(self, time: float) -> PlaybackState:
        """The state at an engine time, which is now or in the recent past."""
        with self.frame_lock:
            if self._scheduler.playback.next_event <= time - self._playback_began:
                self._act(_no_change)  # the frame thread has not got to that event yet
            return self._scheduler.playback.save(time - self._playback_began)

    def recent_state(self) -> tuple[ShowModel, PlaybackState]:
        """The state as of the last change. Only its times can be out of date."""
        playback, saved = self._scheduler.playback, self._saved
        if saved is None or saved[0] is not playback or saved[1] != playback.revision:
            # A thread that is inside an effect is not changing the state.
            with self.frame_lock.unless_blocked():
                playback = self._scheduler.playback
                state = playback.save(self._scheduler.elapsed(self.now()), with_values=False)
                saved = self._saved = playback, playback.revision, state
        return saved[0].model, saved[2]

    def restore(self, time: float, state: PlaybackState) -> None:
        """Puts the show in the state that it would have now, if it had been in `state` at that engine time."""
        with self.frame_lock:
            self._schedule(min(time, self.time), lambda playback, then: playback.restore(then, state))

    def would_have_ended(self, state: PlaybackState, later: float) -> bool:
        return self._scheduler.playback.is_past_end(state.transport, later)

    def would_remove(self, model: ShowModel) -> bool:
        """Whether a reload to this show would remove a running cue, a list's step or a master."""
        return split(self.recent_state()[1], model)[1] is not None

    def slew(self, seconds: float) -> None:
        """Moves engine time forward. The show's speed does not change, so chips keep the clips that they run."""

        def move(*_: object) -> None:
            self._scheduler.epoch -= seconds

        with self.frame_lock:
            self._act(move)

    # Reading

    @property
    def model(self) -> ShowModel:
        return self.show.model

    def now(self) -> float:
        """The runner's clock, which is monotonic."""
        return self._runner.now()

    @property
    def epoch(self) -> float:
        """When engine time is 0, on the runner's clock."""
        return self._scheduler.epoch - self._playback_began

    @property
    def time(self) -> float:
        """The engine time now."""
        return self._playback_began + self._scheduler.elapsed(self.now())

    @property
    def date(self) -> float:
        """The Unix time that the show's calendar and clocks go by."""
        scheduler = self._scheduler
        return scheduler.playback.date.read(scheduler.elapsed(self.now()))

    @property
    def system_date(self) -> float:
        return self._runner.unix_time(self.now())

    @property
    def position(self) -> float:
        """Where the timeline is. It counts on through the passes of a looping show."""
        scheduler = self._scheduler
        return scheduler.playback.position(scheduler.elapsed(self.now()))

    @property
    def has_ended(self) -> bool:
        return self.now() >= self._scheduler.ends_at

    def is_alive(self) -> bool:
        """Whether frames are being rendered on time."""
        return self._runner.is_alive()

    def faults(self) -> dict[str, str]:
        """What is wrong now, by the name of the bus, the device, the channel or the clip."""
        failures = self._scheduler.playback.failures
        faults = (failures.faults() if failures else {}) | self._outputs.faults()
        return faults | (self._audio.faults if self._audio else {}) | self.other_faults

    def variables(self) -> dict[str, Any]:
        """Their values by name. It answers even while an effect blocks."""
        scheduler = self._scheduler
        return scheduler.playback.variables.by_name(scheduler.elapsed(self.now()))

    def status(self) -> Status:
        """It answers even while an effect blocks."""
        return make_status(
            *self.recent_state(),
            sim=self.options.sim,
            position=self.position,
            date=self.date,
            variables=self.variables(),
            senders=self._outputs.senders,
            faults=self.faults(),
            problems=self.reload_problems,
        )

    def light(self) -> Light:
        """The light now. With `sim`, it is what the simulated chips give. Effects run on the caller's thread."""
        with self.frame_lock:
            now = self.now()
            light, outputs = self._scheduler.light(now), self._outputs
            if self.is_closed and not self.options.hold:
                light[:] = self.model.rig.dark
            outputs.overlay_simulated(light, now)
        return light

    def _act(self, change: Change) -> float | None:
        return None if self.is_closed else self._runner.act(change)

    def _schedule(self, time: float, change: Change) -> bool:
        time -= self._playback_began
        return self._act(lambda playback, now: playback.schedule(now, time, change)) is not None

    def _new_playback(self, show: PreparedShow, start: float, duration: float, date: float) -> Playback:
        kernels = {
            clip: ChannelKernel(clip.target.geometry.channel_layout, self.stream_buffer(spec))
            for clip, spec in show.model.streams.items()
        }
        failures = ClipFailures() if self.options.skip_errors else None
        return show.new_playback(start, duration, date=date, failures=failures, kernels=kernels)

    def _next_playback(self, show: PreparedShow, start: float | None, duration: float) -> Playback:
        playback = self._new_playback(show, start or 0.0, duration, self._handover_date())
        if start is not None:
            show.start(playback)
        return playback

    def _present_date(self) -> float:
        return self.date if self.has_own_date else self.system_date

    def _handover_date(self) -> float:
        """The next show's calendar starts where this one's stopped, so that no time of day falls between the two."""
        return self._present_date() - max(self.now() - self._scheduler.ends_at, 0)

    def _notify_watchers(self) -> None:
        for watcher in self.watchers:
            watcher()

    def _new_scheduler(
        self, playback: Playback, outputs: Outputs, continues: FrameScheduler | None = None
    ) -> FrameScheduler:
        hold, allow_missing = self.options.hold, self.options.allow_missing
        scheduler = FrameScheduler(
            playback, outputs, self.now, hold=hold, allow_missing=allow_missing, continues=continues
        )
        playback.on_change, scheduler.before_change = self._notify_watchers, self._follow_timeline
        return scheduler

    def _audio_for(self, model: ShowModel) -> "AudioOutput | None":
        """It is made for the first show that has music."""
        options = self.options
        if model.soundtrack and not (self._audio or options.mute) and self._runner.has_threads:
            from luxcue.output.audio.output import AudioOutput

            audio = AudioOutput(self._runner, None if options.follows_others else self.slew)
            self._audio = self._open_inputs.enter_context(closing(audio))
        return self._audio

    def _prepare_audio(self, model: ShowModel) -> None:
        if audio := self._audio_for(model):
            audio.open_device_for(model)

    def _follow_timeline(self, scheduler: FrameScheduler) -> None:
        if self._audio:
            self._audio.follow_timeline(scheduler)

    def _leave_chips_running(self) -> None:
        with self.frame_lock.unless_blocked() as is_locked, suppress(EffectError):
            if is_locked:
                self._scheduler.post_last_frame(self.now())

    def _switch(
        self, show: PreparedShow, playback: Callable[[], Playback], reload: Callable[[], Reload] | None
    ) -> None:
        """The chips hold their light while the senders are stopped."""
        hung = self._runner.suspend()
        old, now, epoch = self._scheduler, self.now(), self.epoch
        elapsed = old.elapsed(now)
        time = self._playback_began + elapsed
        try:
            if reload:
                playback().set_date(0.0, self._handover_date())
                reload().apply(old.playback, elapsed, playback(), self._removed.states(self.model, time))
            playback().act(0.0, lambda new, then: new.set_date(then, self._present_date()))
            outputs = self._outputs.for_rig(show.model.rig, show.model.settings.fps, now, hung)
            scheduler = self._new_scheduler(playback(), outputs, old if reload else None)
        except BaseException:
            self._resume()
            raise
        if reload:
            scheduler.epoch = scheduler.wake_at = now  # the time that the change took counts as played
            self._removed.keep(old.playback, self.show.commands, self._playback_began, time, show.model)
        else:
            self._removed.clear()
        self._follow_timeline(scheduler)
        self.show, self._scheduler, self._outputs, self._saved = show, scheduler, outputs, None
        self._playback_began = scheduler.epoch - epoch
        self._runner.start(scheduler, outputs, self.frame_lock)
        self._notify_watchers()

    def _resume(self) -> None:
        """Goes on with the old show after a change has failed."""
        try:
            outputs = self._outputs.reopened()
            self._scheduler.resume(self.now(), outputs)
        except DeviceError as error:  # a bus disappeared while it was closed
            self._runner.fail(error)
        else:
            self._outputs = outputs
            self._runner.start(self._scheduler, outputs, self.frame_lock)

    def _wait_for_threads(self) -> None:
        with self.frame_lock.unless_blocked() as is_locked:
            self.is_blocked = not is_locked
        if is_locked:
            self._runner.join()
            return
        _log.warning("an effect has not returned, so its thread is left behind")
        # That thread may be an input's, and closing the input would then wait for ever.
        closer = threading.Thread(
            target=self._open_inputs.pop_all().close, name="luxcue closing", daemon=True
        )
        closer.start()
        closer.join(_CLOSE_INPUTS_S)


def _apply_in_turn(changes: Sequence[Change], playback: Playback, now: float) -> None:
    for change in changes[:-1]:
        playback.act(now, change)
    for change in changes[-1:]:
        change(playback, now)


def _no_change(playback: Playback, now: float) -> None:
    pass
