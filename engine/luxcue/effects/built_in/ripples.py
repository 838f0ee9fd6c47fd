"""An effect that spreads from a point."""

from typing import Annotated

from pydantic import Field

from luxcue.effects.built_in.parameters import pixel_pitch
from luxcue.effects.built_in.ripples_kernels import RippleKernel
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.values.color import WHITE, Color
from luxcue.values.numbers import Level
from luxcue.values.time import Period


@built_in
def ripple(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    period: Annotated[Period, Field(description="the time to reach the farthest pixel")] = 1.0,
    width: Annotated[Level, Field(description="of the ring, as a part of the target's longer side")] = 0.1,
    center: Annotated[Level, Field(description="where it starts, from the first column to the last")] = 0.5,
    center_y: Annotated[Level, Field(description="where it starts, from the first row to the last")] = 0.5,
    loop: Annotated[bool, Field(description="start a new ring in each period")] = False,
) -> Kernel:
    """One ring that spreads from a point."""
    return RippleKernel(
        geometry.x,
        geometry.y,
        geometry.size,
        pixel_pitch(geometry),
        loop,
        color=color,
        period=period,
        width=width,
        center=center,
        center_y=center_y,
    )
