"""Reads keys as they are pressed, and leaves the terminal as it was found."""

import errno
import os
import select
import signal
import termios
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Self

_POLL_EVERY_S = 0.2  # no signal tells a running job that it has been brought to the foreground
_JOIN_S = 1.0  # the thread may be inside an effect that never returns
_LOCAL_MODES, _CHARACTERS = 3, 6


class Terminal:
    """Inside its `with` block, and while the process is in the foreground, a thread passes on what is typed."""

    def __init__(self, descriptor: int, on_typed: Callable[[bytes], None]) -> None:
        self.is_suspending = False
        self._descriptor = descriptor
        self._on_typed = on_typed
        self._saved_modes: list[Any] | None = None
        """The modes to go back to, while the terminal is in cbreak mode."""
        self._lock = threading.RLock()
        self._delays_suspension = False
        self._thread = threading.Thread(target=self._listen, name="luxcue keys", daemon=True)

    def __enter__(self) -> Self:
        self._woken, self._waker = os.pipe()
        self._handler = signal.signal(signal.SIGTSTP, self._on_ctrl_z)
        self._take()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._waker)
        self._thread.join(_JOIN_S)
        os.close(self._woken)
        self._restore()
        signal.signal(signal.SIGTSTP, self._handler)

    @property
    def is_ours(self) -> bool:
        try:
            return os.tcgetpgrp(self._descriptor) == os.getpgrp()
        except OSError as error:
            return error.errno == errno.ENOTTY  # it is not the controlling terminal, so it has no background

    @contextmanager
    def delaying_suspension(self) -> Iterator[None]:
        """In this block Ctrl-Z only sets `is_suspending`, so that the screen can be tidied first."""
        self._delays_suspension = True
        try:
            yield
        finally:
            self._delays_suspension = False
            if self.is_suspending:
                self._suspend()

    def _on_ctrl_z(self, *_: object) -> None:
        self.is_suspending = True
        if not self._delays_suspension:
            self._suspend()

    def _suspend(self) -> None:
        with self._lock:
            self._restore()
            signal.signal(signal.SIGTSTP, signal.SIG_DFL)
            signal.raise_signal(signal.SIGTSTP)
            self.is_suspending = False
            signal.signal(signal.SIGTSTP, self._on_ctrl_z)
            self._take()

    def _listen(self) -> None:
        # A read that loses the race with a move to the background then fails, and does not stop the show.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTTIN])
        while True:
            watched = [self._woken, self._descriptor] if self._take() else [self._woken]
            if self._woken in select.select(watched, [], [], _POLL_EVERY_S)[0]:
                return
            if typed := self._read():
                self._on_typed(typed)

    def _read(self) -> bytes:
        with self._lock, suppress(OSError):
            return os.read(self._descriptor, 1024) if self._take() else b""
        return b""

    def _take(self) -> bool:
        """Puts the terminal in cbreak mode, if it is ours and is not so already. Returns whether keys can be read."""
        with self._lock, suppress(termios.error):  # it may have hung up
            if not self.is_ours:
                return False
            modes = termios.tcgetattr(self._descriptor)
            if self._saved_modes is None or modes[_LOCAL_MODES] & termios.ICANON:
                self._saved_modes = termios.tcgetattr(self._descriptor)
                modes[_LOCAL_MODES] &= ~(termios.ICANON | termios.ECHO)
                modes[_CHARACTERS][termios.VMIN] = modes[_CHARACTERS][termios.VTIME] = 0  # reads never wait
                termios.tcsetattr(self._descriptor, termios.TCSANOW, modes)
                # A space typed earlier must not act as GO.
                termios.tcflush(self._descriptor, termios.TCIFLUSH)
            return True
        return False

    def _restore(self) -> None:
        with self._lock, suppress(termios.error):
            found, self._saved_modes = self._saved_modes, None
            if found and self.is_ours:
                termios.tcsetattr(self._descriptor, termios.TCSANOW, found)
