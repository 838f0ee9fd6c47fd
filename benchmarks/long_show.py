"""A timeline of 10,000 clips on I2C chips: loading it, planning it, and the cost of one frame."""

import random
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import luxcue
from benchmarks.measure import Result, at_most, seconds_per_frame

CLIPS = 10_000
LANE_S = 4.0

_RIG = """\
rig:
  buses:
    main: {type: i2c, speed: 400kHz}
  devices:
    d0: {type: tlc59116, bus: main, address: 0x60}
    d1: {type: tlc59116, bus: main, address: 0x61}
    d2: {type: tlc59116, bus: main, address: 0x62}
    d3: {type: tlc59108, bus: main, address: 0x40}
    d4: {type: tca6507, bus: main}
  fixtures:
    f0: {device: d0, order: rgb, count: 5}
    f1: {device: d1, order: rgb, count: 5}
    f2: {device: d2, count: 16}
    f3: {device: d3, count: 8}
    f4: {device: d4, count: 7}
timeline:
"""
_FIXTURES = 5
_OPENING = [frame / 100 for frame in range(900)]
# Four in five are fades, pulses and blinks, which the planner must weigh.
_EFFECTS = (
    "solid, color: '#{color:06x}', fade_in: {short}ms, fade_out: {long}ms",
    "fade, to: '#{color:06x}'",
    "pulse, color: '#{color:06x}', rise: {short}ms, hold: 128ms, fall: {short}ms, rest: {long}ms",
    "blink, color: '#{color:06x}', period: {short}ms",
    "chase, color: '#{color:06x}', step: {short}ms",
)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        path = write_show(Path(folder), CLIPS)
        loading, planning = _load_and_plan(path)
        # The short show has just the clips that start in the opening.
        shows = {"long": luxcue.load(path), "short": luxcue.load(write_show(Path(folder), 3 * _FIXTURES))}
    note = f"({loading:.2f} s and {planning:.2f} s)"
    yield at_most(f"Load and plan {CLIPS:,} clips", loading + planning, 2, " s", note)

    np.testing.assert_array_equal(shows["long"].render(8.9), shows["short"].render(8.9))
    seconds = seconds_per_frame({name: partial(_render_opening, show) for name, show in shows.items()})
    seconds = {name: whole / len(_OPENING) for name, whole in seconds.items()}
    note = f"({1e6 * seconds['long']:.2f} against {1e6 * seconds['short']:.2f} µs)"
    ratio = seconds["long"] / seconds["short"]
    yield at_most(f"A frame of {CLIPS:,} clips, against its active ones alone", ratio, 1.1, note=note)


def write_show(folder: Path, clips: int) -> Path:
    """Each fixture starts a clip about every four seconds, out of step with the others. Few are alike."""
    chance, lines = random.Random(1), []
    for index in range(clips):
        turn, fixture = divmod(index, _FIXTURES)
        effect = chance.choice(_EFFECTS).format(
            color=chance.getrandbits(24), short=chance.randrange(100, 500), long=chance.randrange(500, 1000)
        )
        at, duration = LANE_S * turn + chance.uniform(0, 1), chance.uniform(2, 3)
        lines.append(
            f"  - {{at: {at:.3f}s, duration: {duration:.3f}s, target: f{fixture}, effect: {effect}}}\n"
        )
    path = folder / f"{clips}.yaml"
    path.write_text(_RIG + "".join(lines))
    return path


def _load_and_plan(path: Path) -> tuple[float, float]:
    began = time.process_time()
    show = luxcue.load(path)
    loaded = time.process_time()
    plan = show.plan()
    planned = time.process_time()
    if len(plan["clips"]) != CLIPS or not any(clip["hardware_seconds"] for clip in plan["clips"]):
        raise RuntimeError("the plan should cover every clip, and offload some")
    return loaded - began, planned - loaded


def _render_opening(show: luxcue.Show, _: float) -> None:
    for t in _OPENING:
        show.render(t)
