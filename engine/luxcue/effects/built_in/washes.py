"""Effects that lay colour across the target."""

import math
from typing import Annotated

from pydantic import Field

from luxcue.effects.built_in.parameters import Direction, color_or_colors
from luxcue.effects.built_in.uniform_kernels import Solid
from luxcue.effects.built_in.washes_kernels import Gradient, Pattern, Rainbow, Wave, Wipe
from luxcue.effects.curves import Curve
from luxcue.effects.kernel import Kernel
from luxcue.effects.palettes import PALETTES, Colors
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.values.color import BLACK, WHITE, Color
from luxcue.values.numbers import Level
from luxcue.values.time import Period


@built_in
def solid(
    geometry: Geometry,
    *,
    color: Annotated[Color | None, Field(description="white, unless this or colors is given")] = None,
    colors: Annotated[Colors | None, Field(description="one to a pixel, repeating")] = None,
) -> Kernel:
    """A steady colour, or a steady pattern of colours."""
    colors = color_or_colors(color, colors)
    return Solid(color=colors[0]) if len(colors) == 1 else Pattern(colors=colors)


@built_in
def rainbow(geometry: Geometry, *, period: Period = 5.0) -> Kernel:
    """One turn of hue across the target, moving."""
    columns = geometry.pixels.width
    return Rainbow(geometry.x32, (columns - 1) / columns, period=period)


@built_in
def gradient(
    geometry: Geometry,
    *,
    colors: Colors = PALETTES["sunset"],
    period: Annotated[
        Period | None, Field(description="the time to scroll once round; still if absent")
    ] = None,
    direction: Direction = "forward",
) -> Kernel:
    """Colours spread evenly across the target, still or scrolling."""
    return Gradient(geometry.along(direction), colors=colors, period=period or math.inf)


@built_in
def wipe(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    from_: Annotated[Color, Field(description="the colour that is wiped away")] = BLACK,
    period: Annotated[
        Period | None, Field(description="the time to cross; the clip's duration if absent")
    ] = None,
    softness: Annotated[Level, Field(description="the edge's width, as a part of the target")] = 0.1,
    direction: Direction = "forward",
    curve: Curve = "linear",
    loop: Annotated[bool, Field(description="start again when the edge has crossed")] = False,
) -> Kernel:
    """An edge crosses the target and leaves a colour behind it."""
    return Wipe(
        geometry.along(direction),
        curve,
        loop,
        from_=from_,
        color=color,
        period=period or 0,
        softness=softness,
    )


@built_in
def wave(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    period: Period = 2.0,
    length: Annotated[Level, Field(description="from crest to crest, as a part of the target")] = 0.5,
    direction: Direction = "forward",
) -> Kernel:
    """A sine wave of brightness, travelling."""
    return Wave(geometry.along(direction), color=color, period=period, length=length)
