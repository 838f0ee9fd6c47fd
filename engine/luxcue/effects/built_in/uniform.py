"""Effects that give the whole target one colour at a time."""

from typing import Annotated, Literal

from pydantic import Field

from luxcue.effects.built_in.parameters import RampCurve
from luxcue.effects.built_in.uniform_kernels import FadeKernel, Mix
from luxcue.effects.kernel import Kernel
from luxcue.effects.keyframes import KeyCurve, KeyTime, points_of
from luxcue.effects.palettes import PALETTES, Colors
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.effects.uniform_kernel import Keyframes
from luxcue.values.color import BLACK, WHITE, Color
from luxcue.values.node import KeysModel
from luxcue.values.time import Period


@built_in
def fade(geometry: Geometry, *, from_: Color = BLACK, to: Color = WHITE, curve: RampCurve = None) -> Kernel:
    """One colour to another across the clip's duration."""
    return FadeKernel(curve, from_=from_, to=to)


@built_in
def mix(
    geometry: Geometry,
    *,
    colors: Colors = PALETTES["rainbow"],
    period: Annotated[Period, Field(description="the time to go through all the colours")] = 10.0,
    space: Annotated[Literal["oklab", "rgb", "hsv"], Field(description="where colours are mixed")] = "oklab",
) -> Kernel:
    """The whole target moves through the colours and round again."""
    return Mix(space, colors=colors, period=period)


class Keyframe(KeysModel):
    """A colour at a time. `curve` shapes the way there from the key before; `step` jumps on arrival."""

    at: KeyTime
    color: Color
    curve: KeyCurve = "linear"


@built_in
def keyframes(
    geometry: Geometry,
    *,
    keys: Annotated[
        list[Keyframe], Field(min_length=1, description="a list of {at, color, curve}, in time order")
    ],
    loop: Annotated[bool, Field(description="start again at the last key")] = False,
) -> Kernel:
    """The whole target passes through colours at given times."""
    return Keyframes(points_of([(key.at, key.color, key.curve) for key in keys], loop), "rgb", loop)
