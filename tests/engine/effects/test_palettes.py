import numpy as np
import pytest

from luxcue.effects.palettes import PALETTES
from luxcue.errors import InputError
from luxcue.values.color import Color, parse_color
from tests.support.effect_bench import arguments_of

RED, BLUE = Color(1, 0, 0), Color(0, 0, 1)


@pytest.mark.parametrize(
    ("written", "colors"),
    [
        ("Ocean", PALETTES["ocean"]),
        ("red", (RED,)),
        (RED, (RED,)),
        (["255", "0", "0"], (RED,)),
        (["red", [0, 0, 255]], (RED, BLUE)),
        (["000000"] * 3, (Color(0, 0, 0),) * 3),
        (np.array([[255, 0, 0], [0, 0, 255]]), (RED, BLUE)),
    ],
)
def test_colors_is_a_palette_a_list_or_one_colour(written, colors):
    assert arguments_of("mix", colors=written)["colors"] == colors


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("ocaen", "did you mean 'ocean'"),
        ("ornage", "did you mean 'orange'"),
        ("zzz", "use one of: rainbow"),
        (["red", "bleu"], r"mix.colors\[1\]: 'bleu' is not a colour"),
        ([], "this list is empty"),
    ],
)
def test_mistake_is_explained(written, message):
    with pytest.raises(InputError, match=message):
        arguments_of("mix", colors=written)


@pytest.mark.parametrize("name", PALETTES)
def test_no_palette_hides_a_colour(name):
    with pytest.raises(InputError):
        parse_color(name)
