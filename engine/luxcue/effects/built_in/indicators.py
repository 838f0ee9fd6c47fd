"""Effects that show a value: a level as a bar, the music as a spectrum, or a text as Morse code."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field

from luxcue import limits
from luxcue.effects.built_in.indicators_kernels import BarKernel, MorseKernel, SpectrumKernel
from luxcue.effects.built_in.morse_code import characters_without_code
from luxcue.effects.built_in.parameters import Direction, color_or_colors, pixel_pitch
from luxcue.effects.kernel import Kernel
from luxcue.effects.palettes import PALETTES, Colors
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
    return BarKernel(_checked_steps(geometry, direction), fill=fill, colors=color_or_colors(color, colors))


@built_in
def spectrum(
    geometry: Geometry,
    *,
    colors: Annotated[Colors, Field(description="from the lowest band to the highest")] = PALETTES["rainbow"],
    direction: Annotated[Direction, Field(description="from the lowest band to the highest")] = "forward",
) -> Kernel:
    """The bands of the show's music: as bars on a grid, and as brightness on a strip."""
    steps = _checked_steps(geometry, direction)
    if direction in ("outward", "inward"):
        heights = np.zeros_like(steps)
    else:
        heights = _steps(geometry, "forward" if direction in ("down", "up") else "up")
    return SpectrumKernel(steps, heights, colors=colors)


def _checked_steps(geometry: Geometry, direction: str) -> NDArray[np.intc]:
    steps = _steps(geometry, direction)
    if len(geometry) > 1 and not steps.any():
        note_slip(
            f"the target has no extent `{direction}`, so all of it lights at once; use another `direction`"
        )
    return steps


def _steps(geometry: Geometry, direction: str) -> NDArray[np.intc]:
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
