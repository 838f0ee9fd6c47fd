"""What ten times the pixels, the active clips or the show's length costs, in time and in memory."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import luxcue
from benchmarks import long_show, workload
from benchmarks.measure import Result, at_most, seconds_per_frame


def run() -> Iterator[Result]:
    for name, size, build in (("pixels", 10_000, _wide), ("active clips", 100, _deep)):
        small, large = (partial(_rendered, build, count) for count in (size, 10 * size))
        frames = {"small": workload.rendering(small()), "large": workload.rendering(large())}
        yield _growth(f"{size:,} {name}", "a frame", *seconds_per_frame(frames).values())
        yield _growth(f"{size:,} {name}", "memory", _peak_bytes(small), _peak_bytes(large))

    with tempfile.TemporaryDirectory() as folder:
        clips = 500
        small, large = (partial(_planned, long_show.write_show(Path(folder), n)) for n in (clips, 10 * clips))
        small()  # imports the drivers, which neither should be charged for
        length = f"{clips} clips' length"
        yield _growth(length, "loading and planning", _seconds(small), _seconds(large))
        yield _growth(length, "memory", _peak_bytes(small), _peak_bytes(large))


def _growth(base: str, cost: str, small: float, large: float) -> Result:
    return at_most(f"Ten times {base}: {cost}", large / small, 10)


def _wide(pixels: int) -> luxcue.Show:
    return workload.show(workload.strip(pixels))


def _deep(clips: int) -> luxcue.Show:
    comets = [
        {"target": "strip", "effect": "comet", "period": 1 + index % 7, "blend": "max"}
        for index in range(clips)
    ]
    return luxcue.Show(workload.strip(300), timeline=comets)


def _rendered(build: Callable[[int], luxcue.Show], count: int) -> luxcue.Show:
    show = build(count)
    show.render(1.0)
    return show


def _planned(path: Path) -> luxcue.Show:
    show = luxcue.load(path)
    show.plan()
    return show


def _seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def _peak_bytes(work: Callable[[], object]) -> int:
    """Of what Python and numpy allocate for `work` alone, which leaves out the interpreter and the modules."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
