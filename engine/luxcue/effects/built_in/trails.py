"""Effects in which a head runs from pixel to pixel, in the target's own order."""

from typing import Annotated, Literal

from pydantic import Field

from luxcue import limits
from luxcue.effects.built_in.trails_kernels import Chase, Comet
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.values.color import WHITE, Color
from luxcue.values.numbers import Integer, Level
from luxcue.values.time import Period


@built_in
def chase(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    step: Annotated[Period, Field(description="the time on each pixel")] = 0.1,
    width: Annotated[Integer, Field(ge=1, le=limits.CHANNELS, description="pixels fully lit")] = 1,
    tail: Annotated[Integer, Field(ge=0, le=limits.CHANNELS, description="fading pixels behind them")] = 0,
    direction: Literal["forward", "backward", "bounce"] = "forward",
) -> Kernel:
    """A light that steps from pixel to pixel."""
    return Chase(len(geometry), direction, color=color, step=step, width=width, tail=tail)


@built_in
def comet(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    period: Annotated[Period, Field(description="the time for one lap")] = 2.0,
    length: Annotated[Level, Field(description="of the tail, as a part of the target")] = 0.1,
    direction: Literal["forward", "backward"] = "forward",
) -> Kernel:
    """A head with a fading tail, gliding between pixels."""
    return Comet(len(geometry), direction, color=color, period=period, length=length)
