"""Effects that give the whole target one colour at a time."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field, WithJsonSchema

from luxcue.effects.built_in.parameters import RampCurve
from luxcue.effects.built_in.uniform_kernels import FadeKernel, Keyframes, Trapezoid
from luxcue.effects.curves import CURVES
from luxcue.effects.kernel import Kernel
from luxcue.effects.palettes import PALETTES, Colors
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.effects.shapes import Pulse, Ramp
from luxcue.errors import InputError
from luxcue.values.color import BLACK, WHITE, Color
from luxcue.values.node import KeysModel
from luxcue.values.numbers import Level
from luxcue.values.time import TIME_EPSILON, Musical, Period, Time, format_time
from luxcue.values.words import keyword


@built_in
def fade(geometry: Geometry, *, from_: Color = BLACK, to: Color = WHITE, curve: RampCurve = None) -> Kernel:
    """One colour to another across the clip's duration."""
    return FadeKernel(Ramp(from_, to, curve))


@built_in
def blink(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    period: Period = 1.0,
    duty: Annotated[Level, Field(description="the part of each period that is lit")] = 0.5,
) -> Kernel:
    """On, then off."""
    off = _part_of(period, 1 - duty)
    return Trapezoid(Pulse(color, 0.0, _part_of(period, duty), 0.0, off, off, curve=None))


@built_in
def pulse(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    rise: Time = 0.25,
    hold: Time = 0.25,
    fall: Time = 0.5,
    rest: Time = 1.0,
    rest2: Annotated[
        Time | None, Field(description="the rest after every second pulse, if it differs")
    ] = None,
    curve: RampCurve = None,
) -> Kernel:
    """Rises, holds, falls and rests, over and over."""
    shape = Pulse(color, rise, hold, fall, rest, rest if rest2 is None else rest2, curve)
    if sum(shape.regions) < TIME_EPSILON:
        raise InputError("this pulse takes no time; give 'rise', 'hold', 'fall' or 'rest' a time above zero")
    return Trapezoid(shape)


@built_in
def breathe(
    geometry: Geometry, *, color: Color = WHITE, period: Period = 4.0, curve: RampCurve = None
) -> Kernel:
    """Up from black and back."""
    half = _part_of(period, 0.5)
    return Trapezoid(Pulse(color, half, 0.0, half, 0.0, 0.0, curve))


@built_in
def mix(
    geometry: Geometry,
    *,
    colors: Colors = PALETTES["rainbow"],
    period: Annotated[Period, Field(description="the time to go through all the colours")] = 10.0,
    space: Annotated[Literal["oklab", "rgb", "hsv"], Field(description="where colours are mixed")] = "oklab",
) -> Kernel:
    """The whole target moves through the colours and round again."""
    keys = [(period * (index / len(colors)), color, None) for index, color in enumerate((*colors, colors[0]))]
    return Keyframes(keys, space, loop=True)


_KEY_CURVES = (*CURVES, "step")


class Keyframe(KeysModel):
    """A colour at a time. `curve` shapes the way there from the key before; `step` jumps on arrival."""

    at: Time
    color: Color
    curve: Annotated[str, keyword(*_KEY_CURVES), WithJsonSchema({"enum": [*_KEY_CURVES]})] = "linear"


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
    if loop and keys[-1].at < TIME_EPSILON:
        raise InputError("these keys take no time, so they cannot loop; add a later key, or remove 'loop'")
    path: list[tuple[float, Color, str | None]] = [
        (0.0, keys[0].color, None),
        (keys[0].at, keys[0].color, None),
    ]
    for number, (before, key) in enumerate(pairwise(keys), start=2):
        if key.at < before.at - TIME_EPSILON:
            raise InputError(
                f"key {number} is at {format_time(key.at)}, before the key at {format_time(before.at)};"
                " put the keys in time order"
            )
        if key.curve == "step":
            path += [(key.at, before.color, None), (key.at, key.color, None)]
        else:
            path.append((key.at, key.color, key.curve))
    return Keyframes(path, "rgb", loop)


def _part_of(time: float, fraction: float) -> float:
    """A part of a time in beats is in beats too."""
    return Musical(time * fraction) if isinstance(time, Musical) else time * fraction
