"""Ctrl-C and SIGTERM as a request to stop. They never interrupt the clean-up."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Self

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Interrupted(BaseException):
    """Like KeyboardInterrupt, it is not an Exception, so that error handlers do not catch it."""


class StopRequest:
    """Inside its `with` block a signal is only recorded, except inside `interruptible`."""

    def __init__(self) -> None:
        self.signal: int | None = None
        self.on_stop: Callable[[], None] = lambda: None
        """Called in the signal handler, so it must not take a lock."""
        self._interruptible = False

    def __enter__(self) -> Self:
        self._handlers = {number: signal.signal(number, self._record) for number in _SIGNALS}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            # After one signal the process is already stopping, and another must not change how it ends.
            signal.signal(number, signal.SIG_IGN if self.signal else handler)

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """The first signal raises `Interrupted` in this block."""
        self._interruptible = True
        try:
            if self.signal:
                raise Interrupted
            yield
        finally:
            self._interruptible = False

    def _record(self, number: int, _frame: FrameType | None) -> None:
        if self.signal is None:
            self.signal = number
            self.on_stop()
            if self._interruptible:
                raise Interrupted
