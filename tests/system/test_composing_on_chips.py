"""Chips still run what they can of clips that have variables or a stagger, and give the show's light."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import luxcue
from luxcue import Action
from tests.support.simulation import i2c_rig, simulate

TCA6507, TLC59116 = ("tca6507", 0x45, {"oscillator": "32kHz"}), ("tlc59116", 0x60)
VARIABLES = {"tint": {"color": "red"}, "depth": {"level": 1}, "pace": {"time": "1024ms"}}
BREATHE = {"target": "f0", "effect": "breathe", "period": "1024ms"}


def on(chip, *clips, order="w", count=2, **keys):
    rig = i2c_rig(chip)
    rig["fixtures"]["f0"] |= {"order": order, "count": count}
    return luxcue.Show(rig, variables=VARIABLES, timeline=list(clips), duration="forever", **keys)


def alone(simulation, start, stop):
    """The chips' light for a time in which nothing may be written to them."""
    simulation.at(start)
    heard = simulation.listen()
    light = simulation.record(start, stop)[1]
    assert heard == []
    return light


def test_a_pulse_goes_back_to_the_chip_with_the_new_colour_of_its_variable():
    with simulate(on(TCA6507, BREATHE | {"color": "$tint"}, order="rgb")) as simulation:
        assert alone(simulation, 3, 6).max(axis=0)[:3] == approx([1, 0, 0], abs=0.02)
        simulation.player.assign("tint", "blue", fade=1)
        assert alone(simulation, 10, 13).max(axis=0)[:3] == approx([0, 0, 1], abs=0.02)


def test_a_pulse_stays_on_the_chip_at_the_new_level_of_its_variable():
    with simulate(on(TCA6507, BREATHE | {"level": "$depth"})) as simulation:
        simulation.at(3)
        simulation.player.assign("depth", 0.4, fade=1)
        assert alone(simulation, 4.1, 7)[:, 0].max() == approx(0.4, abs=0.02)


def test_a_fade_on_the_chip_ends_at_the_level_of_its_variable():
    show = on(TCA6507, {"target": "f0", "effect": "solid", "at": 1, "fade_in": "2048ms", "level": "$depth"})
    with simulate(show, actions=[Action("assign", variable="depth", value=0.6)]) as simulation:
        assert alone(simulation, 1.2, 2.9)[82, 0] == approx(0.3, abs=0.04)
        assert simulation.at(4)[0] == approx(0.6)


def test_a_budget_limits_a_pulse_on_a_chip_whose_first_channel_is_not_a_light():
    rig = i2c_rig(("tca6507", 0x45, {"oscillator": "32kHz", "current": "10mA", "budget": "40mA"}))
    rig["fixtures"] = {
        "fan": {"device": "d0", "light": False},
        "f0": {"device": "d0", "channel": 1, "count": 6, "gamma": 1},
    }
    with simulate(luxcue.Show(rig | {"groups": {}}, timeline=BREATHE)) as simulation:
        times, light = simulation.record(0, 6)
    rise = 1 - abs(2 * (times / 1.024 % 1) - 1)
    assert light[:, 1] == approx(np.minimum(rise, 4 / 6), abs=0.04)


def test_a_budget_counts_the_present_colour_of_a_variable():
    clips = BREATHE | {"target": "f0[0]"}, {"target": "f0[1]", "effect": "solid", "color": "$tint"}
    chip = "tca6507", 0x45, {"oscillator": "32kHz", "current": "10mA", "budget": "40mA"}
    show = on(chip, *clips, order="rgb")
    with simulate(show, actions=[Action("assign", at=6, variable="tint", value="white")]) as simulation:
        assert alone(simulation, 3, 5.9).sum(axis=1).max() == approx(4, abs=0.1)
        assert simulation.record(6.1, 9)[1].sum(axis=1).max() == approx(4, abs=0.3)


@pytest.mark.parametrize("chip", [TCA6507, TLC59116])
@pytest.mark.parametrize("level", [0, 0.6])
def test_the_newest_copy_of_a_blink_shows_and_not_the_one_that_the_chip_was_running(chip, level):
    blink = {"target": "f0", "effect": "blink", "period": "1024ms"}
    show = on(chip, cues={"a": {"retrigger": "overlap", "clips": blink}})
    actions = [Action("start", at=1, cue="a", level=level), Action("start", at=3.3, cue="a", level=1)]
    with simulate(show, actions=actions) as simulation:
        light = simulation.record(0, 7)[1]
    assert light[330:] == approx(np.array(list(show.frames(actions=actions, duration=7)))[330:], abs=0.02)


def test_the_chip_runs_each_part_of_a_stagger():
    show = on(TCA6507, BREATHE | {"stagger": "512ms"})
    [row] = show.plan()["clips"]
    assert (row["target"], row["mode"]) == ("f0", "hardware")
    with simulate(show) as simulation:
        light = simulation.record(3, 6)[1]
        assert light[:, 0] + light[:, 1] == approx(np.ones(300), abs=0.1)
        assert simulation.frames < 100


@pytest.mark.parametrize(
    ("keys", "mode", "reason"),
    [
        ({"stagger": "100ms"}, "partly", "the chip can run only 2 of its 3 parts"),
        ({"period": "$pace"}, "streamed", "a variable sets its timing"),
        ({"level": {"wave": "sine"}}, "streamed", "its level or a parameter moves by itself"),
    ],
)
def test_the_plan_says_why_the_rest_is_streamed(keys, mode, reason):
    [row] = on(TCA6507, BREATHE | keys, count=3).plan()["clips"]
    assert row["mode"] == mode
    assert reason in row["reason"]


def test_a_stagger_that_needs_more_levels_than_a_chip_has_gets_a_warning():
    rise = {"keys": [{"at": 0, "value": 0}, {"at": 2, "value": 1}]}
    clip = {"target": "f0", "effect": "solid", "level": rise, "stagger": "200ms"}
    assert "the show can want 7 levels" in on(TCA6507, clip, count=7).warnings[0].message
    assert on(TCA6507, clip, count=3).warnings == ()


@pytest.mark.parametrize("device", ["d0", "sketch"])
def test_the_dark_pixels_of_a_fade_that_a_chip_runs_still_fade_over_the_layer_beneath(device):
    rig = i2c_rig(TCA6507)
    rig["devices"]["sketch"] = {"type": "virtual", "channels": 7}
    rig["fixtures"] = {
        "lit": {"device": "d0", "gamma": 1},
        "dark": {"device": device, "channel": 1, "gamma": 1},
    }
    rig["groups"] = {"all": ["lit", "dark"]}
    show = luxcue.Show(rig, timeline={"target": "dark", "effect": "solid"})
    show.add("solid", target="all", colors=["white", "black"], at=1, fade_in="2048ms")
    with simulate(show) as simulation:
        assert simulation.at(2.2)[1 if device == "d0" else 8] == approx(1 - 1.2 / 2.048, abs=0.04)
        simulation.at(4)
        assert simulation.frames >= 204  # every frame of the fade


CLIPS = [
    {"effect": "blink", "period": 0.5, "color": "$tint", "sync": True},
    {"effect": "blink", "period": "$pace", "count": 2, "level": "$depth"},
    {"effect": "solid", "color": "$tint", "fade_in": 1, "stagger": 0.4},
    {"effect": "solid", "level": "$depth", "fade_in": 0.6, "duration": 2, "fade_out": 0.6, "stagger": 0.7},
    {"effect": "bar", "fill": "$depth", "fade_in": 1},
]
ACTIONS = st.sampled_from(
    [
        *({"variable": "tint", "value": value} for value in ("blue", "#400000", "black", "white")),
        *({"variable": "depth", "value": value} for value in (0, 0.3, 1)),
        {"variable": "pace", "value": 0.7},
        {"cue": "a"},
        {"cue": "a"},
    ]
)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(
    st.sampled_from(CLIPS),
    st.sampled_from(CLIPS),
    st.sampled_from(["restart", "extend", "overlap"]),
    st.lists(st.tuples(st.integers(0, 500), ACTIONS, st.sampled_from([0, 0, 0.5])), max_size=6),
)
def test_a_chip_gives_the_shows_light_whatever_is_assigned(below, above, retrigger, script):
    cues = {
        "a": {"retrigger": retrigger, "duration": 2, "fade_out": 1, "clips": above | {"target": "f0[2:]"}}
    }
    show = on(TLC59116, below | {"target": "f0[:3]"}, order="rgb", count=4, cues=cues)
    actions = [
        Action("start" if "cue" in keys else "assign", at=at / 100, fade=fade, **keys)
        for at, keys, fade in script
    ]
    with simulate(show, actions=actions) as simulation:
        light = simulation.record(0, 7)[1]
        assert simulation.wire().hazards == []
    assert light == approx(np.array(list(show.frames(actions=actions, duration=7))), abs=0.02)
