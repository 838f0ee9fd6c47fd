"""Plays a show in the background."""

import logging
import math
import threading
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from copy import deepcopy
from functools import partial
from typing import TYPE_CHECKING, Literal, Self

from luxcue import limits
from luxcue.api.billing import Billing
from luxcue.api.controls import Controls
from luxcue.api.inputs import Inputs
from luxcue.api.midi import MidiInputs, MidiSources
from luxcue.api.show import Show
from luxcue.api.sigterm import catch_sigterm, release_sigterm
from luxcue.api.streams import Redraw, Streams
from luxcue.errors import Error, Problem
from luxcue.output.outputs import Outputs
from luxcue.output.production import Production
from luxcue.output.runner import Runner
from luxcue.output.scheduler import FrameScheduler
from luxcue.output.thread_runner import ThreadRunner
from luxcue.playback.actions import Action
from luxcue.playback.playback import Playback
from luxcue.values.light import Light
from luxcue.values.time import parse_time
from luxcue.values.words import pick

if TYPE_CHECKING:
    from luxcue.api.membership import Membership

_log = logging.getLogger("luxcue")


class Player(Controls):
    """Plays a show, as it stood when the player opened, on the rig's devices or on simulated ones.

    Use it in a `with` block. Leaving the block, by any road, turns the lights off unless `on_exit` is "hold".
    """

    def __init__(
        self,
        show: Show,
        *,
        sim: bool = False,
        from_: float | str = 0,
        duration: float | str | None = None,
        on_exit: Literal["off", "hold"] = "off",
        midi: MidiSources = None,
        actions: Iterable[Action] = (),
        record: bool = False,
        osc: int | str | None = None,
        mqtt: str | None = None,
        web: int | str | None = None,
        allow_missing: bool = False,
        _runner: Runner | None = None,
        _offline: bool = False,
    ) -> None:
        """`actions` are done at their times. With `record`, all that `do` is given is kept in `recording`.

        `midi` is a MIDI file or port, or several. `osc` is the `[HOST:]PORT` on which to listen for OSC,
        and `web` the one on which to serve the live page and its API.
        `mqtt` is the URL of a broker, through which it keeps in step with other boards.
        With `allow_missing`, it starts without chips that do not answer, and takes them in when they do.
        """
        self._bill = partial(Billing, midi=MidiInputs().replaced(midi), duration=duration, offline=_offline)
        self._billing = self._bill(show)
        self._sim = sim
        self._from = parse_time(from_, show.tempo)
        self._hold = pick(on_exit, ("off", "hold"), "on_exit") == "hold"
        self._actions = list(actions)
        self._records = record
        self.recording: list[Action] = []
        self._mqtt = mqtt
        self._membership: Membership | None = None
        self._osc, self._web = osc, web
        self._reload_problems: Callable[[], Iterable[Problem]] = tuple
        """For the page to show. Whoever reloads the player replaces it."""
        self._allows_missing = allow_missing
        self._runner = _runner or ThreadRunner()
        self._streams = Streams(self._redraw, self._runner.now)
        self._production: Production | None = None
        self._closed = False
        self._same_show = threading.RLock()
        """Keeps the show from changing under an action."""
        self._one_change = threading.RLock()
        """Keeps loading and closing apart. Both wait for the inputs' threads, which never take this lock."""

    def __enter__(self) -> Self:
        if self._production:
            raise Error("this Player has been opened before; make a new one")
        playback = self._billing.perform(self._from, self._actions)
        if self._mqtt is not None:
            from luxcue.api import membership

            self._membership = membership.Membership(self, self._mqtt)
        self._inputs = Inputs(self.do, self._runner.now, self._osc)
        with ExitStack() as on_failure:
            on_failure.callback(self._inputs.close)
            on_failure.callback(self._streams.close)
            self._streams.open(self._billing.streams)
            if self._web is not None:
                from luxcue.api.web import open_server

                self._inputs.add_web(open_server(self, self._web))
            self._production = Production(
                playback,
                self._runner,
                "simulated" if self._sim else "real",
                hold=self._hold,
                allow_missing=self._allows_missing,
            )
            on_failure.pop_all()
            self._began_at, self._catches_sigterm = self._scheduler.epoch, catch_sigterm()
            on_failure.callback(self.close)
            self._production.start()
            self._inputs.start(playback.model, self._billing.midi.ports)
            self._streams.start()
            if self._membership:
                self._membership.start()
            on_failure.pop_all()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.close()
        if kind is None:
            self._runner.wait(-math.inf)  # raises a failure that no call to `wait` has met

    def close(self) -> None:
        """Stops playing and releases the devices. Leaving the `with` block does this."""
        with self._one_change, ExitStack() as tidying:
            if self._production is None or self._closed:
                return
            self._closed = True
            if self._catches_sigterm:
                tidying.callback(release_sigterm)
            if self._membership:
                tidying.callback(self._membership.close)
            tidying.callback(self._inputs.close)
            tidying.callback(self._streams.close)
            self._production.close()

    def load(self, show: Show, *, from_: float | str | None = None) -> None:
        """Plays another show in place of this one, with no blackout. If that raises, this one plays on.

        With `from_`, it starts afresh there. Without, it takes over the place, the controls and the running cues.
        """
        production, billing = self._opened(), self._bill(show)
        start = None if from_ is None else parse_time(from_, show.tempo)
        with self._one_change:
            if self._closed:
                raise Error("this Player has been closed; make a new one")
            self._runner.wait(-math.inf)  # raises a failure that has stopped the show
            with (
                self._streams.changing_to(billing.streams),
                self._inputs.changing_to(show._model, billing.midi.ports),
                self._same_show,
            ):
                if start is None:
                    production.change(partial(billing.take_over, self._billing), seamless=True)
                else:
                    production.change(lambda *_: billing.perform(start), seamless=False)
                self._billing = billing

    @property
    def show(self) -> Show:
        return self._billing.show

    @property
    def time(self) -> float:
        """Where the show is, in seconds."""
        scheduler = self._scheduler
        return scheduler.playback.show_time(scheduler.elapsed(self._runner.now()))

    @property
    def faults(self) -> dict[str, str]:
        """What is wrong now, by the name of the bus or the device. The show plays on around it."""
        return self._outputs.faults()

    def do(self, action: Action) -> None:
        """Does an action now, whatever its `at`. Once the show is over, nothing comes of it."""
        self._opened()
        with self._same_show:
            command = self._billing.binder.bind(action)
            with self._runner.frame_lock():
                done_at = None if self._closed else self._runner.act(command)
                if done_at is not None:
                    self._record(action, done_at)
                    if self._membership:
                        self._membership.acted_locally()

    def _record(self, action: Action, done_at: float) -> None:
        if not self._records:
            return
        if len(self._actions) + len(self.recording) >= limits.ACTIONS:  # a recording holds both
            self._records = False
            _log.warning(
                "the recording is full at %s actions; the show plays on unrecorded", f"{limits.ACTIONS:,}"
            )
            return
        at = max(self._scheduler.epoch - self._began_at + done_at, 0.0)
        self.recording.append(Action(action.name, at=at, **deepcopy(dict(action.arguments))))

    def light(self) -> Light:
        """The light now, one for each of `show.channels`. With `sim`, it is what the simulated chips give."""
        with self._same_show:
            with self._runner.frame_lock():
                now = self._runner.now()
                light = self._scheduler.light(now)
            if self._closed and not self._hold:
                light.fill(0)
            self._outputs.overlay_simulated(light, now)
        return light

    def wait(self, timeout: float | str | None = None) -> bool:
        """Waits for the show to end, or for `timeout`. Returns whether it has ended."""
        self._opened()
        seconds = math.inf if timeout is None else parse_time(timeout, self.show.tempo)
        if not self._closed:
            self._runner.wait(self._runner.now() + seconds)
        return self._closed or self._runner.now() >= self._scheduler.ends_at

    @property
    def _playback(self) -> Playback:
        return self._scheduler.playback

    @property
    def _outputs(self) -> Outputs:
        return self._opened().outputs

    @property
    def _scheduler(self) -> FrameScheduler:
        return self._opened().scheduler

    def _redraw(self) -> None:
        with self._same_show, self._runner.frame_lock():
            if not self._closed:
                self._runner.act(Redraw())

    def _opened(self) -> Production:
        if self._production is None:
            raise Error("this Player is not playing; open it first: `with luxcue.Player(show) as player:`")
        return self._production
