"""Runs an `AudioFeeder` in real time."""

import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from queue import Empty, SimpleQueue

from luxcue.output.audio.feeder import AudioFeeder
from luxcue.output.audio.stream import START_S

_POLL_S, _LONGEST_WAIT_S, _HUNG_S = 0.005, 3600.0, 1.0


class FeederThread:
    def __init__(self, feeder: AudioFeeder, on_failure: Callable[[BaseException], None]) -> None:
        self._feeder, self._on_failure = feeder, on_failure
        self._is_closing = False
        self._wakes: SimpleQueue[None] = SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="luxcue sound", daemon=True)
        self._thread.start()

    def wake(self) -> None:
        if self._wakes.empty():
            self._wakes.put(None)

    def wait_for_device(self) -> None:
        """Returns when the device has started or failed, or seems to hang."""
        deadline = time.monotonic() + START_S + _HUNG_S
        while self._feeder.is_starting and self._thread.is_alive() and time.monotonic() < deadline:
            time.sleep(_POLL_S)

    def close(self, after: float) -> None:
        """The sound plays on for `after` seconds."""
        try:
            time.sleep(max(after, 0))
        finally:
            self._is_closing = True
            self._wakes.put(None)
            self._thread.join(_HUNG_S)

    def _run(self) -> None:
        try:
            with closing(self._feeder):
                while not self._is_closing:
                    with suppress(Empty):
                        self._wakes.get(timeout=min(max(self._feeder.service(), 0), _LONGEST_WAIT_S))
        except BaseException as error:
            self._on_failure(error)
