"""How long after its deadline each frame reaches the I2C node, at 200 fps."""

import os
import threading
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import luxcue
from benchmarks.measure import Result, at_most
from benchmarks.stub_nodes import FOURTEEN_CHIPS, on_stub_nodes, take_stamps

FPS = 200
SETTLING_S, SECONDS = 1, 5


def run() -> Iterator[Result]:
    for condition, busy, target_ms in (("alone", False, 0.3), ("beside a busy Python thread", True, 0.5)):
        median, p99 = np.percentile(on_stub_nodes(lateness_ms, busy), [50, 99])
        note = f"(p99 {p99:.2f} ms; load {os.getloadavg()[0]:.1f})"
        yield at_most(f"Frame lateness at {FPS} fps, {condition}", median, target_ms, " ms", note)


def lateness_ms(busy: bool) -> NDArray[np.float64]:
    """A frame that is skipped counts as late until the next one goes."""
    show = luxcue.Show(FOURTEEN_CHIPS, fps=FPS)
    show.add("noise", target="wall", period=0.25)
    done = threading.Event()
    if busy:
        threading.Thread(target=_spin, args=[done], daemon=True).start()
    with luxcue.Player(show) as player:
        player.wait(SETTLING_S + SECONDS + 0.2)
        deadlines = player._engine._scheduler.epoch + SETTLING_S + np.arange(SECONDS * FPS) / FPS
    done.set()
    stamps = take_stamps()
    return 1e3 * (stamps[np.searchsorted(stamps, deadlines)] - deadlines)


def _spin(done: threading.Event) -> None:
    while not done.is_set():
        pass
