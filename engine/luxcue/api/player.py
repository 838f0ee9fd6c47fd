"""Plays a show in the background."""

import math
import os
from collections.abc import Iterable
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, Literal, Self

from luxcue.api.awaiting import EndWatcher, in_thread
from luxcue.api.controls import Controls
from luxcue.api.show import Show, model_of
from luxcue.api.sigterm import sigterm_as_exit
from luxcue.engine import Engine, EngineOptions
from luxcue.errors import Error, InputError, Problem
from luxcue.inputs.recording import Recorder, on_date
from luxcue.inputs.setup import make_inputs, prepare_show
from luxcue.loader.midi import MidiSources, read_midi_choice
from luxcue.model.show import ShowModel
from luxcue.output.runner import Runner
from luxcue.playback.actions import Action
from luxcue.playback.prepared import PreparedShow
from luxcue.status import Status
from luxcue.values.light import Light
from luxcue.values.paths import find_path
from luxcue.values.time import parse_time
from luxcue.values.words import pick, quote


class Player(Controls):
    """Plays a show, as it was when the player opened or loaded it, on the rig's devices or on simulated ones.

    Use it in a `with` or `async with` block. Leaving the block in any way turns the lights off, unless `on_exit` is
    "hold".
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
        date: datetime | str | None = None,
        state: str | os.PathLike[str] | None = None,
        control: bool | str | os.PathLike[str] = False,
        home_assistant: bool = False,
        mute: bool = False,
        _runner: Runner | None = None,
    ) -> None:
        """`actions` are done at their times. With `record`, all that `do` is given is kept in `recording`.

        `midi` is a MIDI file or port, or several. `osc` is the `[HOST:]PORT` on which to listen for OSC,
        and `web` the one on which to serve the live page and its API.
        `mqtt` is the URL of a broker, through which it keeps in step with other boards.
        With `allow_missing`, it starts without chips that do not answer, and sets them up when they do.
        `date` is the wall clock at the start, in place of the system's. `state` is a file that keeps the live state.
        `control` listens for `luxcue send`: in the usual place if it is True, or else on that path.
        With `home_assistant`, it announces the show through the broker of `mqtt`.
        With `mute`, it opens no sound device. The show's music still moves the light.
        """
        self._midi = read_midi_choice(midi)
        self._show = _checked(show)
        self._duration = duration
        self._span = parse_time(from_, show.tempo), _seconds(duration, show)
        self._actions = on_date(date, model_of(show), actions)
        self._state_path = None if state is None else _path(state, "state")
        self._after_closing = ExitStack()
        hold = pick(on_exit, ("off", "hold"), "on_exit") == "hold"
        options = EngineOptions(
            sim=sim, hold=hold, allow_missing=allow_missing, mute=mute, follows_others=mqtt is not None
        )
        self._engine = Engine(options, _runner)
        self._inputs = partial(
            make_inputs,
            osc=osc,
            web=web,
            mqtt=mqtt,
            home_assistant=home_assistant,
            control=control if isinstance(control, bool) else _path(control, "control"),
            has_state_file=state is not None,
        )
        self._prepared: tuple[ShowModel, PreparedShow] | None = None
        self._cleanup: ExitStack | None = None
        """None until the player has been opened."""
        self._watcher = EndWatcher(self._engine)
        recorder = Recorder(len(self._actions))
        self.recording: list[Action] = recorder.actions
        """With `record`, each action that was done live, with its time."""
        if record:
            self._engine.listeners.append(recorder)
            self.recording += self._actions[:1] if date is not None else ()

    def __enter__(self) -> Self:
        self._refuse_to_reopen()
        with ExitStack() as cleanup:
            cleanup.enter_context(sigterm_as_exit())
            self._open_engine()
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.close()
        if kind is None:
            self._watcher.raise_failure()

    async def __aenter__(self) -> Self:
        self._refuse_to_reopen()
        with ExitStack() as cleanup:
            cleanup.enter_context(sigterm_as_exit())  # only the main thread can set a handler
            try:
                await in_thread(self._open_engine)
            except BaseException:
                if not self._engine.is_closed:  # the task was cancelled while the engine opened
                    self._cleanup = cleanup
                    await in_thread(self._close_engine)
                raise
            self._cleanup = cleanup.pop_all()
        return self

    async def __aexit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            if kind is not GeneratorExit:  # a task that its loop has abandoned cannot await
                await in_thread(self._close_engine)
        finally:
            self.close()
        if kind is None:
            self._watcher.raise_failure()

    def close(self) -> None:
        """Stops playing and releases the devices. Leaving the `with` block does this."""
        if self._cleanup is not None:
            with self._cleanup:
                self._close_engine()

    def load(self, show: Show, *, from_: float | str | None = None) -> None:
        """Plays another show in place of this one, with no dark frame. If that raises, this one plays on.

        With `from_`, it starts afresh there. Without, it takes over the position, the controls and the running cues.
        """
        engine, show = self._opened(), _checked(show)
        if engine.is_closed:
            raise Error("this Player has been closed; make a new one")
        start = None if from_ is None else parse_time(from_, show.tempo)
        self._watcher.raise_failure()
        engine.load(self._prepare(show), start, _seconds(self._duration, show))
        self._show = show

    @property
    def show(self) -> Show:
        """The show that the player was last given."""
        return self._show

    @property
    def time(self) -> float:
        """Where the show is, in seconds."""
        return self._opened().position

    @property
    def faults(self) -> dict[str, str]:
        """What is wrong now, by the name of the bus, device, channel or clip. The rest of the show plays on."""
        return self._opened().faults()

    @property
    def variables(self) -> dict[str, Any]:
        """Each variable's value by its name: a float, a `Color` or text. To change one, call `assign`."""
        return self._opened().variables()

    def do(self, action: Action) -> None:
        """Does an action now, whatever its `at`. Once the show is over, it has no effect."""
        self._opened().do(action)

    def light(self) -> Light:
        """The light now, one for each of `show.channels`. With `sim`, it is what the simulated chips give."""
        return self._opened().light()

    def wait(self, timeout: float | str | None = None) -> bool:
        """Waits for the show to end, or for `timeout`. Returns whether it has ended."""
        has_ended = self._opened().wait(_seconds(timeout, self._show))
        self._watcher.raise_failure()
        return has_ended

    async def finished(self) -> None:
        """Waits for the show to end or the player to close, without blocking the event loop.

        Raises any failure that stopped the show. Several tasks may wait at once, and each may be cancelled.
        """
        self._opened()
        await self._watcher.wait()

    def _refuse_to_reopen(self) -> None:
        if self._cleanup is not None:
            raise Error("this Player has been opened before; make a new one")

    def _open_engine(self) -> None:
        engine, show, state_file = self._engine, self._prepare(self._show), None
        if self._state_path:
            from luxcue.service.state_file import StateFile

            state_file = StateFile(self._state_path, engine, [show.model])
        engine.open(
            show, *self._span, self._actions, self._inputs(engine), state_file.resume if state_file else None
        )
        if state_file:
            self._after_closing.enter_context(state_file.keeping())

    def _close_engine(self) -> None:
        with self._after_closing:
            self._engine.close()
        self._watcher.join()

    def _status(self) -> Status:
        return self._opened().status()

    def _prepare(self, show: Show) -> PreparedShow:
        """The last result is kept, because preparing a long MIDI file is slow."""
        model = model_of(show)
        if self._prepared is None or self._prepared[0] is not model:
            self._prepared = model, prepare_show(self._midi.apply_to(model))
        return self._prepared[1]

    def _opened(self) -> Engine:
        if self._cleanup is None:
            raise Error("this Player is not playing; open it first: `with luxcue.Player(show) as player:`")
        return self._engine


def _seconds(time: float | str | None, show: Show) -> float:
    return math.inf if time is None else parse_time(time, show.tempo)


def _path(value: object, keyword: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError([Problem(keyword, f"{quote(value)} is not a path; give one as text or as a Path")])
    return find_path(value)


def _checked(show: Show) -> Show:
    if not isinstance(show, Show):
        raise InputError("a Player takes a Show; read a file with luxcue.load(path)")
    return show
