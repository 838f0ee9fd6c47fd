"""Every built-in effect against its float64 reference, and against what it says of itself."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from luxcue.effects.curves import CURVES
from luxcue.effects.descriptions import parameters_of
from luxcue.effects.palettes import PALETTES
from luxcue.effects.registry import all_effects, find_effect
from luxcue.values.time import TIME_EPSILON
from tests.support.effect_bench import arguments_of, grid, kernel_of, scattered
from tests.support.reference_effects import MORSE, REFERENCES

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
time_range = period | st.tuples(time, period).map(lambda ends: f"{min(ends)}s..{max(ends)}s")
text = st.sampled_from(["", "E", "I", "ET", "SOS"]) | st.text([*MORSE, *"aez  !ü"], max_size=12)


def some(**optional):
    return st.fixed_dictionaries({}, optional=optional)


def each(**required):
    return st.fixed_dictionaries(required)


PARAMETERS = {
    "solid": some(color=color) | each(colors=colors),
    "fade": some(**{"from": color}, to=color, curve=curve),
    "blink": some(color=color, period=period, duty=level)
    | each(color=color, period=period, duty=level, count=st.integers(1, 5), rest=time),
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
    "bar": some(color=color, fill=level) | each(colors=colors, fill=level, direction=direction),
    "morse": some(text=text, step=period, color=color),
    "ripple": some(color=color, period=period, width=level, center=level, center_y=level, loop=st.booleans()),
    "random": some(color=color) | each(lit=time_range, dark=time_range, fade=time, colors=colors, seed=seed),
    "candle": some(color=color, depth=level, seed=seed),
    "lightning": some(color=color, every=time_range, burst=period, seed=seed),
}

# New values for each kind of parameter that can change while an effect plays.
NEW_VALUES = {
    "level": level,
    "whole number": st.integers(1, 5),
    "colour": color,
    "colours": colors,
    "time": period,
    "range of times": time_range,
    "text": text,
    "seed": seed,
}
CHANGEABLE = [
    (name, parameter.key, parameter.kind)
    for name in PARAMETERS
    for parameter in parameters_of(find_effect(name))
    if parameter.kind not in ("true or false", "list") and ", " not in parameter.kind
]

targets = st.sampled_from(
    [grid(*size) for size in [(1, 1), (2, 1), (7, 1), (1, 5), (8, 8), (45, 25), (1100, 1)]] + [scattered(30)]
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
    tested_elsewhere = {"fseq", "sacn", "artnet", "ddp", "text", "digits", "image", "spectrum"}
    assert built_in - tested_elsewhere == set(REFERENCES) == set(PARAMETERS)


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
        ("bar", {"fill": 0.987654321, "colors": "party"}),
        ("ripple", {"width": 0, "loop": True, "center": 0.01}),
        ("random", {"lit": "20s..2min", "dark": "1min..1h", "fade": "100ms", "colors": "party"}),
        ("candle", {"depth": 1}),
    ],
)
def test_precision_holds_on_100_000_pixels_after_a_year(name, parameters):
    assert_matches_reference(name, grid(100_000), parameters, YEAR + 1.98765432, math.inf)


@pytest.mark.parametrize("count", [1, 2, 3, 4])
@pytest.mark.parametrize("start", [0, YEAR])
def test_a_blink_code_matches_its_reference_at_every_edge(count, start):
    parameters = {"period": "300ms", "duty": 1 / 3, "count": count, "rest": "700ms"}
    for tenths in range(50):
        assert_matches_reference("blink", grid(1), parameters, start + tenths / 10, math.inf)


@pytest.mark.parametrize("name", PARAMETERS)
@seeded
@given(data=st.data(), t=segments, start=st.sampled_from([0, YEAR]), duration=durations)
def test_the_picture_stays_as_it_is_until_steady_until(name, data, t, start, duration):
    kernel, t = kernel_of(name, grid(9), **data.draw(PARAMETERS[name])), start + t
    until = kernel.steady_until(t, duration)
    assert until >= t
    for later in np.linspace(t, max(t, min(until - 2 * TIME_EPSILON, t + 100)), 7):
        assert np.array_equal(kernel.values(9, later, duration), kernel.values(9, t, duration))


@pytest.mark.parametrize("name", ["chase", "comet", "blink", "morse", "lightning"])
@seeded
@given(data=st.data(), n=st.integers(1, 24), t=segments)
def test_is_dark_says_of_every_run_of_pixels_whether_it_is_black(name, data, n, t):
    kernel = kernel_of(name, grid(n), **data.draw(PARAMETERS[name]) | {"color": "white"})
    values = kernel.values(n, t)
    for first in range(n):
        for count in range(1, n - first + 1):
            assert kernel.leaves_dark(first, count) == (not values[first : first + count].any())


@pytest.mark.parametrize("name", ["blink", "morse", "random", "lightning"])
@seeded
@given(data=st.data(), start=st.sampled_from([0, YEAR]), t=segments)
def test_the_picture_changes_at_steady_until(name, data, start, t):
    """Otherwise the player would wake for nothing."""
    given = data.draw(PARAMETERS[name]) | {"color": "white", "colors": None, "duty": 0.3, "text": "A B"}
    known = arguments_of(name)
    kernel = kernel_of(name, grid(9), **{key: value for key, value in given.items() if key in known})
    until = kernel.steady_until(start + t, math.inf)
    assert not np.array_equal(kernel.values(9, until + 1e-5), kernel.values(9, start + t))


@seeded
@given(parameters=PARAMETERS["ripple"], pixels=st.sampled_from([grid(3000), grid(40, 64), scattered(1500)]))
def test_a_ripple_calls_a_run_of_pixels_dark_only_if_it_is(parameters, pixels):
    kernel, arguments = kernel_of("ripple", pixels, **parameters), arguments_of("ripple", **parameters)
    for t in np.linspace(0, 2 * arguments["period"], 9):
        kernel.values(len(pixels), t)
        expected = REFERENCES["ripple"](t, math.inf, pixels, **arguments)
        for first, count in product(range(0, 1000, 128), (1, 300, 500)):
            assert not kernel.leaves_dark(first, count) or expected[first : first + count].max() < 1e-9


def before_and_after(data, name, key, kind):
    """Two sets of parameters that differ in `key`, and that parameter's name and parsed value in the second."""
    old = data.draw(PARAMETERS[name])
    if key in ("color", "colors"):
        old.pop("colors" if key == "color" else "color", None)
    new = old | {key: data.draw(NEW_VALUES[kind])}
    if (name, key) == ("solid", "colors"):  # one colour has a uniform kernel, which cannot show a pattern
        old[key] = ["red", "blue"] if len(arguments_of(name, **new)[key]) > 1 else ["red"]
    attribute = "from_" if key == "from" else key
    return old, new, attribute, arguments_of(name, **new)[attribute]


@pytest.mark.parametrize(("name", "key", "kind"), CHANGEABLE)
@settings(seeded, max_examples=12)
@given(data=st.data(), pixels=st.sampled_from([grid(7), grid(6, 5), scattered(30)]))
def test_set_gives_a_kernel_like_one_built_with_that_value(name, key, kind, data, pixels):
    old, new, attribute, value = before_and_after(data, name, key, kind)
    kernel, built = kernel_of(name, pixels, **old), kernel_of(name, pixels, **new)
    assert kernel.shape == kernel_of(name, pixels, **old).shape  # the kernel now has a shape to forget
    kernel.values(len(pixels), 1, 10)
    kernel.set(attribute, value)
    assert kernel.shape == built.shape
    for t in (0, 0.13, 0.6, 1.1, 2.7, 4.4, 9.2):
        assert np.array_equal(kernel.values(len(pixels), t, 10), built.values(len(pixels), t, 10))
        assert kernel.steady_until(t, 10) == built.steady_until(t, 10)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        (name, key)
        for name, key, kind in CHANGEABLE
        if kind == "time" and (key in ("period", "step") or name in ("pulse", "blink"))
    ],
)
@seeded
@given(data=st.data(), t=segments)
def test_retime_keeps_the_picture_and_takes_the_new_pace(name, key, data, t):
    old, new, attribute, value = before_and_after(data, name, key, "time")
    assume(key in old or name not in ("gradient", "wipe"))  # with no period, these have no pace of their own
    kernel, t = kernel_of(name, grid(9), **old), t + 0.000123  # off the edges, which rounding may move
    picture = kernel.values(9, t)
    later = kernel.retime(t, attribute, value)
    assert kernel.values(9, later) == pytest.approx(picture, abs=1e-5)
    assert np.array_equal(
        kernel.values(9, later + 0.7), kernel_of(name, grid(9), **new).values(9, later + 0.7)
    )


@pytest.mark.parametrize("name", ["solid", "blink", "pulse", "breathe", "morse", "lightning"])
def test_a_kernel_that_scales_with_its_colour_is_the_white_one_times_that_colour(name):
    tinted, white = (kernel_of(name, grid(1), color=color) for color in ([255, 51, 0], "white"))
    assert tinted.scales_with_color
    for t in np.arange(0, 2, 0.07):
        assert tinted.values(1, t) == pytest.approx(white.values(1, t) * [1, 0.2, 0])
