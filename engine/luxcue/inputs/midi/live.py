"""Plays a show from live MIDI ports. The ports and the show can be changed while it listens."""

import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import count

from mido import Message

from luxcue.inputs.midi.ignored import IgnoredActionLog
from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.inputs.midi.ports import listen
from luxcue.loader.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.commands import COMMANDS

_WATCH_EVERY_S = 0.05


class LiveMidi:
    """Each port has a thread, which does a message's actions itself: handing them on would only add a wait."""

    def __init__(self, model: ShowModel, do: Callable[[Action], None], clock: Callable[[], float]) -> None:
        self._model, self._interpreter = model, Interpreter(model)
        self._refusals = IgnoredActionLog()
        self._do, self._clock = do, clock
        self._lock = threading.Lock()
        self._numbers = count()
        self._ports: dict[str, tuple[int, ExitStack]] = {}
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="luxcue time code", daemon=True)
        for command in COMMANDS.values():
            command.model_rebuild()  # or the first of each kind would wait milliseconds for its model

    @property
    def ports(self) -> list[str]:
        return list(self._ports)

    def connect(self, ports: Sequence[str]) -> None:
        """Listens to just these. One that is already open stays open."""
        if self._watcher.ident is None:
            self._watcher.start()
        for port in ports:
            if port not in self._ports:
                number, opened = next(self._numbers), ExitStack()
                opened.enter_context(listen(port, partial(self.handle, number), partial(self.lose, number)))
                self._ports[port] = number, opened
        for port in self._ports.keys() - set(ports):
            number, opened = self._ports.pop(port)
            opened.close()
            self.lose(number)

    def follow(self, model: ShowModel) -> None:
        """Takes another show's triggers. Keys that are down stay down, and another machine's clock keeps its place."""
        if model is self._model:
            return
        new = Interpreter(model)
        with self._lock:
            new.take_over(self._interpreter)
            self._model, self._interpreter = model, new

    def close(self) -> None:
        try:
            for _, opened in self._ports.values():
                opened.close()
        finally:
            self._closing.set()
            if self._watcher.is_alive():
                self._watcher.join()

    def handle(self, port: int, message: Message) -> None:
        now = self._clock()
        with self._lock:
            self._act(self._interpreter.handle(message, now, port))

    def lose(self, port: int) -> None:
        with self._lock:
            self._act(self._interpreter.lose(port))

    def _watch(self) -> None:
        while not self._closing.wait(_WATCH_EVERY_S):
            with self._lock:
                self._act(self._interpreter.expire(self._clock()))

    def _act(self, actions: list[Action]) -> None:
        for action in actions:
            self._refusals.attempt(self._do, action)
