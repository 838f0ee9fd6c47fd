"""Variables, as Python, OSC and MIDI controllers change and read them."""

import pytest
from pytest import approx

from luxcue import Action, Color
from luxcue.inputs.osc.addresses import action_for
from tests.support.live_shows import at, perform, solid
from tests.support.midi_bench import midi_bench
from tests.support.shows import problems_of
from tests.support.simulation import simulate
from tests.support.variable_shows import VARIABLES, assign, show_with


def test_python_and_the_status_give_the_final_values():
    with simulate(show_with()) as simulation:
        player = simulation.player
        player.assign("tint", "#ff8000", fade=10)
        player.assign("$beats", "2 beats")
        assert player.variables == {
            "battery": 1, "tint": Color(1, 128 / 255, 0), "floor": 0, "heat": -4.5,
            "pace": 4, "beats": 1, "message": "Hello",
        }  # fmt: skip
        status = player._engine.status()["variables"]
        assert (status["tint"], status["beats"], status["pace"]) == ("#ff8000", "2.0 beats", 4)


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        ("batery", 1, "no variable is named 'batery'; did you mean 'battery'?"),
        ("battery", 40, "write 40% or 0.4"),
        ("floor", 9, "'9' is out of range for 'floor'; use 0 to 8"),
        ("heat", float("nan"), "is not a finite number"),
        ("heat", 1e300, "is out of range for 'heat'"),
        ("pace", 0, "is out of range for 'pace'; use 0.1 ms to"),
        ("tint", "blu", "did you mean 'blue'?"),
        ("message", "x" * 1001, "this text has 1,001 characters; use at most 1,000"),
        ("message", ["a"], "a list is not text"),
        ("now", "12:00", "'now' follows the clock"),
    ],
)
def test_a_wrong_value_is_refused(variable, value, message):
    with simulate(show_with(variables=VARIABLES | {"now": {"clock": "%H"}})) as simulation:
        [problem] = problems_of(simulation.player.assign, variable, value)
    assert message in problem


def test_osc_names_the_variable_in_its_address():
    assert action_for("/luxcue/assign/battery", [0.0]) == Action("assign", variable="battery", value=0.0)


@pytest.mark.parametrize(
    ("trigger", "value", "expected"),
    [
        ({"set": "$battery"}, 0, 0),
        ({"set": "$floor"}, 127, 8),
        ({"set": "$heat", "range": [0, 10, 1000]}, 127, 1000),
        ({"set": "$pace"}, 0, 2),
        ({"set": "$tint", "range": "rainbow"}, 127, Color(1, 0, 1)),
        (
            {"set": "$tint", "range": ["red", "lime", "blue"], "space": "hsv"},
            42,
            Color(2 - 4 * 42 / 127, 1, 0),
        ),
    ],
)
def test_a_fader_assigns(trigger, value, expected):
    with midi_bench(show_with(triggers=[{"cc": 1, **trigger}])) as bench:
        bench.send(f"b0 01 {value:02x}")
        assert bench.player.variables[trigger["set"][1:]] == approx(expected)


@pytest.mark.parametrize("space", ["rgb", "hsv", "oklab"])
def test_an_encoder_goes_through_the_same_colours_as_a_fader(space):
    moves = {"set": "$tint", "range": ["red", "lime", "blue"], "space": space}
    with midi_bench(
        show_with(triggers=[{"cc": 1, **moves}, {"cc": 2, "encoder": "offset", **moves}])
    ) as bench:
        for _ in range(20):
            bench.send("b0 02 45")
        turned = bench.player.variables["tint"]
        bench.send("b0 01 64")
        assert turned == approx(bench.player.variables["tint"], abs=1e-4)


def test_an_encoder_takes_over_from_where_a_fade_has_got_to():
    turn = 2, "adjust", {"setting": "$battery", "by": 0.1}
    light = perform(show_with(solid("$battery")), assign(0, "battery", 0, fade=4), turn)
    assert at(light, 3, 5) == approx([0.6, 0.6])


def test_an_encoder_moves_a_number_through_several_stops():
    trigger = {"cc": 2, "encoder": "offset", "set": "$heat", "range": [0, 127, 1397]}
    with midi_bench(show_with(triggers=[trigger])) as bench:
        bench.player.assign("heat", 120)
        bench.send("b0 02 44")  # 4 steps of 127 pass the middle stop by half a step
        assert bench.player.variables["heat"] == approx(137)


@pytest.mark.parametrize(
    ("color", "variable", "value"),
    [("$tint", "tint", "blue"), ({"variable": "battery", "range": ["blue", "red"]}, "battery", 0)],
)
def test_a_held_pixel_follows_its_colours_variable(color, variable, value):
    with midi_bench(
        show_with(order="rgb", triggers=[{"note": 60, "pixels": "bar", "color": color}])
    ) as bench:
        assert bench.send("90 3c 7f")[:3] == [1, 0, 0]
        bench.player.assign(variable, value, fade=2)
        assert bench.wait_until(1)[:3] == approx([0.5, 0, 0.5])
        bench.player.load(bench.player.show)
        assert bench.wait_until(3)[:3] == [0, 0, 1]
