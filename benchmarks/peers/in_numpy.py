"""The workload in float32 numpy: planar, in place, and with the comet worked out only where it is."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from benchmarks.workload import COMET_PERIOD_S, FADE_S, GAMMA, RAINBOW_PERIOD_S


def rendering(pixels: int) -> Callable[[float], NDArray[np.uint8]]:
    sixths = np.arange(pixels, dtype=np.float32) * np.float32(6 / pixels)
    centres = np.array([[3], [2], [4]], np.float32)
    length = pixels // 10
    ramp = 1 - np.arange(length, -2, -1, dtype=np.float32) / length
    hue, values = np.empty_like(sixths), np.empty((3, pixels), np.float32)
    levels, out = np.empty((3, pixels), np.uint8), np.empty((pixels, 3), np.uint8)

    def frame(t: float) -> NDArray[np.uint8]:
        turn = t / RAINBOW_PERIOD_S % 1
        np.subtract(sixths, 6 * turn, out=hue)
        hue[: int(np.ceil(turn * pixels))] += 6
        np.abs(np.subtract(hue, centres, out=values), out=values)
        values[0] -= 1
        np.subtract(2, values[1:], out=values[1:])
        values.clip(1e-9, 1, out=values)

        head, fraction = divmod(t / COMET_PERIOD_S % 1 * pixels, 1)
        tail = np.maximum(ramp - fraction / length, 0)
        tail[-1] = fraction
        start = int(head - length) % pixels
        first = values[:, start : start + len(tail)]
        np.minimum(first + tail[: first.shape[1]], 1, out=first)
        if left := len(tail) - first.shape[1]:
            np.minimum(values[:, :left] + tail[-left:], 1, out=values[:, :left])

        # np.power has no AVX2 loop; log and exp do. The fade and the 255 then share one pass.
        np.exp(np.multiply(np.log(values, out=values), GAMMA, out=values), out=values)
        np.multiply(values, 255 * (t / FADE_S) ** GAMMA, out=values)
        np.copyto(levels, np.add(values, 0.5, out=values), casting="unsafe")
        for color in range(3):
            out[:, color] = levels[color]
        return out.ravel()

    return frame
