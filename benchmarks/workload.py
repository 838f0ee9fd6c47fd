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


def in_numpy(pixels: int) -> Callable[[float], NDArray[np.float32]]:
    """The same light in float32 numpy: planar, in place, and with the comet worked out only where it is."""
    sixths = np.arange(pixels, dtype=np.float32) * np.float32(6 / pixels)
    centres = np.array([[3], [2], [4]], np.float32)
    length = pixels // 10
    behind = np.arange(length, -2, -1, dtype=np.float32)
    hue, values, out = (
        np.empty_like(sixths),
        np.empty((3, pixels), np.float32),
        np.empty((pixels, 3), np.float32),
    )

    def frame(t: float) -> NDArray[np.float32]:
        turn = t / RAINBOW_PERIOD_S % 1
        np.subtract(sixths, np.float32(6 * turn), out=hue)
        hue[: int(np.ceil(turn * pixels))] += 6
        np.abs(np.subtract(hue, centres, out=values), out=values)
        values[0] -= 1
        np.subtract(2, values[1:], out=values[1:])

        np.clip(values, 1e-9, 1, out=values)
        head, fraction = divmod(t / COMET_PERIOD_S % 1 * pixels, 1)
        tail = np.maximum(1 - (behind + np.float32(fraction)) / length, 0)
        tail[-1] = fraction
        start = int(head - length) % pixels
        first = values[:, start : start + len(tail)]
        wrapped = values[:, : len(tail) - first.shape[1]]
        np.minimum(first + tail[: first.shape[1]], 1, out=first)
        np.minimum(wrapped + tail[first.shape[1] :], 1, out=wrapped)

        np.multiply(values, np.float32(t / FADE_S), out=values)
        # np.power has no AVX2 loop; log and exp do.
        np.exp(np.multiply(np.log(values, out=values), np.float32(GAMMA), out=values), out=values)
        for color in range(3):
            out[:, color] = values[color]
        return out.ravel()

    return frame
