"""An effect whose pixels switch on and off at random, like the windows of a town."""

from typing import Annotated

from pydantic import Field

from luxcue.effects.built_in.parameters import color_or_colors
from luxcue.effects.built_in.switching_kernels import RandomKernel
from luxcue.effects.kernel import Kernel
from luxcue.effects.palettes import Colors
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.effects.seeds import AUTO, Seed
from luxcue.values.color import Color
from luxcue.values.duration_range import DurationRange
from luxcue.values.time import Time

_SWITCH_TIMES = DurationRange(2.0, 10.0)


@built_in
def random(
    geometry: Geometry,
    *,
    lit: Annotated[DurationRange, Field(description="how long a pixel stays on")] = _SWITCH_TIMES,
    dark: Annotated[DurationRange, Field(description="how long a pixel stays off")] = _SWITCH_TIMES,
    fade: Annotated[Time, Field(description="the time to switch on or off")] = 0.0,
    color: Annotated[Color | None, Field(description="white, unless this or colors is given")] = None,
    colors: Annotated[Colors | None, Field(description="a pixel takes one each time it switches on")] = None,
    seed: Seed = AUTO,
) -> Kernel:
    """Each pixel switches on and off by its own clock."""
    colors = color_or_colors(color, colors)
    return RandomKernel(len(geometry), lit=lit, dark=dark, fade=fade, colors=colors, seed=seed)
