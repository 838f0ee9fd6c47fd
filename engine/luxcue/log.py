"""Writes luxcue's log from a thread of its own, so that a log that blocks cannot stop the lights.

Writing blocks when a pipe is full, or a terminal is stopped with Ctrl-S. This is a filter and not a `QueueHandler`,
because it must work with whatever handlers the program has set up, and leave them as they are.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue

_MOST_WAITING = 1000
_FLUSH_S, _PAUSE_S = 1.0, 0.1

_log = logging.getLogger("luxcue")
_writing = threading.Lock()


class _Writer(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self.users = 0
        self._queue: SimpleQueue[logging.LogRecord | SimpleQueue[bool] | None] = SimpleQueue()
        self._dropped = 0
        self._thread = threading.Thread(target=self._run, name="luxcue log", daemon=True)
        self._thread.start()

    def filter(self, record: logging.LogRecord) -> bool:
        if threading.current_thread() is self._thread:
            return True
        if self._queue.qsize() < _MOST_WAITING:
            self._queue.put(record)
        else:
            self._dropped += 1
        return False

    def flush(self, timeout: float | None) -> bool:
        written: SimpleQueue[bool] = SimpleQueue()  # unlike an Event, it is safe to interrupt
        self._queue.put(written)
        try:
            return written.get(timeout=timeout)
        except Empty:
            return False

    def stop(self) -> None:
        self._queue.put(None)
        self._thread.join(_FLUSH_S)

    def _run(self) -> None:
        while (item := self._queue.get()) is not None:
            if isinstance(item, logging.LogRecord):
                with _writing:
                    _log.handle(item)
            if self._dropped and (self._queue.empty() or isinstance(item, SimpleQueue)):
                dropped, self._dropped = self._dropped, 0
                _log.warning("%d lines of the log were dropped, because it could not be written", dropped)
            if isinstance(item, SimpleQueue):
                item.put(True)


_writer: _Writer | None = None
_writer_lock = threading.Lock()


@contextmanager
def background_log() -> Iterator[None]:
    """In this block, logging never waits. Blocks may overlap. Leaving one waits up to a second for the log."""
    global _writer
    with _writer_lock:
        if _writer is None:
            _writer = _Writer()
            _log.filters.insert(0, _writer)  # first, so that the program's own filters see a record only once
        writer = _writer
        writer.users += 1
    try:
        yield
    finally:
        writer.flush(_FLUSH_S)
        with _writer_lock:
            writer.users -= 1
            if not writer.users:
                _log.removeFilter(writer)
                _writer = None
                writer.stop()


@contextmanager
def log_paused() -> Iterator[None]:
    """Lines that are logged in the background during this block are written after it."""
    is_locked = _writing.acquire(timeout=_PAUSE_S)
    try:
        yield
    finally:
        if is_locked:
            _writing.release()


def flush_log(timeout: float | None = _FLUSH_S) -> bool:
    """Waits until the lines logged so far have been written. Returns False if the time runs out first."""
    writer = _writer
    return writer is None or writer.flush(timeout)
