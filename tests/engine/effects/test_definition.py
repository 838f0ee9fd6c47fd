"""An effect's parameters are read from its annotations."""

from typing import Annotated, Literal

import numpy as np
import pytest
from pydantic import Field

import luxcue
from luxcue import Color, Level, Time
from luxcue.effects import registry
from tests.support.shows import problems_of, strip

RED, BLUE = Color(1, 0, 0), Color(0, 0, 1)


@pytest.fixture(autouse=True)
def _forget_own_effects(monkeypatch):
    monkeypatch.setattr(registry, "_from_users", {})


def received(annotation, default=None, **keys):
    """What a parameter `value` gets in a show at 60 beats a minute."""
    seen = []

    @luxcue.effect
    def probe(t, pixels, *, value: annotation = default):
        seen.append(value)
        return RED

    show = strip(tempo=60)
    show.add("probe", target="bar", **keys)
    show.render(0)
    return seen[0]


@pytest.mark.parametrize(
    ("annotation", "written", "expected"),
    [
        (float, "1,5", 1.5),
        (int, "0x10", 16),
        (bool, "yes", True),
        (str, "010", "010"),
        (Color, "red", RED),
        (Time, "1 bar", 4),
        (Level, "25%", 0.25),
        (Literal["ease-in", "out"], "Ease In", "ease-in"),
        (list[Color], ["red", ["0", "0", "255"]], [RED, BLUE]),
        (list[float], ["1", "2.5"], [1, 2.5]),
        (Time | None, "250ms", 0.25),
        (Annotated[int, Field(ge=1)], "3", 3),
    ],
)
def test_a_parameter_is_read_by_its_annotation_and_so_is_its_default(annotation, written, expected):
    assert received(annotation, value=written) == expected
    assert received(annotation, default=written) == expected


@pytest.mark.parametrize(
    ("annotation", "written", "problem"),
    [
        (float, "nan", "value: 'nan' is not a number"),
        (Literal["in", "out"], "up", "value: unknown choice 'up'; use one of: in, out"),
        (list[Color], ["red", "blu"], "value[1]: 'blu' is not a colour; did you mean 'blue'?"),
        (list[Color], "red", "value: 'red' does not fit here; use a list"),
        (list[float], ["x"], "value[0]: 'x' is not a number"),
        (Annotated[int, Field(ge=1)], 0, "value: '0' does not fit here; use 1 or more"),
    ],
)
def test_a_value_that_does_not_fit_is_refused(annotation, written, problem):
    [found] = problems_of(received, annotation, value=written)
    assert found.startswith(problem)


def test_a_bad_default_is_refused_where_the_effect_is_defined():
    [found] = problems_of(received, Color, default="rde", value="red")
    assert found == "effect 'probe' has a bad default for 'value': 'rde' is not a colour; did you mean 'red'?"


@pytest.mark.parametrize("annotation", [np.ndarray, "Undefined", "not valid", 5])
def test_an_annotation_that_no_show_can_fill_is_refused(annotation):
    assert "effect 'probe' has an annotation that" in problems_of(received, annotation)[0]


def test_with_no_annotation_a_parameter_takes_the_type_of_its_default():
    @luxcue.effect
    def grey(t, pixels, *, amount=0.5, from_=0.0, schema=1):
        return [amount + from_ * schema] * 3

    show = strip()
    show.add("grey", target="bar", **{"amount": "0,25", "from": "0.125", "schema": "2"})
    assert show.render(0).tolist() == [0.5]


def test_calling_an_effect_checks_its_parameters_at_once():
    @luxcue.effect
    def tint(t, pixels, *, color: Color):
        return color

    assert problems_of(tint) == ["tint.color: 'color' is missing; add it"]
    assert problems_of(tint, colr="red") == ["tint.colr: unknown key 'colr'; did you mean 'color'?"]


def test_beats_given_to_an_effect_wait_for_the_shows_tempo():
    @luxcue.effect
    def grey(t, pixels, *, time: Time):
        return [time] * 3

    show = strip(tempo=240)
    show.add(grey(time="1 beat"), target="bar")
    assert show.render(0).tolist() == [0.25]
