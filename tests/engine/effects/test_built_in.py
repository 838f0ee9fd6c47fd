"""The built-in effects on cases worked out from their definitions."""

import math

import numpy as np
import pytest

from luxcue.effects.shapes import Pulse, Ramp, Steady
from luxcue.errors import InputError
from luxcue.values.color import BLACK, WHITE, Color
from tests.support.effect_bench import grid, kernel_of
from tests.support.reference_effects import oklab_of_linear, to_oklab, value_noise
from tests.support.shows import strip

PULSE = {"rise": 1, "hold": 1, "fall": 2, "rest": 1, "rest2": 3}
KEYS = [
    {"at": 1, "color": "black"},
    {"at": 3, "color": "white"},
    {"at": 4, "color": "black", "curve": "Step"},
]


def values(name, t, columns=1, rows=1, **parameters):
    return kernel_of(name, grid(columns, rows), **parameters).values(columns * rows, t, 10)


@pytest.mark.parametrize(
    ("name", "parameters", "levels"),
    [
        ("fade", {}, {0: 0, 2.5: 0.25, 10: 1}),
        ("fade", {"curve": "Ease In"}, {5: 0.25}),
        ("blink", {"period": 0.1}, {0: 1, 0.049: 1, 0.05: 0, 0.3: 1, 0.35: 0}),
        ("blink", {"duty": 0}, {0: 0, 1: 0}),
        ("blink", {"duty": 1}, {0: 1, 0.9999999: 1}),
        ("pulse", PULSE, {0.5: 0.5, 1.5: 1, 2.5: 0.75, 4.5: 0, 5.5: 0.5, 11.9: 0, 12.5: 0.5}),
        ("pulse", PULSE | {"curve": "ease-in"}, {0.5: 0.25, 3: 0.25}),
        ("breathe", {"period": 4}, {0: 0, 1: 0.5, 2: 1, 3: 0.5, 4: 0}),
        ("keyframes", {"keys": KEYS}, {0: 0, 2: 0.5, 3.9: 1, 4: 0, 6: 0}),
        ("keyframes", {"keys": KEYS, "loop": "yes"}, {4: 0, 6: 0.5}),
    ],
)
def test_level_over_time(name, parameters, levels):
    assert {t: values(name, t, **parameters)[0, 0] for t in levels} == pytest.approx(levels)


@pytest.mark.parametrize(
    ("name", "parameters", "t", "levels"),
    [
        ("solid", {"colors": ["red", "blue"]}, 0, [1, 0, 1, 0, 1]),
        ("chase", {}, 0.3, [0, 0, 0, 1, 0]),
        ("chase", {"width": 2, "tail": 1}, 0.5, [1, 0, 0, 0.5, 1]),
        ("chase", {"direction": "Backward"}, 0.1, [0, 0, 0, 1, 0]),
        ("chase", {"direction": "bounce", "tail": 1}, 0.6, [0, 0, 1, 0.5, 0]),
        ("comet", {"period": 5, "length": "40%"}, 2, [0, 0.5, 1, 0, 0]),
        ("comet", {"period": 5, "length": "40%"}, 4.5, [0.5, 0, 0, 0.25, 0.75]),
        ("gradient", {"colors": ["black", "white"]}, 7, [0, 0.25, 0.5, 0.75, 1]),
        ("gradient", {"colors": ["black", "white"], "direction": "inward"}, 0, [0, 0.5, 1, 0.5, 0]),
        ("wipe", {"softness": 0}, 5, [1, 1, 0.5, 0, 0]),
        ("wave", {"period": 4, "length": 1}, 1, [0.5, 1, 0.5, 0, 0.5]),
    ],
)
def test_levels_along_a_strip(name, parameters, t, levels):
    assert values(name, t, 5, **parameters)[:, 0] == pytest.approx(levels, abs=1e-6)


def test_rainbow_is_one_turn_of_hue_that_moves_forward():
    assert values("rainbow", 0, 3) == pytest.approx(np.eye(3), abs=1e-6)
    assert values("rainbow", 1, 3, period=3) == pytest.approx(np.eye(3)[[2, 0, 1]], abs=1e-6)


def test_fire_is_hottest_in_a_grids_last_row_and_out_in_its_first():
    rows = values("fire", 1.7, 16, 16).reshape(16, -1).mean(axis=1)
    assert rows.argmax() >= 14
    assert rows[0] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("count", "keys"), [(1, {}), (4, {"direction": "up"})])
def test_fire_flickers_on_single_leds_that_are_all_at_its_foot(count, keys):
    show = strip(count)
    show.add("fire", target="bar", **keys)
    times = np.arange(400) / 20
    light = np.array([show.render(t)[0] for t in times])
    noise = value_noise(0, 0 * times, -2.5 * times, 1.5 * times)
    # The palette's red is 0, 128 and 255 at its first three places, of six.
    assert light == pytest.approx(
        np.interp(5 * (0.22 + 0.22 * noise), [0, 1, 2], [0, 128 / 255, 1]), abs=1e-5
    )
    assert light.std() > 0.05


def test_twinkle_lights_the_part_of_the_pixels_that_density_says():
    assert (values("twinkle", 3.3, 10_000, density="20%")[:, 0] > 0).mean() == pytest.approx(0.2, abs=0.015)


@pytest.mark.parametrize("name", ["twinkle", "fire", "noise"])
def test_another_seed_gives_another_picture(name):
    assert np.abs(values(name, 1, 50, seed=1) - values(name, 1, 50, seed=2)).max() > 0.1


@pytest.mark.parametrize(("space", "halfway"), [("rgb", (0.5, 0, 0.5)), ("HSV", (1, 0, 1))])
def test_mix_halfway_from_red_to_blue(space, halfway):
    assert values("mix", 1, colors=["red", "blue"], period=4, space=space)[0] == pytest.approx(halfway)


def test_mix_halfway_from_black_to_white_has_half_the_oklab_lightness():
    grey = values("mix", 1, colors=["black", "white"], period=4)[0]
    assert to_oklab(grey) == pytest.approx([0.5, 0, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("xyz", "lab"),
    [
        ((0.950, 1.000, 1.089), (1.000, 0.000, 0.000)),
        ((1, 0, 0), (0.450, 1.236, -0.019)),
        ((0, 1, 0), (0.922, -0.671, 0.263)),
        ((0, 0, 1), (0.153, -1.415, -0.449)),
    ],
)
def test_the_oklab_reference_gives_ottossons_published_pairs(xyz, lab):
    xyz_to_linear_srgb = np.array(
        [
            [3.2409699, -1.5373832, -0.4986108],
            [-0.9692436, 1.8759675, 0.0415551],
            [0.0556301, -0.2039770, 1.0569715],
        ]
    )
    assert oklab_of_linear(xyz_to_linear_srgb @ xyz) == pytest.approx(lab, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "parameters", "shape"),
    [
        ("solid", {}, Steady()),
        ("solid", {"colors": "party"}, Steady()),
        ("gradient", {}, Steady()),
        ("gradient", {"period": 1}, None),
        ("fade", {}, Ramp(BLACK, WHITE, None)),
        ("fade", {"curve": "linear"}, Ramp(BLACK, WHITE, "linear")),
        (
            "blink",
            {"color": "red", "period": 2, "duty": "25%"},
            Pulse(Color(1, 0, 0), 0, 0.5, 0, 1.5, 1.5, None),
        ),
        ("pulse", {"rise": 1, "hold": 2, "fall": 3, "rest": 4}, Pulse(WHITE, 1, 2, 3, 4, 4, None)),
        ("breathe", {"period": 2, "curve": "sine"}, Pulse(WHITE, 1, 0, 1, 0, 0, "sine")),
    ],
)
def test_effect_describes_itself(name, parameters, shape):
    assert kernel_of(name, grid(4), **parameters).shape == shape


@pytest.mark.parametrize(
    ("name", "parameters", "until"),
    [
        ("solid", {}, {0: math.inf}),
        ("gradient", {}, {0: math.inf}),
        ("blink", {}, {0: 0.5, 0.5: 1, 7.7: 8}),
        ("pulse", PULSE, {0.5: 0.5, 1.5: 2, 4: 5, 9.5: 12}),
        ("chase", {}, {0.3: 0.4}),
        ("keyframes", {"keys": KEYS}, {0: 1, 2: 2, 3: 4, 4: math.inf}),
        ("wipe", {}, {0.5: 0.5, 1: math.inf}),
        ("comet", {}, {1: 1}),
    ],
)
def test_effect_says_when_it_next_changes(name, parameters, until):
    kernel = kernel_of(name, grid(4), **parameters)
    assert {t: kernel.steady_until(t, math.inf) for t in until} == pytest.approx(until)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("solid", {"color": "red", "colors": "fire"}, "both given; remove one"),
        ("pulse", dict.fromkeys(["rise", "hold", "fall", "rest"], 0), "takes no time"),
        ("keyframes", {"keys": KEYS[::-1]}, "key 2 is at 3 s, before the key at 4 s"),
        ("keyframes", {"keys": [{"at": 0, "color": "red"}], "loop": True}, "cannot loop"),
        ("keyframes", {"keys": []}, "at least 1"),
        ("fade", {"curve": "ease-inn"}, "did you mean 'ease-in'"),
        ("chase", {"width": 0}, "1 or more"),
        ("noise", {"seed": -1}, "use auto, or a whole number from 0"),
    ],
)
def test_mistake_is_explained(name, parameters, message):
    with pytest.raises(InputError, match=message):
        kernel_of(name, grid(4), **parameters)
