"""Keeps the cycle collector out of work that makes many lasting objects, which it would only walk again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    if was_enabled := gc.isenabled():  # or it might undo another thread's `enable`, for good
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
