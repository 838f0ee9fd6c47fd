"""Each built-in effect beside the rainbow, and what the engine adds to an effect written in Python."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import luxcue
from benchmarks import workload
from benchmarks.measure import Result, at_most, seconds_per_frame
from luxcue.effects.registry import all_effects

PIXELS, PYTHON_PIXELS = 10_000, 300
SHOWS = Path(__file__).parent.parent / "shows"
NEEDED: dict[str, dict[str, object]] = {
    "keyframes": {"keys": [{"at": 0, "color": "red"}, {"at": 10, "color": "blue"}]},
    "text": {"text": "The quick brown fox jumps over the lazy dog", "speed": 100},
    "digits": {"text": "1234567.8" * 100},
    "image": {"file": SHOWS / "pictures/cup.gif", "fit": "stretch"},
    "ripple": {"loop": True, "width": "50%"},
    "random": {"fade": "1s"},
}
ON_A_GRID = ("text", "image", "ripple")
ONE_COLOR = ("solid", "fade", "blink", "pulse", "breathe", "mix", "keyframes", "morse", "lightning")
NOISES = ("fire", "noise")
"""These interpolate between eight random values for each pixel, and are allowed more."""
TARGETS = dict.fromkeys(ONE_COLOR, 0.3) | dict.fromkeys(NOISES, 5)


def run() -> Iterator[Result]:
    yield from built_in()
    yield from in_python()


def built_in() -> Iterator[Result]:
    names = [effect.name for effect in all_effects() if not effect.is_source]
    seconds = seconds_per_frame({name: alone(name, PIXELS, **NEEDED.get(name, {})) for name in names})
    rainbow = seconds.pop("rainbow")
    yield Result(f"Render {PIXELS:,} pixels of rainbow", f"{1e9 * rainbow / PIXELS:.3g} ns a pixel")
    for name in sorted(seconds, key=seconds.__getitem__):
        yield at_most(
            f"  {name}{' (one colour)' if name in ONE_COLOR else ''}, against that",
            seconds[name] / rainbow,
            TARGETS.get(name, 3),
        )


def in_python() -> Iterator[Result]:
    grey = np.full((PYTHON_PIXELS, 3), 0.5)

    @luxcue.effect
    def trivial(t: float, pixels: luxcue.Pixels) -> NDArray[np.float64]:
        return grey

    seconds = seconds_per_frame({name: alone(name, PYTHON_PIXELS) for name in ("trivial", "solid")})
    yield at_most(
        f"A trivial Python effect on {PYTHON_PIXELS} pixels: added to a frame of solid",
        1e6 * (seconds["trivial"] - seconds["solid"]),
        10,
        unit=" µs",
    )


def alone(effect: str, pixels: int, **parameters: object) -> Callable[[float], object]:
    rig = workload.strip(pixels)
    if effect in ON_A_GRID:
        rig["fixtures"]["strip"] |= {"grid": f"100x{pixels // 100}"}
    show = luxcue.Show(rig, **({"audio": SHOWS / "music/band.ogg"} if effect == "spectrum" else {}))
    show.add(effect, target="strip", duration=10, **parameters)
    return workload.rendering(show)
