"""Buttons and sensors on GPIO lines. The kernel debounces each line and reports its edges, so nothing is polled."""

import logging
import os
import select
import socket
import threading
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from datetime import timedelta

from luxcue.engine import Engine
from luxcue.errors import DeviceError, InputError, printable
from luxcue.hal import nodes
from luxcue.hal.gpio import line_obstacle
from luxcue.model.input_lines import InputLine, LineWiring
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.commands import build_validators

try:
    import gpiod
    from gpiod.line import Bias, Direction, Edge, Value
except ModuleNotFoundError as error:
    raise DeviceError("GPIO lines need Linux; to play without them, use --sim") from error

_RETRY_S = 0.5
_BIASES = {"up": Bias.PULL_UP, "down": Bias.PULL_DOWN, "none": Bias.DISABLED}

_log = logging.getLogger("luxcue")


class GpioInput:
    """An `Input` that does the `gpio` action for each edge, on its own thread. Each line has a request of its own.

    The thread is stopped while the lines change, because Linux does not free a line that a thread is waiting on.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._wanted: dict[InputLine, LineWiring] = {}
        self._requests: dict[InputLine, gpiod.LineRequest] = {}
        """A wanted line has none while it has a fault."""
        self._prepared: dict[InputLine, tuple[LineWiring, gpiod.LineRequest]] = {}
        """Lines that have been requested for a show that does not play yet."""
        self._listening = ExitStack()
        build_validators()

    def prepare(self, model: ShowModel) -> None:
        for line, wiring in model.input_lines.items():
            if line not in self._wanted:
                try:
                    self._prepared[line] = wiring, _request(line, wiring)
                except DeviceError:
                    if not self._engine.options.allow_missing:
                        raise

    def follow(self, model: ShowModel) -> None:
        self._change_lines(model.input_lines)
        for line in self._wanted:
            self._read_level(line)
        stopped, stopper = socket.socketpair()
        thread = threading.Thread(target=self._run, args=[stopped], name="luxcue GPIO", daemon=True)
        thread.start()
        self._listening.callback(thread.join)
        self._listening.callback(stopper.close)

    def close(self) -> None:
        self._change_lines({})

    def _change_lines(self, wanted: Mapping[InputLine, LineWiring]) -> None:
        self._listening.close()
        old, self._wanted = self._wanted, dict(wanted)
        for line, (wiring, request) in self._prepared.items():
            old[line], self._requests[line] = wiring, request
        self._prepared = {}
        for line, wiring in old.items():
            if wiring != wanted.get(line):
                self._release(line)
                self._engine.other_faults.pop(str(line), None)

    def _run(self, stopped: socket.socket) -> None:
        with stopped:
            while True:
                lines = {request.fd: line for line, request in self._requests.items()}
                lost = self._wanted.keys() - self._requests.keys()
                poller = select.poll()
                for descriptor in (stopped.fileno(), *lines):
                    poller.register(descriptor, select.POLLIN)
                for descriptor, _ in poller.poll(1000 * _RETRY_S if lost else None):
                    if descriptor not in lines:
                        return
                    self._read_edges(lines[descriptor])
                for line in lost:
                    self._read_level(line)

    def _read_edges(self, line: InputLine) -> None:
        try:
            events = self._requests[line].read_edge_events()
        except OSError as error:
            self._lose(line, error)
            return
        # The kernel gives a rising edge for a line that becomes active, even if its active level is low.
        for event in events:
            self._do(line, on=event.event_type is event.Type.RISING_EDGE)

    def _read_level(self, line: InputLine) -> None:
        """First requests the line, if it is not requested now."""
        try:
            if line not in self._requests:
                self._requests[line] = _request(line, self._wanted[line])
            is_on = self._requests[line].get_value(line.number) is Value.ACTIVE
        except (DeviceError, OSError) as error:
            self._lose(line, error)
            return
        if self._engine.other_faults.pop(str(line), None):
            _log.info("%s works again", line)
        self._do(line, on=is_on, edge=False)

    def _lose(self, line: InputLine, error: Exception) -> None:
        self._release(line)
        if str(line) not in self._engine.other_faults:
            cause = self._engine.other_faults[str(line)] = getattr(error, "strerror", None) or str(error)
            _log.warning("%s cannot be read (%s); playing on, and trying again", line, cause)
            self._do(line, on=False, edge=False)

    def _release(self, line: InputLine) -> None:
        if request := self._requests.pop(line, None):
            request.release()

    def _do(self, line: InputLine, **arguments: bool) -> None:
        with suppress(InputError):  # a reload has just removed the line
            self._engine.do(Action("gpio", at=0.0, line=line.number, chip=line.chip, **arguments))


def _request(line: InputLine, wiring: LineWiring) -> gpiod.LineRequest:
    settings = gpiod.LineSettings(
        direction=Direction.INPUT,
        edge_detection=Edge.BOTH,
        bias=_BIASES[wiring.pull],
        active_low=wiring.is_active_low,
        debounce_period=timedelta(seconds=wiring.debounce_s),
    )
    with nodes.opening(line.chip, "gpio"), gpiod.Chip(line.chip) as chip:
        if obstacle := line_obstacle(chip, line.number):
            raise DeviceError(printable(f"a trigger listens to {line}, which {obstacle}"))
        return chip.request_lines({line.number: settings}, consumer=f"luxcue, process {os.getpid()}")
