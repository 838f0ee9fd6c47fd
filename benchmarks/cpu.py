"""The share of a core that playing takes, in all the process's threads, with the bus aside."""

import statistics
import time
from collections.abc import Iterator
from typing import Any

import luxcue
from benchmarks.measure import Result, at_most
from benchmarks.stub_nodes import FOURTEEN_CHIPS, on_stub_nodes, take_stamps

FPS = 100
SETTLING_S, SECONDS, ROUNDS = 1, 5, 5

STREAMED = {"effect": "noise", "period": 0.25}
OFFLOADED = {"effect": "blink", "period": 1, "offload": "prefer"}


def run() -> Iterator[Result]:
    rounds = [(waking(), share_of_a_core(STREAMED, FPS)) for _ in range(ROUNDS)]
    woken, streamed = map(statistics.median, zip(*rounds, strict=True))
    yield Result(f"CPU for a thread that only wakes {FPS} times a second", f"{woken:.2g}%")
    yield at_most(f"CPU for 14 TLC59116s, every channel streamed at {FPS} fps", streamed, 1, "%")
    yield at_most("  against the thread that only wakes", statistics.median(b / a for a, b in rounds), 1.5)
    yield at_most("CPU for 14 TLC59116s, fully offloaded", share_of_a_core(OFFLOADED, 0), 0.05, "%")


def share_of_a_core(clip: dict[str, Any], fps: int) -> float:
    percent, frames = on_stub_nodes(playing, clip)
    if abs(frames - fps * SECONDS) > 0.05 * fps * SECONDS:
        raise RuntimeError(f"{frames} frames of {clip['effect']} were sent in {SECONDS} s")
    return percent


def waking() -> float:
    """The percentage of a core that the machine charges for keeping time at all."""
    used = time.thread_time()
    for _ in range(FPS * SECONDS):
        time.sleep(1 / FPS)
    return 100 * (time.thread_time() - used) / SECONDS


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
