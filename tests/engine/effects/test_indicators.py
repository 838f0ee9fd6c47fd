"""`bar`, `morse` and `blink` with a count, on cases worked out from their definitions."""

import math

import numpy as np
import pytest

from luxcue import limits
from luxcue.effects.shapes import Pulse, Steady
from luxcue.errors import InputError
from luxcue.values.color import WHITE
from tests.support.effect_bench import grid, kernel_of
from tests.support.reference_effects import MORSE, morse_steps
from tests.support.shows import strip


def drawn(kernel, count, step=1):
    """`#` for each lit step, and `_` for each dark one."""
    return "".join("_#"[int(kernel.values(1, index * step)[0, 0])] for index in range(count))


def bar_levels(columns, rows, **parameters):
    kernel = kernel_of("bar", grid(columns, rows), **parameters)
    return kernel.values(columns * rows, 0)[:, 0].reshape(rows, columns)


@pytest.mark.parametrize(
    ("parameters", "levels"),
    [
        ({}, [[1, 1, 1, 1, 1]]),
        ({"fill": 0}, [[0, 0, 0, 0, 0]]),
        ({"fill": "50%"}, [[1, 1, 0.5, 0, 0]]),
        ({"fill": "25%", "direction": "backward"}, [[0, 0, 0, 0.25, 1]]),
        ({"fill": "50%", "direction": "outward"}, [[0, 0.5, 1, 0.5, 0]]),
        ({"fill": "50%", "direction": "inward"}, [[1, 0.5, 0, 0, 0.5, 1]]),
        ({"fill": "40%"}, [[0.4]]),
        ({"fill": "50%"}, [[1, 0.5, 0], [1, 0.5, 0]]),
        ({"fill": "75%", "direction": "up"}, [[0.5, 0.5, 0.5], [1, 1, 1]]),
        ({"fill": "60%", "direction": "outward"}, [[0.2, 0.2, 0.2], [0.2, 1, 0.2], [0.2, 0.2, 0.2]]),
    ],
)
def test_a_bar_fills_whole_columns_rows_or_rings(parameters, levels):
    assert bar_levels(len(levels[0]), len(levels), **parameters) == pytest.approx(np.array(levels), abs=1e-6)


def test_a_bars_colours_spread_along_its_full_length():
    kernel = kernel_of("bar", grid(5), fill="70%", colors=["lime", "red"])
    expected = [[0, 1, 0], [0.25, 0.75, 0], [0.5, 0.5, 0], [0.375, 0.125, 0], [0, 0, 0]]
    assert kernel.values(5, 0) == pytest.approx(np.array(expected), abs=1e-6)
    assert (kernel.shape, kernel.steady_until(0, math.inf)) == (Steady(), math.inf)


@pytest.mark.parametrize(
    ("parameters", "code"),
    [
        ({"count": 3, "rest": 3}, "#_#_#____"),
        ({"count": 3}, "#_#_#__"),
        ({"count": 1, "rest": 2}, "#___"),
        ({"count": 2, "rest": 2}, "#_#___"),
        ({"count": 3, "rest": 0}, "#_"),
        ({"count": 3, "duty": 1}, "######_"),
        ({"count": 3, "duty": 0}, "_"),
    ],
)
def test_blink_plays_count_periods_and_then_rests(parameters, code):
    assert drawn(kernel_of("blink", grid(1), period=2, **parameters), 3 * len(code)) == 3 * code


def test_the_rest_of_a_blink_hides_the_clips_below():
    show = strip(1)
    show.add("solid", target="bar")
    show.add("blink", target="bar", count=3)
    assert [show.render(t)[0] for t in (2.2, 3.2)] == [1, 0]


@pytest.mark.parametrize(
    ("parameters", "shape"),
    [
        ({"count": 1}, Pulse(WHITE, 0, 0.5, 0, 4.5, 4.5, None)),
        ({"count": 2}, Pulse(WHITE, 0, 0.5, 0, 1.5, 4.5, None)),
        ({"count": 3}, None),
        ({}, Pulse(WHITE, 0, 0.5, 0, 1.5, 1.5, None)),
    ],
)
def test_one_or_two_blinks_are_a_pulse(parameters, shape):
    assert kernel_of("blink", grid(1), period=2, duty="25%", rest=3, **parameters).shape == shape


@pytest.mark.parametrize(
    ("t", "name", "value", "later"),
    [
        (2.25, "period", 2, 4.5),
        (5 + 3.5, "period", 2, 8 + 6.5),
        (2.25, "rest", 4, 2.25),
        (5 + 3.5, "rest", 4, 7 + 4),
        (7, "count", 3, 7),
        (7, "count", 4, 0),
    ],
)
def test_retime_keeps_a_blinks_place_in_its_code(t, name, value, later):
    assert kernel_of("blink", grid(1), count=3, rest=2).retime(t, name, value) == pytest.approx(later)


SOS = "#_#_#___###_###_###___#_#_#_______"
PARIS = "#_###_###_#___#_###___#_###_#___#_#___#_#_#_______"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("SOS", SOS),
        ("Paris", PARIS),
        (" sos \n paris ", SOS + PARIS),
        ("S☃OS ☃", SOS),
        ("e\N{COMBINING ACUTE ACCENT}", "#_#_###_#_#_______"),
        ("", "_"),
        ("☃", "_"),
    ],
)
def test_morse_has_the_standard_timing(text, code):
    assert drawn(kernel_of("morse", grid(1), text=text, step="100ms"), 2 * len(code), 0.1) == 2 * code


def test_paris_takes_50_dots():
    kernel, edges = kernel_of("morse", grid(1), text="PARIS", step=1), [0]
    for _ in range(2 * 14):  # it has 14 dots and dashes
        edges.append(kernel.steady_until(edges[-1], math.inf))
    assert edges[-2:] == [43, 50]


def test_every_morse_sign_has_its_code():
    text = "".join(MORSE)
    assert len(text) == 26 + 1 + 10 + 13
    code = morse_steps(text).replace("1", "#").replace("0", "_")
    assert drawn(kernel_of("morse", grid(1), text=text, step=1), len(code)) == code


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("", Steady()),
        ("T", Pulse(WHITE, 0, 6, 0, 14, 14, None)),
        ("I", Pulse(WHITE, 0, 2, 0, 2, 14, None)),
        ("A", None),
        ("S", None),
    ],
)
def test_morse_with_one_mark_or_two_equal_ones_is_a_pulse(text, shape):
    assert kernel_of("morse", grid(1), text=text, step=2).shape == shape


def test_only_a_new_text_starts_from_its_beginning():
    kernel = kernel_of("morse", grid(1), step=1)
    assert kernel.retime(12.5, "text", "SOS") == 12.5
    assert kernel.retime(12.5, "text", "PARIS") == 0
    assert drawn(kernel, 50) == PARIS


@pytest.mark.parametrize(
    "text", ["", "\0\ud800☃", " " * limits.TEXT_LENGTH + "E"], ids=["empty", "odd", "long"]
)
def test_a_text_that_is_set_with_nothing_to_send_is_dark(text):
    kernel = kernel_of("morse", grid(1))
    kernel.set("text", text)
    assert (drawn(kernel, 1), kernel.steady_until(0, math.inf)) == ("_", math.inf)


def test_a_written_text_that_is_too_long_is_refused():
    kernel_of("morse", grid(1), text="E" * limits.TEXT_LENGTH)
    with pytest.raises(InputError, match="has 1,001 characters; shorten it to 1,000"):
        kernel_of("morse", grid(1), text="E" * (limits.TEXT_LENGTH + 1))


@pytest.mark.parametrize(
    ("effect", "parameters", "warnings"),
    [
        ("blink", {"rest": 1}, ["'rest' does nothing without 'count'"]),
        ("blink", {"rest": 1, "count": 2}, []),
        ("morse", {"text": "Grüße, café!!"}, ["Morse code has no sign for 'ü!', so that is skipped"]),
        ("morse", {"text": "What time?"}, []),
    ],
)
def test_a_likely_slip_gets_a_warning(effect, parameters, warnings):
    show = strip(1)
    show.add(effect, target="bar", **parameters)
    assert [each.message.partition(";")[0] for each in show.warnings] == [f"warning: {w}" for w in warnings]
