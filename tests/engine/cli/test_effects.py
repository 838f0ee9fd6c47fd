import re

import pytest

from luxcue.effects.registry import all_effects


def cells(out):
    return [re.split(r"\s{2,}", line.strip()) for line in out.splitlines()]


def test_the_list_has_every_effect_with_its_parameters(run):
    out = run("effects").out
    assert {effect.name for effect in all_effects()} <= {row[0] for row in cells(out)}
    assert "color (white), period (1s), duty (50%)" in out


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("fade", ["from", "colour", "black"]),
        ("chase", ["step", "time", "100ms"]),
        ("chase", ["width", "whole number", "1"]),
        ("mix", ["colors", "colours", "rainbow"]),
        ("mix", ["space", "oklab, rgb, hsv", "oklab"]),
        ("keyframes", ["keys", "list", "required"]),
        ("keyframes", ["loop", "true or false", "false"]),
        ("Pulse", ["rest2", "time", "the rest after every second pulse, if it"]),
    ],
)
def test_parameters_are_given_in_a_show_files_words(run, name, row):
    assert row in [found[:3] for found in cells(run("effects", name).out)]


def test_every_built_in_parameter_has_a_kind_with_a_name(run):
    assert not [effect for effect in all_effects() if "any value" in run("effects", effect.name).out]


def test_a_users_effect_is_described_and_its_text_is_not_markup(run, plugin):
    rows = cells(run("effects", "glow", "--plugin", plugin).out)
    assert ["Glows [bold]steadily."] in rows
    assert ["amount", "level", "25%"] in rows
    assert ["until", "time", "1:30"] in rows


def test_an_unknown_name_gets_a_suggestion(run):
    status, _, err = run("effects", "rainbo")
    assert status == 2
    assert "did you mean 'rainbow'" in err
