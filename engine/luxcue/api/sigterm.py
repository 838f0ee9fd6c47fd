"""By default, SIGTERM ends Python at once, with the lights still on."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_open_blocks: list[object] = []


@contextmanager
def sigterm_as_exit() -> Iterator[None]:
    """Makes SIGTERM raise SystemExit, unless the program has its own handler.

    Blocks may overlap, and end in any order. The default comes back when the last one ends.
    """
    _open_blocks.append(block := object())
    try:
        _swap_handler(signal.SIG_DFL, _exit)
        yield
    finally:
        _open_blocks.remove(block)
        if not _open_blocks:
            _swap_handler(_exit, signal.SIG_DFL)


def _exit(number: int, _frame: FrameType | None) -> None:
    raise SystemExit(128 + number)


def _swap_handler(old: object, new: "signal._HANDLER") -> None:
    """Python lets only the main thread set a handler."""
    if threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == old:
        signal.signal(signal.SIGTERM, new)
