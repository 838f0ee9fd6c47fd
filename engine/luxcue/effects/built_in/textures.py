"""Random effects. They hash the seed, the place and the time, so the same show always looks the same."""

from typing import Annotated, Literal

from pydantic import Field

from luxcue.effects.built_in.parameters import color_or_colors
from luxcue.effects.built_in.textures_kernels import Fire, Patches, Twinkle
from luxcue.effects.kernel import Kernel
from luxcue.effects.palettes import PALETTES, Colors
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.effects.seeds import Seed
from luxcue.values.color import Color
from luxcue.values.numbers import Level
from luxcue.values.time import Period


@built_in
def twinkle(
    geometry: Geometry,
    *,
    color: Annotated[Color | None, Field(description="white, unless this or colors is given")] = None,
    colors: Annotated[Colors | None, Field(description="each twinkle takes one at random")] = None,
    period: Annotated[Period, Field(description="the life of one twinkle")] = 1.5,
    density: Annotated[Level, Field(description="the part of the pixels that is twinkling")] = 0.3,
    seed: Seed = 0,
) -> Kernel:
    """Pixels glow and die away at random."""
    return Twinkle(colors=color_or_colors(color, colors), period=period, density=density, seed=seed)


@built_in
def fire(
    geometry: Geometry,
    *,
    colors: Annotated[Colors, Field(description="from cold to hot")] = PALETTES["fire"],
    period: Annotated[Period, Field(description="the time for a flame to rise")] = 1.0,
    height: Annotated[Level, Field(description="of the tallest flames, as a part of the target")] = 1.0,
    direction: Annotated[
        Literal["forward", "backward", "down", "up"] | None,
        Field(description="up on a grid and forward on a strip, if absent"),
    ] = None,
    seed: Seed = 0,
) -> Kernel:
    """Flames that rise and flicker."""
    breadth, length = geometry.size
    direction = direction or ("up" if length else "forward")
    sideways = "forward"
    if direction in ("forward", "backward"):
        breadth, length, sideways = length, breadth, "down"
    return Fire(
        geometry.along(sideways),
        geometry.along(direction),
        (breadth, length),
        # At the foot of a flame red is always full. Only the cooler colours differ in brightness.
        is_cool=not length and geometry.is_monochrome,
        colors=colors,
        period=period,
        height=height,
        seed=seed,
    )


@built_in
def noise(
    geometry: Geometry,
    *,
    colors: Colors = PALETTES["aurora"],
    period: Annotated[Period, Field(description="about the time in which the picture is renewed")] = 3.0,
    size: Annotated[Level, Field(description="of a patch, as a part of the target's longer side")] = 0.25,
    seed: Seed = 0,
) -> Kernel:
    """Soft patches of colour that melt into each other."""
    return Patches(geometry.x, geometry.y, geometry.size, colors=colors, period=period, size=size, seed=seed)
