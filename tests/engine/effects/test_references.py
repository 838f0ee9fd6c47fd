"""Every built-in effect against its float64 reference, and against what it says of itself."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from luxcue.effects.curves import CURVES
from luxcue.effects.palettes import PALETTES
from luxcue.effects.registry import all_effects
from luxcue.values.time import TIME_EPSILON
from tests.support.effect_bench import arguments_of, grid, kernel_of
from tests.support.reference_effects import REFERENCES

YEAR = 365 * 86400

color = st.tuples(*[st.sampled_from([0, 255]) | st.integers(0, 255)] * 3)
colors = st.sampled_from(list(PALETTES)) | st.lists(color, min_size=1, max_size=12)
level = st.integers(0, 100).map(lambda percent: percent / 100)
period = st.integers(250, 5000).map(lambda ms: ms / 1000)
time = st.just(0.0) | period
curve = st.sampled_from(CURVES)
seed = st.integers(0, 2**32 - 1)
straight = ["forward", "backward", "down", "up"]
direction = st.sampled_from([*straight, "outward", "inward"])
key = st.fixed_dictionaries({"at": time, "color": color, "curve": curve | st.just("step")})
keys = st.lists(key, max_size=5).map(lambda keys: sorted(keys, key=lambda key: key["at"]))


def some(**optional):
    return st.fixed_dictionaries({}, optional=optional)


def each(**required):
    return st.fixed_dictionaries(required)


PARAMETERS = {
    "solid": some(color=color) | each(colors=colors),
    "fade": some(**{"from": color}, to=color, curve=curve),
    "blink": some(color=color, period=period, duty=level),
    "pulse": some(color=color, rise=time, hold=time, fall=time, rest=time, curve=curve, rest2=period).filter(
        lambda given: any(given.get(name, 1) for name in ("rise", "hold", "fall", "rest"))
    ),
    "breathe": some(color=color, period=period, curve=curve),
    "mix": each(colors=colors, period=period, space=st.sampled_from(["oklab", "rgb", "hsv"])),
    "keyframes": each(keys=keys.map(lambda keys: [*keys, {"at": 5, "color": "teal"}]), loop=st.booleans()),
    "chase": each(
        color=color,
        step=period,
        width=st.integers(1, 5),
        tail=st.integers(0, 40),
        direction=st.sampled_from(["forward", "backward", "bounce"]),
    ),
    "comet": some(color=color, period=period, length=level, direction=st.sampled_from(straight[:2])),
    "rainbow": some(period=period),
    "gradient": some(colors=colors, period=period, direction=direction),
    "wipe": some(
        **{"from": color},
        color=color,
        period=period,
        softness=level,
        direction=direction,
        curve=curve,
        loop=st.booleans(),
    ),
    "wave": some(color=color, period=period, length=level, direction=direction),
    "twinkle": some(color=color) | each(colors=colors, period=period, density=level, seed=seed),
    "fire": some(colors=colors, period=period, height=level, direction=st.sampled_from(straight), seed=seed),
    "noise": some(colors=colors, period=period, size=level, seed=seed),
}

targets = st.sampled_from(
    [grid(*size) for size in [(1, 1), (2, 1), (7, 1), (1, 5), (8, 8), (45, 25), (1100, 1)]]
)
segments = st.integers(0, 12_000).map(lambda ms: ms / 1000) | st.floats(0, 12)
durations = st.just(math.inf) | period
seeded = settings(derandomize=True, max_examples=25, deadline=None, database=None)


def assert_matches_reference(name, pixels, parameters, t, duration):
    values = kernel_of(name, pixels, **parameters).values(len(pixels), t, duration)
    expected = REFERENCES[name](t, duration, pixels, **arguments_of(name, **parameters))
    assert 0 <= values.min() <= values.max() <= 1
    assert np.abs(values - expected).max() < 5e-6


def test_every_built_in_effect_has_a_reference():
    built_in = {effect.name for effect in all_effects() if ".built_in." in effect.function.__module__}
    built_in -= {"text", "digits", "image"}  # see test_sign_references.py
    assert built_in - {"fseq", "sacn", "artnet", "ddp"} == set(REFERENCES) == set(PARAMETERS)


@pytest.mark.parametrize("name", PARAMETERS)
@seeded
@given(data=st.data(), pixels=targets, t=segments, duration=durations)
def test_kernel_matches_its_reference_now_and_in_a_year(name, data, pixels, t, duration):
    parameters = data.draw(PARAMETERS[name])
    assert_matches_reference(name, pixels, parameters, t, duration)
    assert_matches_reference(name, pixels, parameters, t + YEAR, duration + YEAR)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("rainbow", {}),
        ("comet", {"length": "0.003%"}),
        ("comet", {"length": "100%", "direction": "backward"}),
        ("chase", {"tail": 3, "step": "1ms"}),
        ("gradient", {"colors": ["black", "white"] * 8, "period": 3}),
        ("wipe", {"softness": 0, "loop": True}),
        ("wave", {"length": "0.01%"}),
        ("twinkle", {"colors": "party"}),
        ("fire", {}),
        ("noise", {"size": "0.01%"}),
    ],
)
def test_precision_holds_on_100_000_pixels_after_a_year(name, parameters):
    assert_matches_reference(name, grid(100_000), parameters, YEAR + 1.98765432, math.inf)


@pytest.mark.parametrize(
    "name", ["solid", "fade", "blink", "pulse", "mix", "keyframes", "chase", "gradient", "wipe"]
)
@seeded
@given(data=st.data(), t=segments, start=st.sampled_from([0, YEAR]), duration=durations)
def test_the_picture_stays_as_it_is_until_steady_until(name, data, t, start, duration):
    kernel, t = kernel_of(name, grid(9), **data.draw(PARAMETERS[name])), start + t
    until = kernel.steady_until(t, duration)
    assert until >= t
    for later in np.linspace(t, max(t, min(until - 2 * TIME_EPSILON, t + 100)), 7):
        assert np.array_equal(kernel.values(9, later, duration), kernel.values(9, t, duration))


@pytest.mark.parametrize("name", ["chase", "comet", "blink"])
@seeded
@given(data=st.data(), n=st.integers(1, 24), t=segments)
def test_is_dark_says_of_every_run_of_pixels_whether_it_is_black(name, data, n, t):
    kernel = kernel_of(name, grid(n), **data.draw(PARAMETERS[name]) | {"color": "white"})
    values = kernel.values(n, t)
    for first in range(n):
        for count in range(1, n - first + 1):
            assert kernel.leaves_dark(first, count) == (not values[first : first + count].any())
