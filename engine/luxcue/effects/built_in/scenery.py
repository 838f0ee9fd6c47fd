"""Random effects that imitate real lights, for models and stage sets. Each also works on single LEDs."""

from typing import Annotated

from pydantic import Field

from luxcue.effects.built_in.scenery_kernels import CandleKernel, LightningKernel
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.effects.seeds import AUTO, Seed
from luxcue.values.color import WHITE, Color, parse_color
from luxcue.values.duration_range import DurationRange
from luxcue.values.numbers import Level
from luxcue.values.time import Period

_STORM_TIMES = DurationRange(3.0, 12.0)
_FLAME_COLOR = parse_color("ff9329")


@built_in
def candle(
    geometry: Geometry,
    *,
    color: Color = _FLAME_COLOR,
    depth: Annotated[Level, Field(description="the most that a flame dims by")] = 0.6,
    seed: Seed = AUTO,
) -> Kernel:
    """Each pixel flickers like a flame of its own."""
    return CandleKernel(color=color, depth=depth, seed=seed)


@built_in
def lightning(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    every: Annotated[
        DurationRange, Field(description="from the start of one burst to the start of the next")
    ] = _STORM_TIMES,
    burst: Annotated[Period, Field(description="each burst lasts from half of this to all of it")] = 0.5,
    seed: Seed = AUTO,
) -> Kernel:
    """The whole target flashes in bursts."""
    return LightningKernel(color=color, every=every, burst=burst, seed=seed)
