import json
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

import luxcue
from luxcue import Action
from luxcue.inputs.mqtt.comparison import shared_part
from luxcue.inputs.mqtt.messages import read_action
from luxcue.inputs.recording import read_recording, write_recording
from luxcue.playback.value_layer import FixtureValuesState, ValueLayer
from tests.support.fseq_files import fseq_bytes
from tests.support.live_shows import at, live_show, perform, solid
from tests.support.shows import RIG, YEAR, load_text, prepared, problems_of, rig_of, strip
from tests.support.simulation import i2c_rig, simulate


def setting(time, values, target="bar", fade=0):
    return time, "set_pixels", {"target": target, "values": values, "fade": fade}


@pytest.mark.parametrize(
    ("values", "light"),
    [
        ([[1, 0, 0.5], [0, 1, 0]], [1, 0, 0.5, 0, 1, 0]),
        (luxcue.Color(1, 0.5, 0), [1, 0.5, 0] * 2),
        ([0.25, 1], [0.25] * 3 + [1] * 3),
        (np.array([[True], [False]]), [1] * 3 + [0] * 3),
        ([1e300, -math.inf, 0.5], [1, 0, 0.5] * 2),
        (["50%", "1"], [0.5] * 3 + [1] * 3),
        ("yellow", [1, 1, 0] * 2),
    ],
)
def test_it_takes_what_an_effect_may_return(values, light):
    with simulate(strip(2, "rgb", cues={"any": [solid()]})) as simulation:
        simulation.player.set_pixels("bar", values)
        assert simulation.player.light().tolist() == light


@pytest.mark.parametrize(
    ("target", "values", "message"),
    [
        (
            "bar",
            [0, 1],
            "values: cannot show shape (2,); give numbers in shape (4, 3), or (3,) for one colour",
        ),
        ("bar", 0.5, "cannot show shape ()"),
        ("bar", [], "cannot show shape (0,)"),
        ("bar", [0, math.nan, 0], "values: a value is NaN"),
        ("bar", [None, None], "cannot show values that are not real numbers"),
        ("bar", ["red"] * 4, "'red' is not a number"),
        ("bar", [[0, 0, 0], [0]], "cannot show rows of unequal length"),
        ("bra", [0, 1], "target: no fixture or group is named 'bra'"),
    ],
)
def test_wrong_values_are_refused(target, values, message):
    with simulate(live_show(timeline=[solid()])) as simulation:
        [problem] = problems_of(simulation.player.set_pixels, target, values)
        assert message in problem


def test_it_lies_above_cues_and_below_pressed_pixels_and_masters():
    show = live_show(cues={"top": {"priority": 100, "clips": [solid()]}})
    light = perform(
        show,
        setting(1, [0, 0.2, 0.4], "bar[:1]"),
        setting(1, [0, 0.2], "bar[1:3]"),
        (2, "start", {"cue": "top"}),
        (2, "press", {"target": "bar", "pixel": 2, "level": 0.8}),
        (2, "master", {"level": 0.5}),
        (3, "release_all", {"fade": 2}),
    )
    assert light[250] == pytest.approx([0.2, 0, 0.4, 0.5])
    assert light[400, 0] == pytest.approx((0.5 * 0.4 + 0.5 * 0.5) / 2)
    assert not light[500].any()


def test_a_fade_starts_from_what_shows_and_runs_while_paused():
    light = perform(
        live_show(timeline=[solid(0.4)]),
        (0.5, "pause"),
        setting(1, [1] * 4, fade=2),
        setting(2, [0] * 4, fade=1),
        setting(4, None, fade=4),
    )
    assert at(light, 1, 1.5, 2, 2.5, 3.5, 5, 8) == pytest.approx([0.4, 0.55, 0.7, 0.35, 0, 0.1, 0.4])


COUNT = 1100  # over two blocks
SLICES = {
    "bar": slice(None),
    "bar[500:]": slice(500, None),
    "bar[::-3]": slice(None, None, -3),
    "bar[7]": [7],
}
STEPS = st.tuples(
    st.sampled_from([0, 0.3, 1.1]), st.sampled_from(list(SLICES)), st.booleans(), st.sampled_from([0, 0.5, 2])
)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(STEPS, min_size=1, max_size=6), st.sampled_from([0, YEAR]))
def test_each_pixel_follows_its_own_straight_line(steps, now):
    show = prepared(strip(COUNT, "rgb", timeline=[solid(0.3)]))
    playback, light, random = show.playback(), np.zeros(3 * COUNT, np.float32), np.random.default_rng(1)
    old, new = np.full((2, COUNT, 3), 0.3)
    start, length = np.zeros((2, COUNT, 1))

    def expected(t):
        return old + (new - old) * np.where(t - start < length, (t - start) / np.maximum(length, 1e-9), 1)

    for wait, target, has_values, fade in steps:
        now, pixels = now + wait, SLICES[target]
        values = random.random(new[pixels].shape) if has_values else None
        action = Action("set_pixels", target=target, values=values, fade=fade)
        playback.act(now, show.commands.resolve(action).apply)
        old[pixels] = expected(now)[pixels]
        new[pixels], start[pixels], length[pixels] = values if has_values else 0.3, now, fade
        for t in (now, now + 0.2, now + 3):
            playback.render(t, light)
            np.testing.assert_allclose(light.reshape(-1, 3), expected(t), atol=1e-5)


@pytest.mark.parametrize("later", [[(0, 100), (0.5, 0)], [(0.5, 0), (0.5, 100)]])
def test_the_player_sleeps_once_no_pixel_fades(later):
    with simulate(live_show(timeline=[solid(0.4)])) as simulation:
        player = simulation.player
        player.set_pixels("bar", [1] * 4, fade=1)
        simulation.at(2)
        assert simulation.frames >= 100
        for value, fade in later:
            player.set_pixels("bar", [value] * 4, fade)
        simulation.at(2.1)
        frames = simulation.frames
        assert (simulation.at(50)[0], simulation.frames) == (0.5, frames)


def test_it_holds_no_arrays_before_the_first_value_or_after_the_last():
    show = prepared(strip(100_000, timeline=[solid()]))
    target = show.commands.resolve(Action("lift", target="bar")).target
    assert target.first == 0
    tracemalloc.start()
    try:
        layer = ValueLayer(show.model.rig)
        layer.take_away(0, None, 1)
        assert tracemalloc.get_traced_memory()[1] < 20_000
        layer.set(0, target, np.ones((100_000, 3), np.float32), 0)
        layer.take_away(0, None, 1)
        layer.remove_finished(1)
        assert tracemalloc.get_traced_memory()[0] < 20_000
    finally:
        tracemalloc.stop()


def test_a_chip_gives_up_its_clip_under_the_values_and_takes_it_back():
    show = luxcue.Show(i2c_rig(("tca6507", 0x45)))
    show.add("blink", target="f0[0]", period=1.024)
    with simulate(show) as simulation:
        simulation.at(5)
        simulation.player.set_pixels("f0[0]", [1])
        assert simulation.record(5.1, 8)[1][:, 0].min() == 1
        simulation.player.set_pixels("f0", None, fade=1)
        simulation.at(20)
        frames = simulation.frames
        assert simulation.record(20, 23)[1][:, 0].max() == 1
        assert simulation.frames == frames


def test_the_planner_is_told_which_pixels_are_covered_and_until_when():
    actions = [
        Action("set_pixels", target="bar[1:]", values=[1, 1, 1]),
        Action("set_pixels", target="bar[2]", values=None, fade=2),
    ]
    playback = prepared(live_show(timeline=[solid()])).playback(actions=actions)
    told = [playback.layer_list(t) for t in (1, 2)]
    assert [(each.modified[0].indices.tolist(), each.until) for each in told] == [
        ([1, 2, 3], 2),
        ([1, 3], math.inf),
    ]


def test_it_covers_the_white_bytes_of_a_file(tmp_path):
    (tmp_path / "white.fseq").write_bytes(fseq_bytes([bytes([0, 0, 0, 255] * 2)] * 200))
    show = strip(2, "rgbw", timeline=[{"target": "bar", "effect": "fseq", "file": tmp_path / "white.fseq"}])
    light = perform(show, setting(0, [1, 0, 0], "bar[1]", fade=1), duration=2)
    assert light[50] == pytest.approx([0, 0, 0, 1, 0.5, 0, 0, 0.5])
    assert light[150] == pytest.approx([0, 0, 0, 1, 1, 0, 0, 0])


def show_on(**fixtures):
    return luxcue.Show(rig_of(6, **fixtures), cues={"any": [solid(target="a")]})


def test_a_reload_keeps_values_and_fades_by_fixture():
    with simulate(show_on(a={"count": 3}, b={"count": 2, "channel": 3})) as simulation:
        player = simulation.player
        player.set_pixels("a", [[0.1], [0.2], [0.3]])
        player.set_pixels("b", [0.4, 0.8], fade=2)
        simulation.at(1)
        player.load(show_on(b={"count": 3}, a={"count": 2, "channel": 4}))
        assert simulation.at(1.5) == pytest.approx([0.3, 0.6, 0, 0, 0.1, 0.2], abs=1e-6)
        player.load(show_on(a={"count": 2}))
        assert simulation.at(3) == pytest.approx([0.1, 0.2, 0, 0, 0, 0])
        player.load(show_on(a={"count": 2}, b={"count": 2, "channel": 2}))  # as after a half-written file
        assert simulation.at(4) == pytest.approx([0.1, 0.2, 0.4, 0.8, 0, 0])


def test_neither_the_status_nor_other_boards_get_the_values(monkeypatch):
    with simulate(show_on(a={"count": 3})) as simulation:
        engine = simulation.player._engine
        before = shared_part(engine.save(0))
        simulation.player.set_pixels("a", [1, 1, 1])
        assert shared_part(engine.save(0)) == before
        monkeypatch.delattr(ValueLayer, "save")
        assert simulation.player.master == 1


@pytest.mark.parametrize("records", ["AAAA", "not base64", "/" * 58 + "8=", 7])
def test_a_damaged_state_is_refused(records):
    with pytest.raises(ValidationError):
        TypeAdapter(FixtureValuesState).validate_json(json.dumps({"fixture": "a", "records": records}))


def test_a_recording_keeps_each_array_as_it_was_and_replays(tmp_path):
    show, values = live_show(timeline=[solid(0.5)]), np.array([0.1, 0.2, 0.3, math.inf])
    with simulate(show, record=True) as simulation:
        simulation.player.set_pixels("bar", values)
        values[:] = 0
        assert simulation.at(1) == pytest.approx([0.1, 0.2, 0.3, 1])
        simulation.player.set_pixels("bar", values)
        simulation.player.set_pixels("bar[0]", None)
    recording = simulation.player.recording
    with (tmp_path / "take").open("wb") as sink:
        write_recording(recording, show.tempo, sink)
    assert '"values": [0.1, 0.2, 0.3, 1.0]' in (tmp_path / "take").read_text()
    replayed = read_recording(tmp_path / "take", show._model)
    assert replayed == recording
    assert replayed[0] != Action("set_pixels", **{**replayed[0].arguments, "values": values})
    frames = list(show.frames(actions=replayed, duration=2))
    np.testing.assert_allclose([frames[50], frames[150]], [[0.1, 0.2, 0.3, 1], [0.5, 0, 0, 0]], atol=1e-6)


def test_an_action_for_later_keeps_the_values_that_it_was_given():
    values = np.ones(4)
    action = Action("set_pixels", at=1, target="bar", values=values)
    values[:] = 0
    assert list(live_show(timeline=[solid(0.5)]).frames(actions=[action], duration=2))[-1].all()


def test_recording_stops_when_its_arrays_fill_the_limit(monkeypatch, caplog):
    monkeypatch.setattr("luxcue.limits.RECORDING_BYTES", 2 * 4 * 8)
    with simulate(live_show(timeline=[solid()]), record=True) as simulation:
        for _ in range(3):
            simulation.player.set_pixels("bar", np.zeros(4))
        simulation.player.tap()
    assert len(simulation.player.recording) == 2
    assert caplog.messages == ["the recording is full at 2 actions; the show plays on unrecorded"]


def test_it_comes_as_json_and_from_a_trigger(tmp_path):
    text = RIG + "triggers: [{note: 60, do: {action: set_pixels, target: 'bar[0]', values: [1, 50%, 0.25]}}]"
    show = load_text(tmp_path, text)
    [fixed] = show._model.triggers[0].response.actions
    sent, _ = read_action(b'{"action": "set_pixels", "target": "bar[1]", "values": {"r": 0, "g": 1, "b": 0}}')
    [light] = show.frames(actions=[Action(fixed.name, **fixed.arguments), sent], duration=0.01)
    assert light[:7].tolist() == [1, 0.5, 0.25, 0, 1, 0, 0]
