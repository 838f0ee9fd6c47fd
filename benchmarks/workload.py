"""The workload: a moving rainbow, a comet added over a tenth of the pixels, a fade, and gamma 2.2."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import luxcue

SIZES = (300, 10_000, 100_000)
RAINBOW_PERIOD_S, COMET_PERIOD_S, FADE_S, GAMMA = 5.0, 2.0, 10.0, 2.2


def strip(pixels: int) -> dict[str, object]:
    return {
        "devices": {"sketch": {"type": "virtual", "channels": 3 * pixels}},
        "fixtures": {"strip": {"device": "sketch", "order": "rgb", "count": pixels, "gamma": GAMMA}},
    }


def show(rig: dict[str, object]) -> luxcue.Show:
    show = luxcue.Show(rig)
    show.add("rainbow", target="strip", period=RAINBOW_PERIOD_S)
    show.add("comet", target="strip", period=COMET_PERIOD_S, length="10%", blend="add")
    show.add("fade", target="strip", duration=FADE_S, blend="multiply")
    return show


def rendering(show: luxcue.Show) -> Callable[[float], NDArray[np.float32]]:
    out = show.render(0.0)
    return lambda t: show.render(t, out)


def reference(pixels: int, t: float) -> NDArray[np.float64]:
    """The workload's light in float64, straight from the effects' definitions."""
    place = np.arange(pixels)[:, None]
    hue = (place / pixels - t / RAINBOW_PERIOD_S) % 1
    rainbow = np.clip(np.abs((6 * hue + [0, 4, 2]) % 6 - 3) - 1, 0, 1)
    behind = (t / COMET_PERIOD_S * pixels - place) % pixels
    tail, entering = 1 - behind / (pixels / 10), behind - (pixels - 1)
    comet = np.maximum(tail, entering).clip(0, 1)
    return ((np.minimum(rainbow + comet, 1) * t / FADE_S) ** GAMMA).ravel()
