"""The lock under which a playback is changed and rendered."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from luxcue.errors import Error

_POLL_S = 0.2
_BLOCKED_S = 1.0


class Stopped(Error):
    """Playing was stopped while the caller waited for the engine."""


class FrameLock:
    """A re-entrant lock. Effects run under it, so an effect that blocks holds it for ever.

    For that reason, once `is_stopping` is set, a thread that cannot get the lock gives up and raises `Stopped`.
    """

    def __init__(self) -> None:
        self.is_stopping = False
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        while not self._lock.acquire(timeout=_POLL_S):
            if self.is_stopping:
                raise Stopped("playing has stopped, and an effect has not returned")

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    @contextmanager
    def unless_blocked(self) -> Iterator[bool]:
        """Waits up to a second for the lock, then runs the block anyway. Gives whether it has the lock."""
        is_locked = self._lock.acquire(timeout=_BLOCKED_S)
        try:
            yield is_locked
        finally:
            if is_locked:
                self._lock.release()
