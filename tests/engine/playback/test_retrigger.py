"""A cue's `duration`, `retrigger` and `exclusive`."""

import math

import numpy as np
import pytest
from pytest import approx

from luxcue import Action
from tests.support.live_shows import at, live_show, perform, solid
from tests.support.simulation import simulate

RISE = {
    "target": "bar",
    "effect": "keyframes",
    "keys": [{"at": 0, "color": "black"}, {"at": 10, "color": "white"}],
}


def cue(clip, **keys):
    return live_show(cues={"a": {"clips": clip, **keys}})


def start(at, cue="a", **more):
    return at, "start", {"cue": cue, **more}


def release(at, cue="a"):
    return at, "release", {"cue": cue}


def test_the_release_begins_a_duration_after_the_last_start():
    light = perform(cue(solid(), duration=2, fade_out=1), start(1), start(2))
    assert at(light, 3.5, 4, 4.5, 5) == approx([1, 1, 0.5, 0])


def test_a_duration_stops_in_a_pause_and_follows_the_tempo_if_it_is_in_beats():
    assert at(perform(cue(solid(), duration=2), start(0), (1, "pause"), (4, "pause")), 4.99, 5) == [1, 0]
    assert at(perform(cue(solid(), duration="4 beats"), start(0), (1, "tempo", {"bpm": 60})), 2.99, 3) == [
        1,
        0,
    ]


def test_a_duration_may_be_forever():
    assert at(perform(cue(solid(), duration="forever"), start(0), (1, "pause")), 9) == [1]


def test_a_cue_whose_clips_end_sooner_does_not_wait_for_its_duration():
    assert at(perform(cue(solid(duration=2), duration=5, fade_out=1), start(0)), 1, 1.5) == approx([1, 0.5])


@pytest.mark.parametrize(
    ("retrigger", "expected"),
    [("restart", [0.1, 0.3, 0]), ("ignore", [0.3, 0, 0]), ("extend", [0.3, 0.5, 0])],
)
def test_a_second_start(retrigger, expected):
    light = perform(cue(RISE, duration=4, retrigger=retrigger), start(0), start(2))
    assert at(light, 3, 5, 6) == approx(expected)


def test_ignore_starts_a_cue_that_is_fading_out():
    light = perform(cue(RISE, retrigger="ignore", fade_out=4), start(0), release(2), start(3))
    assert at(light, 4) == approx([0.1])


def test_ignore_leaves_the_cue_where_it_lies():
    show = live_show(cues={"a": {"retrigger": "ignore", "clips": solid(0.2)}, "b": solid(0.7)})
    assert at(perform(show, start(0), start(1, "b"), start(2)), 3) == approx([0.7])


def test_extend_turns_a_fade_out_back_and_takes_the_new_level():
    show = cue(solid(), retrigger="extend", duration=3, fade_in=2, fade_out=4)
    light = perform(show, start(0), start(5), start(7, level=0.5), duration=13)
    assert at(light, 4, 5, 5.5, 6, 7, 10, 12) == approx([0.75, 0.5, 0.75, 1, 0.5, 0.5, 0.25])


@pytest.mark.parametrize(
    ("clip", "keys"), [(RISE | {"duration": 3}, {"fade_out": 2}), (RISE, {"duration": 1})]
)
def test_extend_starts_again_if_nothing_is_left_to_run_on(clip, keys):
    assert at(perform(cue(clip, retrigger="extend", **keys), start(0), start(2)), 2.5) == approx([0.05])


def test_overlapping_copies_have_their_own_level_and_duration():
    show = cue(RISE | {"blend": "add"}, retrigger="overlap", duration=4)
    light = perform(show, start(0), start(2, level=0.5))
    assert at(light, 1, 3, 4, 5, 6) == approx([0.1, 0.35, 0.1, 0.15, 0])


def test_each_copy_has_its_own_fades():
    show = cue(solid(0.4, blend="add"), retrigger="overlap", duration=2, fade_in=1, fade_out=2)
    assert at(perform(show, start(0), start(2.5)), 3, 3.5, 5.5) == approx([0.2 + 0.2, 0.1 + 0.4, 0.2])


def test_a_release_ends_every_copy():
    show = cue(solid(0.25, blend="add"), retrigger="overlap", fade_out=2)
    assert at(perform(show, start(0), start(1), start(2), release(3)), 3, 4, 5) == approx([0.75, 0.375, 0])


def test_the_33rd_copy_replaces_the_oldest():
    show = cue(solid(0.001, blend="add"), retrigger="overlap")
    light = perform(show, start(0, level=0.5), *(start(n / 10) for n in range(1, 40)))
    assert at(light, 3.1, 3.2, 9) == approx([0.0315, 0.032, 0.032])


def test_set_reaches_every_copy():
    show = cue(solid(0.25, blend="add"), retrigger="overlap")
    to_grey = {"cue": "a", "parameter": "color", "value": [51, 51, 51]}
    assert at(perform(show, start(0), start(1), (2, "set", to_grey), start(3)), 2, 3) == approx([0.1, 0.15])


def test_every_copy_outlasts_a_reload():
    show = cue(RISE | {"blend": "add"}, retrigger="overlap")
    with simulate(show, actions=[Action("start", at=t, cue="a") for t in (0, 1, 2)]) as simulation:
        simulation.at(3)
        simulation.player.load(show)
        assert simulation.at(4)[0] == approx(0.4 + 0.3 + 0.2)


def test_copies_that_have_ended_are_dropped_and_the_player_sleeps():
    with simulate(cue(solid(duration=1, blend="add"), retrigger="overlap")) as simulation:
        for step in range(20):
            simulation.at(0.4 * step)
            simulation.player.start("a")
        assert len(list(simulation.player._engine._scheduler.playback.cue_stack.instances())) == 3
        simulation.at(100)
        assert simulation.player.cues == ()
        assert simulation.frames < 100


def states(**keys):
    levels = {"a": 0.2, "b": 0.6, "c": 1}
    cues = {name: {"exclusive": "state", "clips": solid(level), **keys} for name, level in levels.items()}
    return live_show(cues=cues | {"other": {"exclusive": "elsewhere", "priority": -1, "clips": solid(0.1)}})


def test_a_cue_releases_those_with_its_exclusive_name_in_the_same_frame():
    with simulate(states()) as simulation:
        for name in ("other", "a", "c", "b"):
            simulation.player.start(name)
        assert simulation.player.cues == ("b", "other")
    light = perform(states(), start(0), start(1, "b"), release(2, "b"))
    assert list(light[[99, 100, 199, 200], 0]) == approx([0.2, 0.6, 0.6, 0])


@pytest.mark.parametrize(("keys", "more"), [({"fade_in": 2, "fade_out": 2}, {}), ({}, {"fade": 2})])
def test_exclusive_cues_crossfade_without_a_dip(keys, more):
    light = perform(states(**keys), start(0, "b", fade=0), start(1, "c", **more))
    assert light[100:301, 0] == approx(np.linspace(0.6, 1, 201), abs=1e-6)


def test_of_two_exclusive_cues_that_wait_for_the_bar_the_later_starts():
    light = perform(states(quantize="bar"), start(0), start(0.5, "c"), start(1, "b"), release(3, "b"))
    assert at(light, 1.99, 2, 3) == approx([0.2, 0.6, 0])


def test_an_exclusive_cue_that_starts_at_once_cancels_one_that_waits():
    cues = {
        "a": {"exclusive": "x", "quantize": "bar", "clips": solid()},
        "b": {"exclusive": "x", "clips": solid(0.5)},
    }
    assert at(perform(live_show(cues=cues), start(0.5), start(1, "b")), 1, 3) == [0.5, 0.5]


def test_a_list_ignores_these_keys():
    cues = {
        "a": {"duration": 1, "exclusive": "x", "clips": solid(0.5)},
        "b": {"exclusive": "x", "clips": solid(target="bar[1]")},
    }
    light = perform(live_show(cues=cues, cuelists={"main": ["a"]}), (0, "go"), start(1, "b"))
    assert list(light[500]) == [0.5, 1, 0.5, 0.5]


def test_a_cue_that_starts_after_its_fade_out_is_in_no_old_crossfade():
    show = live_show(cues={"slow": {"fade_in": 8, "clips": solid()}, "a": {"fade_out": 1, "clips": solid(0)}})
    light = perform(show, start(0), start(0, "slow"), release(1), start(4, fade=2))
    assert at(light, 5) == approx([5 / 8 * 0.5])


def test_a_blink_codes_pause_hides_what_lies_beneath():
    code = {"target": "bar", "effect": "blink", "period": 1, "count": 3, "rest": 2}
    light = perform(live_show(timeline=[solid(0.5)], cues={"a": code}), start(0))
    assert at(light, *np.arange(0.25, 6, 0.5)) == [1, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0]


def test_one_clip_stands_for_a_list_of_one():
    show = live_show(
        sequences={"dim": {"effect": "solid", "level": 0.25}},
        timeline={"sequence": "dim", "target": "bar[0]"},
        cues={"a": solid(0.5, "bar[1]", duration=2, fade_out=2), "b": {"clips": solid(1, "bar[2]")}},
    )
    assert list(perform(show, start(0), start(0, "b"))[100]) == [0.25, 0.25, 1, 0]


@pytest.mark.parametrize("loop", [False, True])
def test_a_show_that_lasts_forever_outlasts_its_clips(loop):
    show = live_show(duration="Forever", loop=loop, timeline=[solid(duration=1)], cues={"a": solid(0.5)})
    assert (show.duration, show.warnings) == (math.inf, ())
    assert at(perform(show, start(5)), 0.5, 1.5, 6) == [1, 0, 0.5]
    assert show.plan()["duration"] == 61
