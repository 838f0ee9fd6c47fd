"""Effects that take the whole target from black to one colour and back."""

from typing import Annotated

from pydantic import Field

from luxcue.effects.built_in.parameters import RampCurve
from luxcue.effects.built_in.pulses_kernels import BlinkKernel, Breathe, PulseKernel
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.errors import InputError
from luxcue.values.color import WHITE, Color
from luxcue.values.numbers import Count, Level
from luxcue.values.slips import note_slip
from luxcue.values.time import TIME_EPSILON, Period, Time

_BLINK_REST_S = 1.0


@built_in
def blink(
    geometry: Geometry,
    *,
    color: Color = WHITE,
    period: Period = 1.0,
    duty: Annotated[Level, Field(description="the part of each period that is lit")] = 0.5,
    count: Annotated[Count | None, Field(description="blinks before each rest; no rests if absent")] = None,
    rest: Annotated[Time | None, Field(description="the dark time after count periods; 1s if absent")] = None,
) -> Kernel:
    """On, then off."""
    if rest is not None and count is None:
        note_slip("'rest' does nothing without 'count'; add one, like `count: 3`, or remove 'rest'")
    rest = _BLINK_REST_S if rest is None else rest
    return BlinkKernel(None, color=color, period=period, duty=duty, count=count, rest=rest)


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
    if rise + hold + fall + rest + (rest2 or 0) < TIME_EPSILON:
        raise InputError("this pulse takes no time; give 'rise', 'hold', 'fall' or 'rest' a time above zero")
    return PulseKernel(curve, color=color, rise=rise, hold=hold, fall=fall, rest=rest, rest2=rest2)


@built_in
def breathe(
    geometry: Geometry, *, color: Color = WHITE, period: Period = 4.0, curve: RampCurve = None
) -> Kernel:
    """Up from black and back."""
    return Breathe(curve, color=color, period=period)
