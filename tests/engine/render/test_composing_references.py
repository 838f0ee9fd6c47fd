"""Staggered and moving clips against a float64 reference, now and after a year."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import luxcue
from luxcue.effects.curves import CURVES
from luxcue.playback.playback import Playback
from tests.support.reference_composing import WAVES, composed
from tests.support.shows import YEAR, rig_of
from tests.support.simulation import i2c_rig

UNDER = (51, 102, 204)
VARIABLES = {"fader": 0.3}

color = st.tuples(*[st.sampled_from([0, 255]) | st.integers(0, 255)] * 3)
level = st.integers(0, 100).map(lambda percent: percent / 100)
period = st.integers(250, 3000).map(lambda ms: ms / 1000)
time = st.just(0.0) | period
curve = st.sampled_from(CURVES)
space = st.sampled_from(["rgb", "oklab", "hsv"])


def each(optional=None, **required):
    return st.fixed_dictionaries(required, optional=optional)


def moving(value, **more):
    stops = st.lists(value, min_size=2, max_size=4)
    key = each(at=time, value=value, curve=curve | st.just("step"))
    last = each(at=st.just(3.5), value=value, curve=curve)
    keys = st.builds(
        lambda keys, last: [*sorted(keys, key=lambda key: key["at"]), last], st.lists(key, max_size=3), last
    )
    return (
        each(more, wave=st.sampled_from(list(WAVES)), period=period, range=stops)
        | each(more, keys=keys, loop=st.booleans())
        | each(more, variable=st.just("fader"), range=stops)
    )


any_color = color | moving(color, space=space)
any_level = level | moving(level)
color_keys = st.lists(each(at=time, color=color, curve=curve | st.just("step")), max_size=3).map(
    lambda keys: [*sorted(keys, key=lambda key: key["at"]), {"at": 3.5, "color": "teal"}]
)
ONE_COLOR = {
    "solid": each(color=any_color),
    "fade": each(**{"from": any_color}, to=any_color, curve=curve),
    "blink": each({"count": st.integers(1, 4)}, color=any_color, period=period, duty=any_level),
    "pulse": each(color=any_color, rise=time, hold=time, fall=period, rest=time, rest2=period, curve=curve),
    "breathe": each(color=any_color, period=period, curve=curve),
    "mix": each(colors=st.lists(color, min_size=1, max_size=4), period=period, space=space),
    "keyframes": each(keys=color_keys, loop=st.booleans()),
    "morse": each(color=any_color, step=period),
    "lightning": each(color=any_color, every=st.just("1s..3s"), burst=period, seed=st.just(5)),
}
MANY_COLORS = {
    "chase": each(
        color=any_color, step=period, width=moving(st.integers(1, 4)), tail=moving(st.integers(0, 9))
    ),
    "comet": each(color=any_color, length=any_level),
    "wipe": each(**{"from": any_color}, color=any_color, softness=any_level, period=period),
    "wave": each(color=any_color, length=any_level),
    "bar": each(fill=any_level, color=any_color),
    "ripple": each(color=any_color, width=any_level, center=any_level, loop=st.just(True)),
    "fire": each(height=any_level),
    "noise": each(size=any_level),
    "twinkle": each(color=any_color, density=any_level),
    "candle": each(depth=any_level, seed=st.just(3)),
}


def staggers(*by):
    delay = st.integers(0, 400).map(lambda ms: ms / 1000)
    others = {
        "direction": st.sampled_from(["forward", "backward", "down", "up", "outward", "inward"]),
        "by": st.sampled_from(by),
    }
    return each(each=delay, **others) | each(over=time, **others)


class Layout:
    """Grids side by side, as the group `all`."""

    def __init__(self, sizes, on_chips=False):
        fixtures, self.fixtures, positions, left = {}, [], [], 0
        for number, (width, height) in enumerate(sizes):
            first = len(positions)
            fixtures[f"f{number}"] = {"order": "rgb", "grid": f"{width}x{height}", "channel": 3 * first}
            positions += [(left + x, y) for y in range(height) for x in range(width)]
            self.fixtures.append(list(range(first, len(positions))))
            left += width
        self.positions = np.array(positions, float)
        self.rig = rig_of(3 * len(positions), {"all": list(fixtures)}, **fixtures)
        if on_chips:  # there, a clip with a shape becomes a clip for each part
            chips = i2c_rig(("tlc59116", 0x60))
            self.rig |= {"buses": chips["buses"], "devices": {"d": chips["devices"]["d0"]}}

    def __repr__(self):
        return f"Layout({self.rig['fixtures']}, {self.rig['devices']})"


SMALL = [[(1, 1)], [(9, 1)], [(4, 3)], [(3, 1), (1, 1), (5, 1)], [(2, 3), (3, 2), (2, 1)]]
layouts = st.sampled_from(
    [*map(Layout, SMALL), Layout([(2, 1), (1, 1), (2, 1)], on_chips=True), Layout([(2, 2)], True)]
)
seeded = settings(derandomize=True, max_examples=25, deadline=None, database=None)


@st.composite
def clips(draw, effect, stagger):
    clip = {
        "effect": effect,
        "at": draw(time),
        "level": draw(any_level),
        "blend": draw(st.sampled_from(["over", "over", "add", "max", "multiply"])),
        "fade_in": draw(time),
    }
    if effect == "fade" or draw(st.booleans()):
        clip |= {"duration": draw(period) + 1, "fade_out": draw(time)}
    return clip | ({"stagger": found} if (found := draw(stagger)) else {})


def show_of(layout, clip, parameters):
    show = luxcue.Show(layout.rig, variables={name: {"level": value} for name, value in VARIABLES.items()})
    show.add("solid", target="all", color=UNDER)
    show.add(target="all", **clip, **parameters)
    return show


def assert_matches(layout, clip, parameters, times):
    under = np.tile(np.divide(UNDER, 255), (len(layout.positions), 1))
    # A clip with an end starts a year later. One with none has then played for a year.
    for later in (0, YEAR):
        moved = clip | {"at": clip["at"] + later} if "duration" in clip else clip
        show = show_of(layout, moved, parameters)
        for t in (later + each + 0.000317 for each in times):  # off the edges, which have tests of their own
            expected = composed(under, layout.positions, layout.fixtures, moved, parameters, t, VARIABLES)
            np.testing.assert_allclose(show.render(t)[: expected.size], expected.ravel(), rtol=0, atol=2e-5)


times = st.lists(st.integers(0, 7000).map(lambda ms: ms / 1000), min_size=3, max_size=3)


@pytest.mark.parametrize("effect", ONE_COLOR)
@seeded
@given(data=st.data(), layout=layouts, times=times)
def test_an_effect_with_one_colour(effect, data, layout, times):
    clip = data.draw(clips(effect, st.none() | staggers("pixel", "pixel", "fixture") | staggers("pixel")))
    assert_matches(layout, clip, data.draw(ONE_COLOR[effect]), times)


@pytest.mark.parametrize("effect", MANY_COLORS)
@settings(seeded, max_examples=12)
@given(data=st.data(), layout=layouts, times=times)
def test_an_effect_with_many_colours(effect, data, layout, times):
    clip = data.draw(clips(effect, st.none() | staggers("fixture")))
    assert_matches(layout, clip, data.draw(MANY_COLORS[effect]), times)


SINE = {"wave": "sine", "period": 0.7, "range": [0.1, 1]}
HUES = {"wave": "saw", "period": 2, "range": [(255, 0, 0), (0, 255, 0), (0, 0, 255)], "space": "hsv"}
PALETTE = [(255, 0, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0), (255, 0, 128), (10, 255, 0)]


@pytest.mark.parametrize(
    ("effect", "parameters", "level", "direction"),
    [
        *(("breathe", {"period": 1.3, "curve": curve}, 1, "forward") for curve in CURVES),
        *(
            ("mix", {"colors": PALETTE, "period": 2, "space": each}, 1, "backward")
            for each in ("rgb", "oklab", "hsv")
        ),
        ("solid", {"color": HUES}, SINE, "outward"),
        ("solid", {"color": SINE | {"range": PALETTE[:2]}}, SINE | {"range": [0, 1, 0.5]}, "forward"),
        ("blink", {"duty": SINE, "period": 0.3}, 0.5, "down"),
    ],
)
def test_long_runs_of_parts_in_several_blocks(effect, parameters, level, direction):
    clip = {"effect": effect, "at": 0, "level": level, "blend": "over", "fade_in": 0.4}
    assert_matches(
        Layout([(60, 10)]), clip | {"stagger": {"over": 2.3, "direction": direction}}, parameters, [2.9]
    )


@pytest.mark.parametrize("effect", [*ONE_COLOR, "chase", "bar"])
@settings(seeded, max_examples=15)
@given(data=st.data(), layout=layouts, t=st.integers(0, 7000).map(lambda ms: ms / 1000 + 0.000317))
def test_the_light_stays_as_it_is_for_as_long_as_is_said(effect, data, layout, t):
    by = ("pixel", "fixture") if effect in ONE_COLOR else ("fixture",)
    clip = data.draw(clips(effect, st.none() | staggers(*by)))
    show = show_of(layout, clip, data.draw((ONE_COLOR | MANY_COLORS)[effect]))
    until = Playback(show._model).steady_until(t)
    assert until >= t - 1e-9
    for later in np.linspace(t, max(t, min(until - 1e-6, t + 10)), 6):
        assert show.render(later) == pytest.approx(show.render(t), abs=1e-6)
