"""Keys as people write them: for the `keyframes` effect, and for a parameter that moves."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

from pydantic import BeforeValidator, WithJsonSchema

from luxcue.effects.curves import CURVES
from luxcue.errors import InputError
from luxcue.values.numbers import number_text
from luxcue.values.slips import note_slip
from luxcue.values.time import TIME_EPSILON, Time, format_time
from luxcue.values.words import keyword, quote

_KEY_CURVES = (*CURVES, "step")


def _note_a_plus(value: object) -> object:
    if (text := number_text(value)).startswith("+"):
        note_slip(
            f"a key's time counts from the clip's start, so {quote(text)} is read as {text[1:]}; write it that way"
        )
    return value


KeyTime = Annotated[Time, BeforeValidator(_note_a_plus)]
KeyCurve = Annotated[str, keyword(*_KEY_CURVES), WithJsonSchema({"enum": [*_KEY_CURVES]})]
Point = tuple[float, Sequence[float], str | None]
"""A time, three values, and the curve that leads there from the point before."""


def points_of(keys: Sequence[Point], loop: bool) -> list[Point]:
    """The points that a `Keyframes` kernel follows. They start at time 0, and a `step` becomes two of them."""
    if loop and keys[-1][0] < TIME_EPSILON:
        raise InputError("these keys take no time, so they cannot loop; add a later key, or remove 'loop'")
    first_at, first, _ = keys[0]
    points: list[Point] = [(0.0, first, None), (first_at, first, None)]
    for number, ((before_at, before, _), (at, value, curve)) in enumerate(pairwise(keys), start=2):
        if at < before_at - TIME_EPSILON:
            raise InputError(
                f"key {number} is at {format_time(at)}, before the key at {format_time(before_at)};"
                " put the keys in time order"
            )
        points += [(at, before, None), (at, value, None)] if curve == "step" else [(at, value, curve)]
    return points
