"""Plays a show from live MIDI ports."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

from mido import Message

from luxcue.control.midi.interpreter import Interpreter
from luxcue.control.midi.ports import listen
from luxcue.control.midi.refusals import Refusals
from luxcue.perform.actions import Action
from luxcue.perform.deeds import DEEDS
from luxcue.show.score import Score

_WATCH_EVERY_S = 0.05


class LiveMidi:
    """Each port has a thread, which does a message's actions itself: handing them on would only add a wait."""

    def __init__(self, score: Score, do: Callable[[Action], None], clock: Callable[[], float]) -> None:
        self._interpreter = Interpreter(score)
        self._refusals = Refusals()
        self._do, self._clock = do, clock
        self._lock = threading.Lock()
        for deed in DEEDS.values():
            deed.model_rebuild()  # or the first of each kind would wait milliseconds for its model

    @contextmanager
    def listening(self, ports: Sequence[str]) -> Iterator[None]:
        with ExitStack() as stack:
            for number, port in enumerate(ports):
                stack.enter_context(listen(port, partial(self.hear, number), partial(self.lose, number)))
            stopping = threading.Event()
            watcher = threading.Thread(
                target=self._watch, args=[stopping], name="luxcue time code", daemon=True
            )
            watcher.start()
            stack.callback(watcher.join)
            stack.callback(stopping.set)
            yield

    def hear(self, port: int, message: Message) -> None:
        now = self._clock()
        with self._lock:
            self._act(self._interpreter.hear(message, now, port))

    def lose(self, port: int) -> None:
        with self._lock:
            self._act(self._interpreter.lose(port))

    def _watch(self, stopping: threading.Event) -> None:
        while not stopping.wait(_WATCH_EVERY_S):
            with self._lock:
                self._act(self._interpreter.expire(self._clock()))

    def _act(self, actions: list[Action]) -> None:
        for action in actions:
            self._refusals.attempt(self._do, action)
