"""`Show.render` beside its peers, and beside a float64 reference."""

import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from functools import partial

import numpy as np
from numpy.typing import NDArray

from benchmarks import workload
from benchmarks.measure import Result, Timer, at_least, at_most, cpu_seconds_per_frame, take_turns
from benchmarks.peers import in_ledfx, in_numpy
from benchmarks.peers.in_c import PlainC

LEDFX, NUMPY, C, NATIVE_C = "LedFx", "numpy", "C -O3", "C -O3 -march=native"
SPEED_UPS = {300: {LEDFX: 10}, 10_000: {LEDFX: 4, C: 1, NATIVE_C: 1}, 100_000: {LEDFX: 4, C: 1, NATIVE_C: 1}}
CHECKED_TIMES = [
    *np.linspace(0.01, 9.99, 40).tolist(),
    1.99999,
    8.0,
    8.1,
]  # the comet wraps in the last three


def run() -> Iterator[Result]:
    programs = {name: PlainC(name.removeprefix("C ")) for name in (C, NATIVE_C) if shutil.which("cc")}
    if not programs:
        yield Result("Render, against C", "not measured: there is no `cc`")
    if not in_ledfx.is_installed():
        yield Result("Render, against LedFx", "not measured: `make bench` has not installed it")
    with in_ledfx.running() if in_ledfx.is_installed() else nullcontext() as ledfx:
        for pixels in workload.SIZES:
            render = workload.rendering(workload.show(workload.strip(pixels)))
            with_numpy = in_numpy.rendering(pixels)
            for frame in (with_numpy, *(partial(program.frame, pixels) for program in programs.values())):
                check_same_work(frame, render)
            peers: dict[str, Timer] = {LEDFX: partial(ledfx, pixels)} if ledfx else {}
            peers[NUMPY] = partial(cpu_seconds_per_frame, with_numpy)
            peers |= {name: partial(program.seconds_per_frame, pixels) for name, program in programs.items()}
            yield from race(pixels, partial(cpu_seconds_per_frame, render), peers)
            error = max(np.abs(render(t) - workload.reference(pixels, t)).max() for t in CHECKED_TIMES)
            yield at_most("  furthest from float64, in 65,535ths", 65_535 * error, 1, unit="")


def check_same_work(
    frame: Callable[[float], NDArray[np.uint8]], render: Callable[[float], NDArray[np.float32]]
) -> None:
    """A baseline's bytes must be luxcue's light, rounded."""
    for t in CHECKED_TIMES:
        np.testing.assert_allclose(frame(t), 255 * render(t), rtol=0, atol=0.52)


def race(pixels: int, luxcue: Timer, peers: Mapping[str, Timer]) -> Iterator[Result]:
    ns = {name: 1e9 * seconds / pixels for name, seconds in take_turns({"luxcue": luxcue, **peers}).items()}
    yield Result(f"Render {pixels:,} pixels", f"{ns['luxcue']:.3g} ns a pixel")
    for name in peers:
        measure, ratio, note = f"  speed against {name}", ns[name] / ns["luxcue"], f"({ns[name]:.3g} ns)"
        if target := SPEED_UPS[pixels].get(name):
            yield at_least(measure, ratio, target, note=note)
        else:
            yield Result(measure, f"{ratio:.3g}× {note}")
