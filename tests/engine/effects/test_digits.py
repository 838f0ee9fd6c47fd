"""The `digits` effect."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import luxcue
from luxcue.effects.shapes import Steady
from tests.support.effect_bench import arguments_of, grid, kernel_of
from tests.support.shows import assert_warnings


def drawn(text, count=4, segments="abcdefg."):
    """The display as three lines, each between brackets."""
    pixels = count * len(segments)
    levels = kernel_of("digits", grid(pixels), text=text, segments=segments).values(pixels, 0)[:, 0]
    strokes = dict(zip("abcdefgp", "_||_||_.", strict=True))
    lines = ["", "", ""]
    for digit in levels.reshape(count, -1):
        lit = {name for name, level in zip(segments.replace(".", "p"), digit, strict=True) if level}
        for row, names in enumerate([" a  ", "fgb ", "edcp"]):
            lines[row] += "".join(strokes[name] if name in lit else " " for name in names)
    return [f"[{line}]" for line in lines]


def lines(art):
    return [line.strip() for line in art.strip().splitlines()]


def test_the_ten_digits():
    assert drawn("0123456789", 10) == lines("""
        [ _       _   _       _   _   _   _   _  ]
        [| |   |  _|  _| |_| |_  |_    | |_| |_| ]
        [|_|   | |_   _|   |  _| |_|   | |_|  _| ]
    """)


def test_the_letters():
    assert drawn("AbCcdEFGHhIiJLnOoPqrStUuy", 25) == lines("""
        [ _       _           _   _   _                               _       _   _       _                  ]
        [|_| |_  |    _   _| |_  |_  |   |_| |_  |         | |    _  | |  _  |_| |_|  _  |_  |_  | |     |_| ]
        [| | |_| |_  |_  |_| |_  |   |_| | | | | |   |   |_| |_  | | |_| |_| |     | |    _| |_  |_| |_|  _| ]
    """)


def test_a_number_is_right_aligned_and_its_point_takes_no_digit():
    assert drawn(-2.5) == lines("""
        [         _   _  ]
        [     _   _| |_  ]
        [        |_ . _| ]
    """)


def test_a_point_with_no_free_digit_before_it_takes_a_dark_one():
    assert drawn(".7..", 3) == lines("""
        [     _      ]
        [      |     ]
        [   .  |.   .]
    """)


def test_a_character_that_cannot_be_shown_is_three_bars():
    assert drawn("5²k°") == lines("""
        [ _   _   _   _  ]
        [|_   _   _  |_| ]
        [ _|  _   _      ]
    """)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("12:30", "12.30"),
        ("1,5", "1.5"),
        ("ERR", "Err"),
        ("é", "E"),
        ("٤٢", "42"),
        ("    +7", "7"),
        ("−1", "-1"),
    ],
)
def test_texts_that_look_the_same(text, same):
    assert drawn(text) == drawn(same) != drawn("")


@pytest.mark.parametrize("text", [12345, "-1000", "3.14159"])
def test_a_text_that_is_too_long_shows_as_dashes(text):
    assert drawn(text) == ["[                ]", "[ _   _   _   _  ]", "[                ]"]


def test_with_no_point_segment_a_point_takes_a_digit_and_a_colon_does_not():
    assert drawn("1.5", segments="gfedcba") == drawn("1_5")
    assert drawn("12:30", segments="gfedcba") == drawn("1230")


def test_segments_is_the_order_of_the_pixels():
    kernel = kernel_of("digits", grid(9), text="7.", segments=".GFEDCBA", color="red")
    assert kernel.values(9, 0).tolist() == [[level, 0, 0] for level in (1, 0, 0, 0, 0, 1, 1, 1, 0)]
    assert (kernel.shape, kernel.steady_until(2, math.inf)) == (Steady(), math.inf)


@pytest.mark.parametrize("segments", ["abcdef", "abcdefgg", "abcdefgh", "abcdefg..", "", 7])
def test_each_segment_is_named_once(segments):
    with pytest.raises(luxcue.InputError, match="each of the letters a to g once"):
        arguments_of("digits", text="1", segments=segments)


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.text(st.characters(exclude_categories=())) | st.floats())
def test_any_text_can_be_set(text):
    kernel = kernel_of("digits", grid(80), text="")
    kernel.set("text", text)
    assert set(kernel.values(80, 0).flat) <= {0, 1}


def test_pixels_that_are_left_over_get_a_warning(tmp_path):
    show = """\
rig:
  devices: {d: {type: virtual, channels: 28}}
  fixtures: {display: {device: d, count: 28}}
timeline:
  - {target: display, effect: digits, text: 12, segments: abcdefg}
  - ^{target: display, effect: digits, text: 12}
"""
    assert_warnings(tmp_path, show, "each digit takes 8 pixels, and 28 is not a multiple")
