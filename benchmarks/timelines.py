"""Timelines whose cost could grow faster than their text: clips that have no `duration`, and nested sequences."""

import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import luxcue
from benchmarks.measure import Result, at_most

# A plan samples at most 12,000 frames. Below that all its costs grow with the clips; above it, only some do.
PLANNED_CLIPS, RENDERED_CLIPS = (400, 4_000), (4_000,)
NESTING = 30

_FPS = 4
_RIG = {
    "buses": {"main": {"type": "i2c", "speed": "400kHz"}},
    "devices": {
        "d0": {"type": "tlc59116", "bus": "main", "address": 0x60},
        "d1": {"type": "tca6507", "bus": "main", "oscillator": "32kHz"},
    },
    "fixtures": {f"f{n}": {"device": "d0", "channel": 4 * n, "count": 4, "gamma": 1} for n in range(4)}
    | {"status": {"device": "d1", "count": 7}},
}
# Each gives the number of fixtures that take turns, and further keys of each clip.
_OPEN_TIMELINES: dict[str, tuple[int, dict[str, Any]]] = {
    "with no `duration`": (1, {}),
    "that also fade in, on four fixtures": (4, {"fade_in": 0.5}),
}
# Each gives the innermost clip, which lasts 1 s, and further keys of each playing of a sequence.
_NESTED_SEQUENCES: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "a `solid`": ({"target": "f0", "effect": "solid"}, {}),
    "a `fade` on a TLC59116": ({"target": "f0", "effect": "fade"}, {}),
    "a `breathe` on a TCA6507": ({"target": "status", "effect": "breathe", "period": 1}, {}),
    "a `fade` on a TCA6507, with gaps": ({"target": "status", "effect": "fade"}, {"at": 0.5}),
}


def run() -> Iterator[Result]:
    for name, (fixtures, keys) in _OPEN_TIMELINES.items():
        for cost, work, sizes in (("planning", _plan, PLANNED_CLIPS), ("rendering", _render, RENDERED_CLIPS)):
            for clips in sizes:
                measure = partial(work, fixtures=fixtures, keys=keys)
                yield _growth(f"Ten times {clips:,} clips {name}: {cost}", measure, clips)
    for name, (clip, keys) in _NESTED_SEQUENCES.items():
        yield at_most(
            f"Load and plan {NESTING} nested sequences of {name}", _plan_nested(clip, keys), 2, " s"
        )


def _growth(name: str, measure: Callable[[int], float], clips: int) -> Result:
    """Ten small shows take as long as the large one, and lie around it, so that noise falls on both alike."""
    measure(clips)  # imports the drivers, which neither should be charged for
    times = [measure(size) for size in [*[clips] * 5, 10 * clips, *[clips] * 5]]
    large, small = times.pop(5), sum(times) / 10
    return at_most(name, large / small, 12, note=f"({small:.3f} s and {large:.3f} s)")


def _level(index: int) -> float:
    return (1 + index % 97) / 100


def _open_show(clips: int, fixtures: int, keys: Mapping[str, Any]) -> luxcue.Show:
    """A clip starts each second."""
    timeline = [
        {"at": index, "target": f"f{index % fixtures}", "effect": "solid", "level": _level(index), **keys}
        for index in range(clips)
    ]
    return luxcue.Show(_RIG, fps=_FPS, duration=clips, timeline=timeline)


def _plan(clips: int, fixtures: int, keys: Mapping[str, Any]) -> float:
    seconds, plan = _timed(_open_show(clips, fixtures, keys).plan)
    if [row["seconds"] for row in plan["clips"]] != list(range(clips, 0, -1)):
        raise RuntimeError("each clip should play from its start to the show's end")
    np.testing.assert_allclose(plan["clips"][0]["hardware_seconds"], keys.get("fade_in", 0))
    return seconds


def _render(clips: int, fixtures: int, keys: Mapping[str, Any]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "light.npy"
        seconds, _ = _timed(partial(_open_show(clips, fixtures, keys).export, path))
        last_frames = np.load(path)[_FPS - 1 :: _FPS]
    indices = np.arange(clips)
    np.testing.assert_allclose(
        last_frames[indices, 4 * (indices % fixtures)], list(map(_level, indices)), 1e-4
    )
    return seconds


def _plan_nested(clip: Mapping[str, Any], keys: Mapping[str, Any]) -> float:
    plays = [{"sequence": f"s{depth}", "repeat": 2, **keys} for depth in range(NESTING)]
    lists = [{**clip, "duration": 1}, *plays[:-1]]
    sequences = {f"s{depth}": [item] for depth, item in enumerate(lists)}
    seconds, plan = _timed(lambda: luxcue.Show(_RIG, sequences=sequences, timeline=plays[-1]).plan())
    [row] = plan["clips"]
    mode = "steady" if clip["effect"] == "solid" else "hardware"
    if (row["seconds"], row["mode"]) != (2**NESTING, mode) or not plan["buses"][0]["peak_bytes"]:
        raise RuntimeError(f"the plan should cover every playing of the clip, as {mode}")
    return seconds


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.process_time()
    result = work()
    return time.process_time() - began, result
