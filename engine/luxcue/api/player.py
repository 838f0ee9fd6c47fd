"""Plays a show in the background."""

import math
import signal
import threading
from collections.abc import Iterable
from contextlib import ExitStack, closing
from copy import deepcopy
from types import FrameType
from typing import TYPE_CHECKING, Literal, Self

from luxcue.api.controls import Controls
from luxcue.api.midi import MidiSources
from luxcue.api.show import Show
from luxcue.errors import Error, InputError
from luxcue.perform.actions import Action, Binder
from luxcue.perform.performance import Performance
from luxcue.render.renderer import Light
from luxcue.schedule.clock import Clock, RealClock
from luxcue.schedule.conductor import Conductor
from luxcue.schedule.stage import Stage
from luxcue.values.time import parse_time
from luxcue.values.words import pick

if TYPE_CHECKING:
    from luxcue.control.osc.receiver import Receiver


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
        allow_missing: bool = False,
        _clock: Clock | None = None,
    ) -> None:
        """`actions` are done at their times. With `record`, all that `do` is given is kept in `recording`.

        `midi` is a MIDI file or port, or several. `osc` is the `[HOST:]PORT` on which to listen for OSC.
        With `allow_missing`, it starts without chips that do not answer, and takes them in when they do.
        """
        if not isinstance(show, Show):
            raise InputError("a Player takes a Show; read a file with luxcue.load(path)")
        self.show = show
        self._sim = sim
        self._from = parse_time(from_, show.tempo)
        self._duration = math.inf if duration is None else parse_time(duration, show.tempo)
        self._hold = pick(on_exit, ("off", "hold"), "on_exit") == "hold"
        self._binder = Binder(show._score)
        self._midi = show._midi.replaced(midi)
        self._actions = list(actions)
        self._records = record
        self.recording: list[Action] = []
        self._osc = osc
        self._allows_missing = allow_missing
        self._inputs = ExitStack()
        self._clock = _clock or RealClock()
        self._running: tuple[Stage, Conductor] | None = None
        self._closed = False

    def __enter__(self) -> Self:
        if self._running:
            raise Error("this Player has been opened before; make a new one")
        score = self.show._score
        performance = Performance(
            score,
            self._from,
            self._duration,
            script=self._midi.script(score),
            actions=self._actions,
            forgiving=True,
            endless=self._midi.keep_open(score),
        )
        with ExitStack() as inputs:
            osc = None if self._osc is None else inputs.enter_context(closing(self._osc_receiver()))
            stage = Stage(score.rig, score.settings.fps, "simulated" if self._sim else "real")
            conductor = Conductor(
                performance, stage, self._clock.now, hold=self._hold, allow_missing=self._allows_missing
            )
            self._inputs = inputs.pop_all()
        self._running = stage, conductor
        self._catches_sigterm = _swap_sigterm_handler(signal.SIG_DFL, _exit_on_sigterm)
        try:
            self._clock.start(conductor, stage)
            self._inputs.enter_context(self._midi.listening(score, self.do, self._clock.now))
            if osc:
                osc.start()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.close()
        if kind is None:
            self._clock.wait(-math.inf)  # raises a failure that no call to `wait` has met

    def close(self) -> None:
        """Stops playing and releases the devices. Leaving the `with` block does this."""
        if self._running is None or self._closed:
            return
        self._closed = True
        stuck: list[str] = []
        try:
            with self._inputs:
                stuck = self._clock.stop()
        finally:
            self._stage.close(self._clock.now(), hold=self._hold, stuck=stuck)
            if self._catches_sigterm:
                _swap_sigterm_handler(_exit_on_sigterm, signal.SIG_DFL)

    @property
    def time(self) -> float:
        """Where the show is, in seconds."""
        conductor = self._conductor
        return conductor.performance.show_time(conductor.elapsed(self._clock.now()))

    @property
    def faults(self) -> dict[str, str]:
        """What is wrong now, by the name of the bus or the device. The show plays on around it."""
        return self._stage.faults()

    def do(self, action: Action) -> None:
        """Does an action now, whatever its `at`. Once the show is over, nothing comes of it."""
        self._opened()
        deed = self._binder.bind(action)
        with self._clock.between_frames():
            done_at = None if self._closed else self._clock.act(deed)
            if self._records and done_at is not None:
                self.recording.append(Action(action.name, at=done_at, **deepcopy(dict(action.arguments))))

    def light(self) -> Light:
        """The light now, one for each of `show.channels`. With `sim`, it is what the simulated chips give."""
        with self._clock.between_frames():
            now = self._clock.now()
            light = self._conductor.light(now)
        if self._closed and not self._hold:
            light.fill(0)
        self._stage.overlay_simulated(light, now)
        return light

    def wait(self, timeout: float | str | None = None) -> bool:
        """Waits for the show to end, or for `timeout`. Returns whether it has ended."""
        conductor = self._conductor
        seconds = math.inf if timeout is None else parse_time(timeout, self.show.tempo)
        if not self._closed:
            self._clock.wait(self._clock.now() + seconds)
        return self._closed or self._clock.now() >= conductor.ends_at

    @property
    def _performance(self) -> Performance:
        return self._conductor.performance

    @property
    def _stage(self) -> Stage:
        return self._opened()[0]

    @property
    def _conductor(self) -> Conductor:
        return self._opened()[1]

    def _osc_receiver(self) -> "Receiver":
        from luxcue.control.osc.receiver import Receiver
        from luxcue.values.address import parse_address

        return Receiver(parse_address(self._osc), self.do)

    def _opened(self) -> tuple[Stage, Conductor]:
        if self._running is None:
            raise Error("this Player is not playing; open it first: `with luxcue.Player(show) as player:`")
        return self._running


def _exit_on_sigterm(number: int, _frame: FrameType | None) -> None:
    """By default SIGTERM ends Python on the spot, with the lights still on."""
    raise SystemExit(128 + number)


def _swap_sigterm_handler(old: object, new: "signal._HANDLER") -> bool:
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != old:
        return False
    signal.signal(signal.SIGTERM, new)
    return True
