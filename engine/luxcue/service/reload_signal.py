"""SIGHUP as a request to reload, unless it means that the terminal has closed."""

import os
import signal
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import Self

from luxcue.service.signals import Interrupted, StopRequest

_RELOAD = 1  # SIGHUP, where there is one
_TERMINAL_CLOSES_WITHIN_S = 0.2  # some terminals send the signal first


class StopOrReload(StopRequest):
    """Either request sets `signal`, and so ends whatever waits on that. Only a stop sets `is_stopping`."""

    def __init__(self) -> None:
        super().__init__()
        self.is_stopping = False
        self.wake: Callable[[], None] = lambda: None

    def __enter__(self) -> Self:
        super().__enter__()
        if os.name == "posix":
            before = self._handlers[signal.SIGHUP] = signal.signal(signal.SIGHUP, self._on_hang_up)
            self._needs_terminal = before != signal.SIG_IGN and _has_terminal()  # nohup ignores it
        return self

    def ask_for_reload(self) -> None:
        self.signal = self.signal or _RELOAD
        self.wake()

    def take_reload(self) -> bool:
        if self.signal != _RELOAD:
            return False
        self.signal = None
        return True

    def _note(self, number: int, _frame: FrameType | None) -> None:
        if not self.is_stopping:
            self.is_stopping, self.signal = True, number
            if self._interruptible:
                raise Interrupted

    def _on_hang_up(self, *_: object) -> None:
        # A handler runs in the midst of the main thread, which may hold the lock that waking it takes.
        threading.Thread(target=self._judge, name="luxcue hang-up", daemon=True).start()

    def _judge(self) -> None:
        if self._needs_terminal:
            time.sleep(_TERMINAL_CLOSES_WITHIN_S)
            if not _has_terminal():
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
                return
        self.ask_for_reload()


def _has_terminal() -> bool:
    try:
        os.close(os.open(os.ctermid(), os.O_RDONLY | os.O_NONBLOCK))
    except OSError:
        return False
    return True
