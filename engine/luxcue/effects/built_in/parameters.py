"""What several built-in effects have in common."""

from typing import Annotated, Literal

from pydantic import Field

from luxcue.effects.curves import Curve
from luxcue.effects.pixels import Geometry
from luxcue.errors import InputError
from luxcue.values.color import WHITE, Color

Direction = Literal["forward", "backward", "down", "up", "outward", "inward"]
RampCurve = Annotated[
    Curve | None, Field(description="the ramp's shape; with none it is linear, or a chip's own")
]


def color_or_colors(color: Color | None, colors: tuple[Color, ...] | None) -> tuple[Color, ...]:
    if color and colors:
        raise InputError("'color' and 'colors' are both given; remove one")
    return colors or (color or WHITE,)


def pixel_pitch(geometry: Geometry) -> float:
    """The mean distance between columns or between rows, whichever is greater. It is 1 for a single pixel."""
    (width, height), pixels = geometry.size, geometry.pixels
    return max(width / max(pixels.width - 1, 1), height / max(pixels.height - 1, 1)) or 1.0
