"""SIGHUP as a request to reload, unless it means that the terminal has closed."""

import os
import signal
import socket
import threading
import time
from collections.abc import Callable
from typing import Self

from luxcue.service.signals import StopRequest

_TERMINAL_CLOSES_WITHIN_S = 0.2  # some terminals send the signal first


class StopOrReload(StopRequest):
    def __init__(self) -> None:
        super().__init__()
        self.wants_reload = False
        self.wake: Callable[[], None] = lambda: None
        """Ends the main thread's wait. Another thread calls it for each request."""

    def __enter__(self) -> Self:
        super().__enter__()
        if os.name == "posix":
            before = self._handlers[signal.SIGHUP] = signal.signal(signal.SIGHUP, self._on_hang_up)
            self._needs_terminal = before != signal.SIG_IGN and _has_terminal()  # nohup ignores it
        # Python runs handlers on the main thread. If a signal arrives just as that thread begins to wait for a
        # lock, its handler does not run until the wait ends. So a second thread is told of signals, and ends the wait.
        reader, self._writer = socket.socketpair()
        self._writer.setblocking(False)
        self._old_wakeup = signal.set_wakeup_fd(self._writer.fileno(), warn_on_full_buffer=False)
        self._thread = threading.Thread(
            target=self._wake_on_signals, args=[reader], name="luxcue signals", daemon=True
        )
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        signal.set_wakeup_fd(self._old_wakeup)
        self._writer.close()
        self._thread.join()
        super().__exit__()

    @property
    def is_pending(self) -> bool:
        """Whether a stop or a reload has been asked for."""
        return self.signal is not None or self.wants_reload

    def ask_for_reload(self) -> None:
        self.wants_reload = True
        self.wake()

    def _wake_on_signals(self, reader: socket.socket) -> None:
        with reader:
            while reader.recv(64):
                self.wake()

    def _on_hang_up(self, *_: object) -> None:
        # A handler interrupts the main thread, which may hold the lock that `wake` takes.
        threading.Thread(target=self._stop_or_reload, name="luxcue hang-up", daemon=True).start()

    def _stop_or_reload(self) -> None:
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
