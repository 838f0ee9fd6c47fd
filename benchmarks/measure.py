"""How the benchmarks time things, and what they report."""

import multiprocessing
import platform
import re
import statistics
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

ROUNDS = 15
ROUND_S = 0.02

Timer = Callable[[int], float]
"""Runs that many frames, and returns the seconds that each took."""


class Result(NamedTuple):
    measure: str
    value: str
    target: str = ""
    met: bool | None = None


def at_least(measure: str, value: float, target: float, unit: str = "×", note: str = "") -> Result:
    return Result(measure, f"{value:.3g}{unit} {note}", f"≥ {target:g}{unit}", value >= target)


def at_most(measure: str, value: float, target: float, unit: str = "×", note: str = "") -> Result:
    return Result(measure, f"{value:.3g}{unit} {note}", f"≤ {target:g}{unit}", value <= target)


def seconds_per_frame(contenders: Mapping[str, Callable[[float], object]]) -> dict[str, float]:
    """The median CPU time of each `frame(t)`."""
    return take_turns({name: partial(cpu_seconds_per_frame, frame) for name, frame in contenders.items()})


def take_turns(timers: Mapping[str, Timer]) -> dict[str, float]:
    """The median of each timer. They take turns, so that a noisy moment falls on all alike."""
    counts = {name: max(round(ROUND_S / min(timer(5), timer(5))), 5) for name, timer in timers.items()}
    rounds = [{name: timer(counts[name]) for name, timer in timers.items()} for _ in range(ROUNDS)]
    return {name: statistics.median(times[name] for times in rounds) for name in timers}


def frame_times(count: int) -> list[float]:
    return [1 + 8 * index / count for index in range(count)]


def cpu_seconds_per_frame(frame: Callable[[float], object], count: int) -> float:
    times = frame_times(count)
    started = time.thread_time()
    for t in times:
        frame(t)
    return (time.thread_time() - started) / count


def in_new_process(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    name = (
        re.search(r"^(?:model name|Model)\s*: (.*)", cpuinfo.read_text(), re.MULTILINE)
        if cpuinfo.exists()
        else None
    )
    return name[1] if name else platform.machine()
