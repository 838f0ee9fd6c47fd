"""By default SIGTERM ends Python on the spot, with the lights still on."""

import signal
import threading
from types import FrameType


def catch_sigterm() -> bool:
    """Makes it raise SystemExit, unless the program has a handler of its own. Returns whether it did."""
    return _swap_handler(signal.SIG_DFL, _exit)


def release_sigterm() -> None:
    _swap_handler(_exit, signal.SIG_DFL)


def _exit(number: int, _frame: FrameType | None) -> None:
    raise SystemExit(128 + number)


def _swap_handler(old: object, new: "signal._HANDLER") -> bool:
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != old:
        return False
    signal.signal(signal.SIGTERM, new)
    return True
