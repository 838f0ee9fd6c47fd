"""Runs in LedFx's venv. Reads lines of `PIXELS COUNT`, and answers each with the CPU seconds of a frame.

LedFx does less than the workload: its Gradient effect rolls and is faded, with no comet and no gamma.
Nothing is activated, so it starts no thread and no server.
"""

import sys
from collections.abc import Callable
from functools import cache
from types import SimpleNamespace

import numpy as np
from ledfx.effects.gradient import TemporalGradientEffect
from ledfx.virtuals import Virtual
from numpy.typing import NDArray

from benchmarks.measure import cpu_seconds_per_frame


@cache
def rendering(pixels: int) -> Callable[[float], NDArray[np.uint8]]:
    core = SimpleNamespace(config={"global_brightness": 1.0})
    effect = TemporalGradientEffect(core, {"gradient_roll": 1})
    effect.pixels = np.zeros((pixels, 3))
    settings = {"center_offset": 0, "max_brightness": 1.0}
    virtual = SimpleNamespace(_active_effect=effect, _transition_effect=None, _config=settings, _ledfx=core)

    def frame(t: float) -> NDArray[np.uint8]:
        settings["max_brightness"] = t / 10
        effect.effect_loop()
        return Virtual.assemble_frame(virtual).astype(np.uint8)

    first, second = frame(5), frame(5)
    assert first.shape == (pixels, 3)
    assert first.max() == 127, "the gradient is not faded by half"
    assert (first != second).any(), "the gradient does not move"
    return frame


for line in sys.stdin:
    pixels, count = map(int, line.split())
    print(cpu_seconds_per_frame(rendering(pixels), count), flush=True)
