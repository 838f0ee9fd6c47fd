import numpy as np
import pytest
from pytest import approx

import luxcue
from luxcue import Action
from tests.support.live_shows import at, live_show, perform, solid
from tests.support.simulation import simulate

A, B = {"cue": "a"}, {"cue": "b"}


def test_a_cue_fades_in_over_the_timeline_and_out_again():
    show = live_show(timeline=[solid(0.2)], cues={"a": {"fade_in": 2, "fade_out": 1, "clips": [solid()]}})
    light = perform(show, (1, "start", A), (5, "release", A))
    assert at(light, 1, 2, 3, 5, 5.5, 6) == approx([0.2, 0.6, 1, 1, 0.6, 0.2])


def test_a_cue_fades_as_one_picture():
    show = live_show(cues={"a": {"fade_in": 2, "clips": [solid(1), solid(0.4)]}})
    assert at(perform(show, (0, "start", A)), 1) == approx([0.2])


def test_an_interrupted_fade_goes_on_from_where_it_is():
    show = live_show(cues={"a": {"fade_in": 2, "fade_out": 4, "clips": [solid()]}})
    light = perform(show, (0, "start", A), (1, "release", A), (2, "start", A))
    assert at(light, 1, 2, 3, 3.5) == approx([0.5, 0.25, 0.75, 1])
    assert np.abs(np.diff(light[:, 0])).max() == approx(0.005, abs=1e-6)


def test_starting_again_restarts_the_effects():
    show = live_show(cues={"a": [{"target": "bar", "effect": "fade", "duration": 2}]})
    assert at(perform(show, (0, "start", A), (1, "start", A)), 0.5, 1, 2, 3) == approx([0.25, 0, 0.5, 0])


def test_toggle_and_level():
    show = live_show(cues={"a": {"level": "50%", "clips": [solid()]}})
    light = perform(show, (1, "toggle", A | {"level": 0.5}), (2, "toggle", A), (3, "toggle", A))
    assert at(light, 0, 1, 2, 3) == [0, 0.25, 0, 0.5]


def test_a_cue_whose_clips_end_fades_out_by_then_and_toggles_on_again():
    show = live_show(cues={"a": {"fade_out": 1, "clips": [solid(duration=3)]}})
    assert at(perform(show, (0, "start", A), (5, "toggle", A)), 2, 2.5, 3, 5) == approx([1, 0.5, 0, 1])


def test_priority_wins_and_among_equals_the_latest():
    cues = {"a": [solid(0.25)], "b": [solid(0.5)], "top": {"priority": 1, "clips": [solid(0.75)]}}
    actions = (0, "start", A), (1, "start", B), (2, "start", A), (3, "start", {"cue": "top"}), (4, "start", B)
    light = perform(live_show(cues=cues), *actions, (5, "release_all"))
    assert at(light, 0, 1, 2, 3, 4, 5) == [0.25, 0.5, 0.25, 0.75, 0.75, 0]


@pytest.mark.parametrize("priority", [-1, 0])
def test_releasing_one_cue_while_starting_another_does_not_dip(priority):
    fades = {"fade_in": 2, "fade_out": 2}
    cues = {
        "a": {**fades, "clips": [solid(target="bar[:2]")]},
        "b": {**fades, "priority": priority, "clips": [solid(target="bar[1:3]")]},
    }
    light = perform(live_show(cues=cues), (0, "start", A), (3, "release", A), (3, "start", B))
    assert light[300:600, 1] == approx(1, abs=1e-5)
    assert light[350] == approx([0.75, 1, 0.25, 0])


@pytest.mark.parametrize(("grid", "start"), [("beat", 1.5), ("bar", 2), ("1/2 beat", 1.25)])
def test_a_quantised_start_waits_for_the_grid(grid, start):
    light = perform(live_show(cues={"a": {"quantize": grid, "clips": [solid()]}}), (1.1, "start", A))
    assert light[:, 0].argmax() == 100 * start


def test_a_release_cancels_a_start_that_is_waiting():
    show = live_show(cues={"a": {"quantize": "bar", "clips": [solid()]}})
    assert not perform(show, (0.5, "start", A), (1, "release", A)).any()


def test_a_parameter_glides_to_its_new_value_and_stays_set():
    show = live_show("rgb", cues={"a": [solid(color="red")]})
    turn = A | {"parameter": "Colour", "value": "blue", "fade": 1}
    light = perform(show, (0, "start", A), (1, "set", turn), (3, "release", A), (4, "start", A))
    assert light[[100, 125, 200, 400], :3] == approx(
        np.array([[1, 0, 0], [0.75, 0, 0.25], [0, 0, 1], [0, 0, 1]])
    )


def test_a_new_period_keeps_the_phase():
    show = live_show(cues={"a": [{"target": "bar", "effect": "breathe", "period": 4}]})
    light = perform(show, (0, "start", A), (5, "set", A | {"parameter": "period", "value": "2s"}))
    assert at(light, 5, 5.5, 6.5) == approx([0.5, 1, 0], abs=1e-6)


def test_masters_blackout_and_keys():
    light = perform(
        live_show(timeline=[solid(0.5)]),
        (1, "press", {"target": "bar[::-1]", "pixel": 0, "level": 0.8}),
        (2, "master", {"level": "50%"}),
        (3, "master", {"level": 0.5, "target": "bar[2:]", "fade": 1}),
        (5, "blackout"),
        (6, "blackout", {"on": False}),
        (7, "lift", {"fade": 1}),
    )
    assert at(light, 1, 2, 3.5, 4, 5, 6, 7.25, 8, channel=3) == approx(
        [0.8, 0.4, 0.3, 0.2, 0, 0.2, 0.15, 0.125]
    )
    assert at(light, 1, 2, 4) == [0.5, 0.25, 0.25]


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("strat", {}, "did you mean 'start'"),
        ("start", {"cue": "flsh"}, "start.cue: no cue is named 'flsh'; did you mean 'flash'"),
        ("start", {}, "'cue' is missing"),
        ("go", {}, "no cue list"),
        ("master", {"level": 50}, "write 50%"),
        ("set", {"cue": "flash", "parameter": "colr", "value": "red"}, "did you mean 'color'"),
        ("set", {"cue": "flash", "parameter": "color", "value": "rde"}, "not a colour"),
        ("press", {"target": "bar", "pixel": 4}, "use 0 to 3"),
        ("press", {"target": "baz", "pixel": 0}, "did you mean 'bar'"),
        ("speed", {"factor": float("nan")}, "finite"),
    ],
)
def test_a_wrong_action_is_refused_with_the_fix(name, arguments, message):
    with pytest.raises(luxcue.InputError, match=message):
        perform(live_show(cues={"flash": [solid()]}), (0, name, arguments))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cues": {"a": {"fade_in": 1}}}, "this cue has no clips"),
        ({"cues": {"a": {"quantize": "1s", "clips": [solid()]}}}, "not a musical length"),
        ({"cues": {"a": [solid(2)]}, "cuelists": {"main": ["a"]}}, "above 1"),
        ({"cues": {"calm": [solid()]}, "cuelists": {"main": [{"cue": "clam"}]}}, "did you mean 'calm'"),
        ({"cues": {"a": [solid()]}, "cuelists": {"main": [A, A | {"number": 1}]}}, "also number 1"),
        ({"cuelists": {"main": []}}, "has no steps"),
    ],
)
def test_a_mistake_in_cues_is_told_once(keys, message):
    with pytest.raises(luxcue.InputError, match=message) as caught:
        live_show(**keys)
    assert len(caught.value.problems) == 1


def test_actions_that_are_done_together_give_what_they_give_one_by_one():
    """The first cue's beat is now, so it has started before the second does."""
    show = live_show(cues={"first": {"quantize": "beat", "clips": solid(1)}, "second": solid(0.5)})
    with simulate(show) as simulation:
        simulation.player._engine.do(Action("start", cue="first"), Action("start", cue="second"))
        assert simulation.player.light()[0] == 0.5
