"""Pauses the cycle collector during work that makes many long-lived objects, which it would scan repeatedly."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    if was_enabled := gc.isenabled():  # if another thread paused it, that thread enables it again
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
