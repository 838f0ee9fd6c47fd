"""Variables, and the parameters that follow them."""

import numpy as np
import pytest
from pytest import approx

import luxcue
from luxcue import Action, Color
from tests.support.live_shows import at, live_show, perform, solid
from tests.support.shows import prepared, problems_of
from tests.support.simulation import simulate
from tests.support.variable_shows import VARIABLES, assign, show_with
from tests.support.wall_clock import wall_clock

RISE = {"target": "bar", "effect": "pulse", "hold": 0, "fall": 0, "rest": 0}


@pytest.fixture
def seen(own_effects):
    """The parameters that a user's effect, `spy`, was last drawn with."""
    seen = {}

    @luxcue.effect
    def spy(t, pixels, *, text: str = "", number: float = 0, whole: int = 0, lap: luxcue.Time = 1):
        seen.update(t=t, text=text, number=number, whole=whole, lap=lap)
        return np.zeros(3)

    return seen


def test_a_level_follows_its_variable_at_once_or_over_a_fade():
    light = perform(
        show_with(solid("$battery")), assign(1, "battery", "40%"), assign(2, "battery", 0, fade=4)
    )
    assert at(light, 0.99, 1, 2, 3, 5, 6) == approx([1, 0.4, 0.4, 0.3, 0.1, 0])


def test_a_new_value_fades_from_where_the_last_fade_has_got_to():
    light = perform(
        show_with(solid("$battery")), assign(0, "battery", 0, fade=4), assign(2, "battery", 1, fade=1)
    )
    assert at(light, 2, 2.5, 3, 5) == approx([0.5, 0.75, 1, 1])


def test_a_fade_runs_on_while_the_show_is_paused():
    light = perform(show_with(solid("$battery")), (0, "pause"), assign(0, "battery", 0, fade=4))
    assert at(light, 1, 3) == approx([0.75, 0.25])


def test_a_colour_follows_its_variable_in_cues_and_in_lists_of_colours():
    cues = {"glow": {"target": "bar[2:]", "effect": "solid", "colors": ["$tint", "white"]}}
    show = show_with(solid(target="bar[0]", color="$tint"), order="rgb", cues=cues)
    light = perform(show, assign(1, "tint", "blue", fade=2), (1.5, "start", {"cue": "glow"}))
    assert light[200] == approx([0.5, 0, 0.5, 0, 0, 0, 0.5, 0, 0.5, 1, 1, 1])


def test_a_range_spreads_its_stops_over_the_variables_own_range():
    show = show_with(solid(color={"variable": "floor", "range": ["red", "yellow", "blue"]}), order="rgb")
    light = perform(show, assign(1, "floor", 2), assign(2, "floor", 4), assign(3, "floor", 7))
    assert light[[0, 100, 200, 300], :3] == approx(
        np.array([[1, 0, 0], [1, 0.5, 0], [1, 1, 0], [0.25, 0.25, 0.75]])
    )


def test_two_players_of_one_show_have_their_own_values():
    show = show_with(solid(color="$tint"), order="rgb")
    with simulate(show) as one, simulate(show) as other:
        one.player.assign("tint", "blue")
        assert [list(light[:3]) for light in (one.at(1), other.at(1), show.render(1))] == [
            [0, 0, 1],
            [1, 0, 0],
            [1, 0, 0],
        ]


def test_moving_a_parameter_builds_no_kernel(monkeypatch):
    clip = {
        "target": "bar",
        "effect": "wave",
        "color": "$tint",
        "period": "$pace",
        "length": {"wave": "sine"},
    }
    show, built = (
        show_with(cues={"a": clip | {"effect": "wave"}, "b": {"target": "bar", "effect": "comet"}}),
        [],
    )
    definition = type(show._model.clips[0].effect)
    kernel = definition.kernel
    monkeypatch.setattr(
        definition, "kernel", lambda self, *rest: built.append(self.name) or kernel(self, *rest)
    )
    moves = [
        move
        for step in range(1, 9)
        for move in (
            assign(step, "tint", [step, 0, 0], fade=0.5),
            assign(step, "pace", step),
            (step, "set", {"cue": "b", "parameter": "length", "value": step / 10, "fade": 0.5}),
            (step, "set", {"cue": "b", "parameter": "period", "value": step}),
        )
    ]
    perform(show, (0, "start", {"cue": "a"}), (0, "start", {"cue": "b"}), *moves)
    assert built == ["wave", "comet"]  # one for each playing


@pytest.mark.parametrize("where", ["timeline", "cue"])
def test_a_change_of_time_keeps_the_phase(where):
    clip = RISE | {"rise": "$pace"}
    show = show_with(clip) if where == "timeline" else show_with(cues={"a": clip})
    start = [] if where == "timeline" else [(0, "start", {"cue": "a"})]
    light = perform(show, *start, assign(1, "pace", "1s", fade=5), assign(1.5, "pace", "8s"))
    assert at(light, 1, 1.25, 1.5, 2.5, 4.5) == approx([0.25, 0.5, 0.75, 0.875, 0.125])


def test_a_time_that_a_range_makes_keeps_the_phase_too():
    show = show_with(RISE | {"rise": {"variable": "battery", "range": ["2s", "4s"]}})
    assert at(perform(show, assign(1, "battery", 0, fade=3)), 1, 2) == approx([0.25, 0.75])


def test_a_clip_that_starts_later_begins_at_the_new_pace():
    assert at(perform(show_with(RISE | {"rise": "$pace", "at": 2}), assign(1, "pace", 2)), 2, 3) == approx(
        [0, 0.5]
    )


def test_every_part_of_a_stagger_keeps_its_phase():
    light = perform(show_with(RISE | {"rise": "$pace", "stagger": 0.5}), assign(2, "pace", 2))
    assert light[200] == approx([0.5, 0.375, 0.25, 0.125])
    assert light[250] == approx([0.75, 0.625, 0.5, 0.375])


def test_parts_that_have_not_begun_keep_their_delays():
    light = perform(show_with(RISE | {"rise": "$pace", "stagger": 1}), assign(0.5, "pace", 8))
    assert light[450] == approx([5 / 8, 4 / 8, 3 / 8, 2 / 8])


def test_a_clip_keeps_its_phase_even_if_it_has_not_been_painted():
    show = show_with(RISE | {"rise": "$pace"})
    playback, light = prepared(show).playback(), np.zeros(4, np.float32)
    playback.assign(1, show._model.variables["pace"], 2.0, 0)
    playback.render(1.5, light)
    assert light[0] == approx(0.5)


def test_a_time_from_the_other_clock_is_kept_within_the_range():
    with simulate(show_with(variables={"pace": {"time": 4, "range": [1, 8]}})) as simulation:
        simulation.player.tempo = 30
        simulation.player.assign("pace", "12 beats")  # 6 s at the show's tempo, and 24 s at this one
        assert simulation.player.variables["pace"] == 8


@pytest.mark.parametrize(("declared", "expected"), [("3s", 2), ("6 beats", 3)])
def test_a_saved_time_is_restored_only_on_its_own_clock(declared, expected):
    saved = prepared(show_with()).playback(actions=[Action("assign", variable="pace", value=2)])
    saved.advance(1)
    restored = prepared(show_with(variables={"pace": {"time": declared}})).playback()
    restored.restore(0, saved.save(1))
    assert restored.variables.by_name(0) == {"pace": expected}


def test_a_time_stays_on_the_clock_that_it_was_declared_with():
    show = show_with(RISE | {"rise": "$beats"}, tempo=60)
    # At twice the tempo, 4 s are 8 beats. Back at the show's tempo, those take 8 s.
    light = perform(show, (0, "tempo", {"bpm": 120}), assign(0, "beats", "4s"), (2, "tempo", {"bpm": 60}))
    assert at(light, 2, 4) == approx([0.5, 0.75])


def test_a_new_count_starts_a_blink_code_again():
    code = {"target": "bar", "effect": "blink", "period": 1, "rest": 3, "count": "$code"}
    light = perform(
        show_with(code, variables={"code": {"number": 3, "range": [1, 9]}}), assign(1.75, "code", 2)
    )
    assert at(light, 1.7, 1.8, 2.3, 2.8, 3.8, 6.7, 6.8) == [0, 1, 0, 1, 0, 0, 1]


def test_setting_a_blink_codes_period_keeps_its_place_in_the_rest():
    cues = {"a": {"target": "bar", "effect": "blink", "period": 1, "rest": 2, "count": 3}}
    light = perform(
        show_with(cues=cues),
        (0, "start", {"cue": "a"}),
        (4, "set", {"cue": "a", "parameter": "period", "value": 2}),
    )
    assert at(light, 4.99, 5, 5.99, 6) == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("written", "variable", "value", "text"),
    [
        ("$message", "message", "Closed", "Closed"),
        ("$message", "message", 12.0, "12"),
        ("$heat", "heat", 21.456789, "21.457"),
        ({"variable": "heat", "decimals": 1}, "heat", -0.04, "0.0"),
        ({"variable": "floor", "decimals": 0}, "floor", 6.7, "7"),
        ({"variable": "floor", "decimals": 0}, "floor", 2.5, "3"),
        ({"variable": "heat", "decimals": 2, "suffix": " °C"}, "heat", -2.675, "-2.68 °C"),
        ({"variable": "message", "prefix": "To "}, "message", "York", "To York"),
        ("$heat", "heat", 1200, "1200"),
        ("$battery", "battery", "40%", "40"),
        ("$5 each", "message", "unused", "$5 each"),
    ],
)
def test_text(seen, written, variable, value, text):
    perform(
        show_with({"target": "bar", "effect": "spy", "text": written}),
        assign(0.02, variable, value),
        duration=0.05,
    )
    assert seen["text"] == text


def test_a_users_effect_takes_numbers_and_keeps_the_phase_of_its_only_time(seen):
    clip = {"target": "bar", "effect": "spy", "number": "$heat", "whole": "$floor", "lap": "$pace"}
    perform(show_with(clip), assign(1, "floor", 2.5), assign(1, "pace", 1), duration=2.01)
    assert seen == {"t": approx(1.25), "text": "", "number": -4.5, "whole": 3, "lap": 1}
    assert type(seen["whole"]) is int


@pytest.fixture
def half_a_minute_to_noon():
    with wall_clock((2026, 3, 1, 10, 59, 30), "CET-1"):
        yield


@pytest.mark.usefixtures("half_a_minute_to_noon")
@pytest.mark.parametrize(("form", "before", "after"), [("%H:%M", "11:59", "12:00"), ("%-S", "29", "30")])
def test_a_clock_follows_the_wall_clock_also_in_a_pause(seen, form, before, after):
    show = show_with({"target": "bar", "effect": "spy", "text": "$now"}, variables={"now": {"clock": form}})
    with simulate(show) as simulation:
        simulation.player.paused = True
        times = (29.9, 30) if "H" in form else (59.9, 60)
        for t, expected in zip(times, (before, after), strict=True):
            simulation.at(t)
            assert seen["text"] == simulation.player.variables["now"] == expected
        assert simulation.frames < (15 if "H" in form else 75)


@pytest.mark.usefixtures("half_a_minute_to_noon")
def test_a_clock_is_right_in_a_show_that_is_loaded_later():
    show = show_with(variables={"now": {"clock": "%H:%M"}})
    with simulate(show) as simulation:
        simulation.at(600)
        simulation.player.load(show, from_=0)
        assert simulation.player.variables["now"] == "12:09"


def test_the_player_sleeps_between_assigns():
    with simulate(show_with({"target": "bar", "effect": "bar", "fill": "$battery"})) as simulation:
        simulation.player.assign("battery", 0.625, fade=1)
        assert simulation.at(2) == approx([1, 1, 0.5, 0])
        frames = simulation.frames
        simulation.at(3600)
        assert 100 <= frames == simulation.frames < 110


def test_a_reload_keeps_an_assigned_value_unless_the_edit_changed_that_variable():
    with simulate(show_with()) as simulation:
        for variable, value in (("battery", 0.5), ("floor", 7), ("tint", "blue"), ("message", "Bye")):
            simulation.player.assign(variable, value)
        edits = {
            "battery": {"level": 0.9},
            "floor": {"number": 0, "range": [0, 5]},
            "message": {"color": "teal"},
        }
        simulation.player.load(show_with(variables=VARIABLES | edits))
        values = simulation.player.variables
    assert [values[name] for name in ("battery", "floor", "tint")] == [0.9, 0, Color(0, 0, 1)]
    assert values["message"] == Color.parse("teal")


def test_a_variable_that_a_half_written_file_lacked_comes_back():
    with simulate(show_with()) as simulation:
        simulation.player.assign("floor", 3)
        simulation.player.load(show_with(variables={}))
        simulation.player.load(show_with())
        assert simulation.player.variables["floor"] == 3


def test_set_may_change_the_number_of_colours():
    show = show_with(cues={"a": solid(colors=["$tint"])}, order="rgb")
    two = {"cue": "a", "parameter": "colors", "value": ["lime", "blue"]}
    light = perform(show, (0, "start", {"cue": "a"}), (1, "set", two))
    assert list(light[200]) == [0, 1, 0, 0, 0, 1] * 2


def test_a_set_value_replaces_what_moves_the_parameter():
    show = show_with(order="rgb", cues={"a": solid(color="$tint")})
    to_white = {"cue": "a", "parameter": "color", "value": "white", "fade": 2}
    light = perform(
        show,
        (0, "start", {"cue": "a"}),
        assign(1, "tint", "blue"),
        (2, "set", to_white),
        assign(5, "tint", "red"),
    )
    assert light[[300, 600], :3] == approx(np.array([[0.5, 0.5, 1], [1, 1, 1]]))


def test_a_variable_can_be_added_in_python():
    show = live_show()
    show.add_variable("dim", level=0.25)
    show.add("solid", target="bar", level="$dim")
    assert show.render(0)[0] == 0.25
    show.add_variable("glow", color="white")
    show.add("solid", target="bar", at=1, color="$glow")
    assert show.render(1)[0] == 1
    assert problems_of(show.add_variable, "dim", level=1) == [
        "variables.dim: there is already a variable named 'dim'; choose another name"
    ]
