"""Warnings about light that a chip cannot give."""

import pytest

import luxcue
from tests.support.simulation import greys, i2c_rig

TCA6507 = ("tca6507", 0x45)


def warnings(*clips, chip=TCA6507, gamma=1, **keys):
    return [
        str(each) for each in luxcue.Show(i2c_rig(chip, gamma=gamma), timeline=list(clips), **keys).warnings
    ]


def each_on_its_own(*clips):
    return [clip | {"target": f"f0[{n}]"} for n, clip in enumerate(clips)]


def solids(*levels, **keys):
    return [{"effect": "solid", "level": level, **keys} for level in levels]


def breathes(*periods):
    return [{"effect": "breathe", "period": period} for period in periods]


@pytest.mark.parametrize(
    ("chip", "level", "warns"),
    [
        (TCA6507, 0.033, True),  # half a step is 1/30
        (TCA6507, 0.034, False),
        (TCA6507, 0, False),
        ((*TCA6507, {"min_on": "1%"}), 0.01, False),
        (("tlc59108", 0x40), 0.0019, True),  # 1/512
        (("tlc59108", 0x40), 0.002, False),
        (("tlc59108", 0x40, {"dither": True}), 0.0005, False),  # 1/2048
    ],
)
@pytest.mark.parametrize("effect", ["solid", "blink", "fade", "chase"])
def test_a_level_that_rounds_to_dark(effect, chip, level, warns):
    found = warnings({"target": "f0", "effect": effect, "level": level, "duration": 1}, chip=chip)
    assert [line.startswith("timeline[0]: warning: ") and "`min_on`" in line for line in found] == [
        True
    ] * warns


def test_one_dark_colour_of_a_list_counts_but_not_the_dim_end_of_a_gradient():
    assert len(warnings({"target": "f0", "effect": "solid", "colors": greys([1, 0.02])})) == 1
    assert (
        warnings({"target": "f0", "effect": "gradient", "colors": greys([0.001, 1])}, chip=("tlc59108", 0x40))
        == []
    )


def test_a_colour_that_only_starts_dark_does_not_count():
    rising = {"keys": [{"at": 0, "value": [5, 5, 5]}, {"at": 1, "value": "white"}]}
    assert warnings({"target": "f0", "effect": "solid", "color": rising}) == []


def test_a_cues_level_counts():
    [line] = warnings(
        cues={"night": {"level": 0.2, "clips": [{"target": "f0", "effect": "solid"}]}}, gamma=2.2
    )
    assert "gives 2.9% of full light" in line


@pytest.mark.parametrize(
    ("clips", "wanted"),
    [
        (solids(0.2, 0.4, 0.6, 0.6, 1, 0), None),
        (solids(0.2, 0.4, 0.6, 0.8), 4),
        (breathes(1, 2, 3), None),
        (breathes(2, 2, 2, 2, 2, 3, 4), None),
        ([*breathes(1, 2, 3), *solids(1), {"effect": "blink"}], None),
        ([*breathes(1, 2, 3), {"effect": "blink", "level": 0.4}], 4),
        ([clip | {"at": n / 2} for n, clip in enumerate(breathes(4, 4, 4, 4))], 4),
        ([clip | {"at": n, "duration": 1} for n, clip in enumerate(breathes(1, 2, 3, 4, 5))], None),
        ([clip | {"at": n} for n, clip in enumerate(solids(1, 1, 1, 1, 1, fade_in=1))], None),
        ([clip | {"at": n / 10} for n, clip in enumerate(solids(1, 1, 1, 1, fade_in=1))], 4),
        ([*solids(0.2, 0.4, 0.6), *solids(1, fade_out=1, duration=9)], 4),
    ],
)
def test_more_than_three_levels_at_once(clips, wanted):
    found = warnings(*each_on_its_own(*clips))
    assert [f"can want {wanted} levels" in line for line in found] == [True] * bool(wanted)


@pytest.mark.parametrize(("keys", "warns"), [({"effect": "chase"}, False), ({"effect": "noise"}, True)])
def test_an_effect_with_no_shape_is_sampled(keys, warns):
    assert len(warnings({"target": "f0", **keys})) == warns


def test_a_clip_that_is_hidden_wants_no_level():
    assert warnings({"target": "f0", "effect": "noise"}, {"target": "f0[:5]", "effect": "solid"}) == []


def test_cues_count_together_unless_they_hide_one_another():
    clips = breathes(1, 2, 3, 4)
    assert warnings(cues={f"c{n}": [clip | {"target": "f0"}] for n, clip in enumerate(clips)}) == []
    [line] = warnings(cues={f"c{n}": [clip] for n, clip in enumerate(each_on_its_own(*clips))})
    assert "with its cues playing together" in line


def test_a_show_that_is_added_to_is_checked_again():
    show = luxcue.Show(i2c_rig(TCA6507))
    assert show.warnings == ()
    show.add("solid", target="f0", level=0.01)
    assert len(show.warnings) == 1
