"""Effects that show a value: a level as a bar, or a text as Morse code."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field

from luxcue import limits
from luxcue.effects.built_in.indicators_kernels import BarKernel, MorseKernel
from luxcue.effects.built_in.morse_code import characters_without_code
from luxcue.effects.built_in.parameters import Direction, color_or_colors, pixel_pitch
from luxcue.effects.kernel import Kernel
from luxcue.effects.palettes import Colors
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.errors import InputError
from luxcue.values.color import WHITE, Color
from luxcue.values.numbers import Level
from luxcue.values.slips import note_slip
from luxcue.values.time import Period
from luxcue.values.words import quote


@built_in
def bar(
    geometry: Geometry,
    *,
    fill: Annotated[Level, Field(description="the part of the target that is lit")] = 1.0,
    color: Annotated[Color | None, Field(description="white, unless this or colors is given")] = None,
    colors: Annotated[Colors | None, Field(description="spread along the full bar")] = None,
    direction: Direction = "forward",
) -> Kernel:
    """A meter that lights a part of the target."""
    steps = _bar_steps(geometry, direction)
    if len(geometry) > 1 and not steps.any():
        note_slip(
            f"the target has no extent `{direction}`, so all of it lights at once; use another `direction`"
        )
    return BarKernel(steps, fill=fill, colors=color_or_colors(color, colors))


def _bar_steps(geometry: Geometry, direction: str) -> NDArray[np.intc]:
    """Each pixel's column, row or ring, counted from 0 in `direction`."""
    if direction in ("outward", "inward"):
        radius = geometry.distance_from_center(geometry.x, geometry.y)
        rings = np.floor((radius - radius.min()) / pixel_pitch(geometry) + 0.5)
        steps = np.unique(rings, return_inverse=True)[1]
    else:
        steps = geometry.pixels.row if direction in ("down", "up") else geometry.pixels.column
    return (steps.max() - steps if direction in ("backward", "up", "inward") else steps).astype(np.intc)


def _check_morse_text(text: str) -> str:
    if len(text) > limits.TEXT_LENGTH:
        raise InputError(f"this text has {len(text):,} characters; shorten it to {limits.TEXT_LENGTH:,}")
    if skipped := characters_without_code(text):
        note_slip(
            f"Morse code has no sign for {quote(skipped)}, so that is skipped; "
            "use A to Z, digits and . , : ? ' - / ( ) \" = + @"
        )
    return text


@built_in
def morse(
    geometry: Geometry,
    *,
    text: Annotated[str, AfterValidator(_check_morse_text)] = "SOS",
    step: Annotated[Period, Field(description="the length of a dot")] = 0.2,
    color: Color = WHITE,
) -> Kernel:
    """A text in Morse code, over and over."""
    return MorseKernel(text=text, step=step, color=color)
