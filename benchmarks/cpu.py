"""The share of a core that playing takes, in all the process's threads, with the bus aside."""

import time
from collections.abc import Iterator
from typing import Any

import luxcue
from benchmarks.measure import Result, at_most
from benchmarks.stub_nodes import FOURTEEN_CHIPS, on_stub_nodes, take_stamps

FPS = 100
SETTLING_S, SECONDS = 1, 5

STREAMED = {"effect": "noise", "period": 0.25}
OFFLOADED = {"effect": "blink", "period": 1, "offload": "prefer"}


def run() -> Iterator[Result]:
    for name, clip, fps, target in (
        (f"every channel streamed at {FPS} fps", STREAMED, FPS, 1),
        ("fully offloaded", OFFLOADED, 0, 0.05),
    ):
        percent, frames = on_stub_nodes(playing, clip)
        if abs(frames - fps * SECONDS) > 0.05 * fps * SECONDS:
            raise RuntimeError(f"{frames} frames were sent in {SECONDS} s, {name}")
        yield at_most(f"CPU for 14 TLC59116s, {name}", percent, target, "%", f"({frames} frames)")
    yield Result(f"CPU for a thread that only wakes {FPS} times a second", f"{waking():.2g}%")


def waking() -> float:
    """The percentage of a core that the machine charges for keeping time at all."""
    used = time.thread_time()
    for _ in range(FPS):
        time.sleep(1 / FPS)
    return 100 * (time.thread_time() - used)


def playing(clip: dict[str, Any]) -> tuple[float, int]:
    """The percentage of a core used, and the frames sent meanwhile."""
    show = luxcue.Show(FOURTEEN_CHIPS, fps=FPS, timeline=[{"target": "wall", **clip}])
    with luxcue.Player(show) as player:
        player.wait(SETTLING_S)
        take_stamps()
        began, used = time.monotonic(), time.process_time()
        player.wait(SECONDS)
        share = (time.process_time() - used) / (time.monotonic() - began)
        return 100 * share, len(take_stamps())
