"""Live MIDI ports as an input."""

import math
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from itertools import count

from mido import Message

from luxcue.inputs.midi.ignored import IgnoredActionLog
from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.inputs.midi.ports import listen
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.commands import build_validators
from luxcue.values.dates import present_date


class MidiInput:
    """Each port has a thread, which does a message's actions itself. Passing them to another would add latency."""

    def __init__(
        self,
        model: ShowModel,
        do: Callable[[Action], None],
        clock: Callable[[], float],
        date: Callable[[], float] = present_date,
    ) -> None:
        self._model, self._interpreter = (
            model,
            Interpreter(model, allows=lambda limit: limit.contains(date())),
        )
        self._ignored = IgnoredActionLog()
        self._do, self._clock = do, clock
        self._lock = threading.Condition(threading.Lock())
        """Guards the interpreter, and wakes the timer thread."""
        self._timer_due = math.inf
        """The time until which the timer thread sleeps."""
        self._numbers = count()
        self._ports: dict[str, tuple[int, ExitStack]] = {}
        self._is_started, self._is_closing = threading.Event(), threading.Event()
        self._timer = threading.Thread(target=self._expire, name="luxcue MIDI timer", daemon=True)
        build_validators()

    def prepare(self, model: ShowModel) -> None:
        for port in model.midi_ports:
            if port not in self._ports:
                number, opened = next(self._numbers), ExitStack()
                handlers = partial(self.handle, number), partial(self.lose_port, number)
                others = set(model.midi_ports) - {port}
                opened.enter_context(listen(port, *handlers, other_specs=others, clock=self._clock))
                self._ports[port] = number, opened

    def follow(self, model: ShowModel) -> None:
        if not self._is_started.is_set():
            self._is_started.set()
            self._timer.start()
        if model is not self._model:
            self._model = model
            with self._lock:
                self._act(self._interpreter.set_model(model, has_ports=bool(model.midi_ports)))
        for port in self._ports.keys() - set(model.midi_ports):
            number, opened = self._ports.pop(port)
            opened.close()
            self.lose_port(number)

    def close(self) -> None:
        self._is_closing.set()
        self._is_started.set()
        with ExitStack() as ports:
            for _, opened in self._ports.values():
                ports.push(opened)
        if self._timer.is_alive():
            with self._lock:
                self._lock.notify()
            self._timer.join()

    def handle(self, port: int, message: Message) -> None:
        now = self._clock()
        if not self._is_started.is_set():  # the port was opened before the show began
            self._is_started.wait()
        with self._lock:
            self._act(self._interpreter.handle(message, now, port))
            if self._interpreter.due < self._timer_due:
                self._lock.notify()

    def lose_port(self, port: int) -> None:
        with self._lock:
            self._act(self._interpreter.lose_port(port))

    def _expire(self) -> None:
        with self._lock:
            while not self._is_closing.is_set():
                self._act(self._interpreter.expire(self._clock()))
                due = self._timer_due = self._interpreter.due
                self._lock.wait(None if due == math.inf else due - self._clock())

    def _act(self, actions: list[Action]) -> None:
        for action in actions:
            self._ignored.attempt(self._do, action)
