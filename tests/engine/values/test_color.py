import numpy as np
import pytest

from luxcue import Color, InputError
from luxcue.values.color import parse_color


@pytest.mark.parametrize(
    ("parts", "forms"),
    [
        ((255, 128, 0), ["#ff8000", "ff8000", "0xFF8000", "rgb(255, 128, 0)", ["255", "128", "0"]]),
        ((255, 128, 0), [(255, 128, 0), np.array([255, 128, 0], np.uint8), Color(1, 128 / 255, 0)]),
        ((255, 128, 0), ["255,128,0", "255 128 0", "255; 128; 0", "(255, 128, 0)", "[255, 128, 0]"]),
        ((255, 127.5, 0), ["rgb(100%, 50%, 0%)", "rgb(100% 50 % 0)", ["100%", "50%", "0%"], "100%,50%,0%"]),
        ((255, 127.5, 0), ["hsl(30, 100%, 50%)", "HSL(30deg 100% 50%)", "hsb(30, 100%, 100%)"]),
        ((159.375, 223.125, 159.375), ["hsl(120, 50%, 75%)"]),
        ((255, 0, 0), ["“red”", "“#f00”"]),
        ((255, 136, 0), ["#f80"]),
        ((255, 140, 0), ["darkorange", "Dark Orange", "dark_orange", "DARK-ORANGE"]),
        ((255, 127.5, 0), ["hsv(30, 100%, 100%)", "HSV(390deg 1 1)", "hsv(-330°, 100 %, 100 %)"]),
        ((255, 255, 255), ["on", "white"]),
        ((0, 0, 0), ["off", "black", (0.0, 0.0, 0.0)]),
        ((0, 0x11, 0), ["001100"]),
        ((0x27, 0x4E, 0x97), ["274e97"]),
        ((0, 0, 128), ["000080", "navy"]),
        ((1, 0, 0), [[1, 0, 0]]),
    ],
)
def test_colours_are_read_in_every_form(parts, forms):
    for form in forms:
        assert parse_color(form) == pytest.approx([part / 255 for part in parts]), form


def test_2856_kelvin_has_the_chromaticity_of_illuminant_a():
    linear = ((np.array(parse_color("2856 K")) + 0.055) / 1.055) ** 2.4
    xyz = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]) @ linear
    assert xyz[:2] / xyz.sum() == pytest.approx([0.44757, 0.40745], abs=1e-3)


@pytest.mark.parametrize(
    ("kelvin", "forms"),
    [
        ("2700K", ["warm white", "Warm-White", "warmwhite", "2700 kelvin", "2700°K", "2,700K", "2.700 K"]),
        ("4000K", ["neutral white"]),
        ("6500K", ["cool white", "cold white"]),
    ],
)
def test_a_named_white_is_a_temperature(kelvin, forms):
    assert set(map(parse_color, forms)) == {parse_color(kelvin)}


def test_hotter_is_bluer_and_always_at_full_value():
    colors = [parse_color(f"{kelvin}K") for kelvin in range(2000, 15001, 500)]
    assert (np.diff([color.b / color.r for color in colors]) > 0).all()
    assert {max(color) for color in colors} == {1}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["oragne"], "did you mean 'orange'"),
        (["#ff80", "", None, 5, {}, np.array(1)], "is not a colour; use a CSS name"),
        ([[255, 0], "rgb(1, 2, 3, 4)"], "three parts"),
        ([[256, 0, 0], [-1, 0, 0], [100.5, 0, 0]], "whole numbers from 0 to 255"),
        ([(1.0, 0.0, 0.0), ["1", "0.5", "0"]], "run to 255, not to 1"),
        ([["red", "blue"], ["red", "green", "blue"]], "one colour goes here"),
        ([Color(255, 0, 0)], "out of range"),
        (["hsv(30, 100, 100)"], "write 100% or 1"),
        (["rgb(100%, 128, 0)"], "only some of this colour's parts have a %"),
        (["rgb(101%, 0%, 0%)"], "use 0% to 100%"),
        (["warm whte"], "did you mean 'warm white'"),
        (["hsv(30)"], "hsv has three parts"),
        (["500K"], "use 1000K to 15000K"),
    ],
)
def test_a_bad_colour_is_refused_with_its_cause(values, message):
    for value in values:
        with pytest.raises(InputError, match=message):
            parse_color(value)


def test_parse_reads_a_colour_as_a_show_does():
    assert [Color.parse(written) for written in ("Yellow", "#ff0", (255, 255, 0))] == [Color(1, 1, 0)] * 3
    with pytest.raises(InputError, match="did you mean 'yellow'"):
        Color.parse("yelow")
