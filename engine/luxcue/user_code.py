"""Examines an exception that came out of a user's effect or plugin."""

import signal
import threading
import traceback


def raise_if_from_signal(error: BaseException) -> None:
    """Raises `error` again if Ctrl-C or a signal handler raised it.

    Anything else, SystemExit included, is a failure of the effect or the plugin, and must not end the process.
    """
    if threading.current_thread() is not threading.main_thread():  # handlers run only on the main thread
        return
    handlers = {getattr(signal.getsignal(number), "__code__", None) for number in signal.valid_signals()}
    frames = traceback.walk_tb(error.__traceback__)
    if isinstance(error, KeyboardInterrupt) or any(frame.f_code in handlers for frame, _ in frames):
        raise error


def last_line_in(file: str, error: BaseException) -> int | None:
    """The last line of `file` that `error` passed through."""
    lines = [
        line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == file
    ]
    return lines[-1] if lines else None
