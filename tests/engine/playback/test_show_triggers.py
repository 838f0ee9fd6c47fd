"""Triggers for start-up, GPIO lines and the calendar, on the injected clock."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pytest
from mido import Message
from pytest import approx

from luxcue import Action
from luxcue.inputs.setup import _midi
from luxcue.inputs.system_clock import SystemClock
from luxcue.playback.playback import Playback
from tests.support.inputs import input_of
from tests.support.live_shows import live_show, solid
from tests.support.midi_files import midi_file, track
from tests.support.mosquitto import wait_until
from tests.support.simulation import simulate
from tests.support.wall_clock import wall_clock

HOUR, DAY = 3600, 86_400
LONDON = {"latitude": 51.48, "longitude": 0, "timezone": "Europe/London"}
CUES = {
    "a": solid(0.5),
    "b": solid(target="bar[1]"),
    "slow": {"fade_out": 10, "clips": solid(target="bar[2]")},
}
EVENING = {"during": ["20:00", "23:00"], "cue": "a"}
NIGHT = {"during": ["22:00", "6:00"], "set": "master", "range": ["100%", "20%"]}


def house(*triggers, **keys):
    return live_show(**{"cues": CUES, "location": LONDON, "triggers": list(triggers)} | keys)


def line(on, **keys):
    return Action("gpio", line=17, on=on, **keys)


def set_clock(player, time):
    player.do(Action("sync_date", date=f"2026-06-{time}"))


@pytest.fixture
def fired(monkeypatch):
    """Each action that a trigger makes, with its time."""
    actions, do = [], Playback._do

    def spy(playback, action, now):
        actions.append((playback.model.location.local(round(playback.date.read(now))), action))
        do(playback, action, now)

    monkeypatch.setattr(Playback, "_do", spy)
    return actions


def test_a_start_up_trigger_is_in_the_first_frame_and_a_reload_does_not_fire_it_again():
    show = house({"startup": True, "cue": "a", "mode": "toggle"})
    assert next(show.frames())[0] == 0.5
    with simulate(show) as simulation:
        simulation.player.load(show)
        assert simulation.player.cues == ("a",)
        simulation.player.release("a")
        simulation.player.load(show)
        assert simulation.player.cues == ()
        simulation.player.load(show, from_=0)
        assert simulation.player.cues == ("a",)


@pytest.mark.parametrize(("mode", "states"), [("once", "aaaa"), ("hold", "a a "), ("toggle", "aa  ")])
def test_a_line_has_the_modes_of_a_note(mode, states):
    with simulate(house({"gpio": 17, "cue": "a", "mode": mode})) as simulation:
        for on, state in zip((True, False, True, False), states, strict=True):
            simulation.player.do(line(on))
            assert simulation.player.cues == tuple(state.strip())


def test_a_level_that_is_no_edge_presses_nothing_and_sets_a_value_only_when_it_is_new():
    triggers = [
        {"gpio": 17, "cue": "a"},
        {"gpio": 17, "cue": "b", "mode": "hold"},
        {"gpio": 17, "do": "blackout"},
    ]
    show = house(*triggers, {"gpio": 17, "set": "master", "range": [0.8, 0.4]})
    with simulate(show) as simulation:
        player = simulation.player
        player.do(line(True, edge=False))
        assert (player.cues, player.blackout, player.light()[1]) == (("b",), False, approx(0.4))
        player.master = 1
        player.load(show)
        player.do(line(True, edge=False))
        assert player.master == 1
        player.do(line(False))
        assert (player.cues, player.master) == ((), 0.8)


def test_a_reload_releases_what_a_removed_line_held():
    with simulate(house({"gpio": 17, "cue": "a", "mode": "hold"})) as simulation:
        simulation.player.do(line(True))
        simulation.player.load(house({"gpio": 18, "cue": "a"}))
        assert simulation.player.cues == ()


def test_a_limit_stops_a_press_and_never_a_release():
    show = house({"gpio": 17, "cue": "a", "mode": "hold", "between": ["21:00", "22:00"], "days": "sun"})
    for start, is_on in [("21 20:59", False), ("21 21:59", True), ("21 22:00", False), ("22 21:30", False)]:
        with simulate(show, date=f"2026-06-{start}") as simulation:
            simulation.player.do(line(True))
            assert simulation.at(120)[0] == 0.5 * is_on
            simulation.player.do(line(False))
            assert simulation.player.cues == ()


def test_a_limit_holds_for_a_midi_port_and_a_midi_file(tmp_path):
    show = house(
        {"note": 60, "cue": "a", "between": ["21:00", "22:00"]}, {"note": 60, "cue": "b"}, duration=9
    )
    (tmp_path / "song.mid").write_bytes(midi_file(track("60 903c7f 60 903c7f")))  # at 0.5 s and 1 s
    light = np.array(
        list(show.frames(midi=tmp_path / "song.mid", date="2026-06-21 20:59:59.25", duration=1.1))
    )
    assert light[[49, 50, 99, 100], :2].tolist() == [[0, 0], [0, 1], [0, 1], [0.5, 1]]
    with simulate(show, date="2026-06-21 20:59:59") as simulation:
        midi = _midi(simulation.player._engine, show._model)
        midi._is_started.set()
        for t, cues in [(0.5, ("b",)), (1.5, ("a", "b"))]:
            simulation.at(t)
            midi.handle(0, Message("note_on", note=60))
            assert simulation.player.cues == cues


def test_a_span_holds_its_cue_and_sets_its_value_only_at_its_edges():
    with simulate(house(EVENING, NIGHT), date="2026-06-21 19:00") as simulation:
        assert [simulation.at(t)[0] for t in (HOUR - 0.01, HOUR, 3 * HOUR - 0.01, 3 * HOUR)] == approx(
            [0, 0.5, 0.5, 0.1]
        )
        simulation.player.master = 0.6
        assert [simulation.at(t)[0] for t in (4 * HOUR - 0.01, 4 * HOUR)] == approx([0.3, 0])
        simulation.at(11 * HOUR - 1)
        assert simulation.player.master == 0.6
        simulation.at(11 * HOUR)
        assert simulation.player.master == 1
        assert simulation.frames < 20  # it has slept in between


def test_playing_that_starts_inside_a_span_is_right_in_its_first_frame():
    assert next(house(EVENING, NIGHT).frames(date="2026-06-21 22:30"))[0] == approx(0.1)
    assert (
        next(house(NIGHT | {"range": [0.5, 1]}, timeline=[solid()]).frames(date="2026-06-21 12:00"))[0] == 0.5
    )


def test_the_calendar_runs_on_in_a_pause():
    with simulate(house(EVENING), date="2026-06-21 19:59") as simulation:
        simulation.player.paused = True
        assert simulation.at(60)[0] == 0.5


def test_a_span_that_ends_does_not_undo_one_that_begins():
    early = {"during": ["18:00", "22:00"], "set": "master", "range": [1, 0.6]}
    with simulate(house(NIGHT, early), date="2026-06-21 21:00") as simulation:
        assert simulation.player.master == 0.6
        simulation.at(HOUR)
        assert simulation.player.master == 0.2


def test_between_narrows_a_span_and_a_time():
    show = house(
        EVENING | {"between": ["sunset", "sunrise"]},
        {"time": "20:30", "between": ["sunset", "1:00"], "cue": "b"},
    )
    for day, cues in [("06-21", ()), ("12-21", ("a", "b"))]:
        with simulate(show, date=f"2026-{day} 20:00") as simulation:
            simulation.at(HOUR)
            assert simulation.player.cues == cues
            assert simulation.at(2 * HOUR)[0] == 0.5


def test_a_reload_leaves_an_unchanged_span_alone_and_follows_an_edited_one():
    with simulate(house(EVENING, NIGHT), date="2026-06-21 22:30") as simulation:
        player = simulation.player
        player.master = 0.6
        player.load(house(NIGHT, EVENING))
        assert (player.cues, player.master) == (("a",), 0.6)
        player.load(house(EVENING | {"cue": "b"}, NIGHT | {"range": [1, 0.3]}))
        assert (player.cues, player.master) == (("b",), 0.3)
        player.load(house(EVENING | {"cue": "b"}))
        simulation.at(HOUR)
        assert player.cues == ()


def test_a_step_of_the_clock_moves_spans_only_if_it_passes_an_edge():
    with simulate(house(EVENING, NIGHT), date="1970-01-01 12:00") as simulation:
        player = simulation.player
        set_clock(player, "21 22:30")
        assert (player.cues, player.master) == (("a",), 0.2)
        player.master = 0.6
        set_clock(player, "21 22:05")
        assert player.master == 0.6
        set_clock(player, "22 22:05")
        assert player.master == 0.2
        set_clock(player, "22 19:59")
        assert (player.cues, player.master, simulation.at(60)[0]) == ((), 1, 0.5)


@pytest.mark.parametrize(
    ("steps", "count"),
    [
        (["21 23:00:02"], 1),
        (["21 23:06"], 0),
        (["21 23:00:02", "21 22:30"], 1),
        (["21 22:00"], 1),
        (["28 12:00"], 0),
    ],
)
def test_a_step_of_the_clock_never_fires_a_time_twice_and_fires_one_that_it_just_skipped(fired, steps, count):
    with simulate(house({"time": "23:00", "cue": "a"}), date="2026-06-21 22:59:59") as simulation:
        for step in steps:
            set_clock(simulation.player, step)
        simulation.at(2 * HOUR)
    assert len(fired) == count


def test_the_systems_clock_is_followed_unless_a_date_was_given():
    for date_given, cues in [(None, ("a",)), ("2026-06-21 12:00", ())]:
        with (
            wall_clock((2026, 6, 21, 11, 0, 0), "UTC"),
            simulate(house(EVENING), date=date_given) as simulation,
        ):
            simulation.runner._began += 9 * HOUR
            input_of(simulation.player, SystemClock).check()
            assert simulation.player.cues == cues


def test_a_show_that_is_loaded_after_a_step_of_the_clock_has_the_new_date(fired):
    with wall_clock((2026, 6, 21, 20, 0, 0), "UTC"), simulate(house(duration="forever")) as simulation:
        simulation.runner._began += 9 * HOUR
        simulation.player.load(house(EVENING))
    assert fired == []


@pytest.mark.parametrize(
    "location",
    [
        LONDON,
        {
            "latitude": 64.15,
            "longitude": -21.94,
            "timezone": "Atlantic/Reykjavik",
        },  # in June it sets after midnight
        {
            "latitude": -31.55,
            "longitude": 159.08,
            "timezone": "Australia/Lord_Howe",
        },  # its clocks move by 30 minutes
        {"latitude": -33.45, "longitude": -70.67, "timezone": "America/Santiago"},  # and these at midnight
    ],
)
def test_a_year_fires_every_daily_event_exactly_once(fired, location):
    times = ["0:00", "0:30", "1:30", "2:15", "23:30", "sunrise", "sunset", "sunset+3h"]
    triggers = [{"time": time, "do": {"action": "tempo", "bpm": 100 + n}} for n, time in enumerate(times)]
    triggers += [
        {"during": ["sunset-30min", "sunrise"], "cue": "a"},
        {"time": "9:00", "days": "mon", "do": "tap"},
    ]
    with simulate(house(*triggers, location=location), date="2025-12-31 12:00") as simulation:
        simulation.at(365 * DAY)
    counts = Counter(action.arguments.get("bpm", action.name) for _, action in fired)
    assert counts == dict.fromkeys([*range(100, 108), "start", "release"], 365) | {"tap": 52}
    late = [when.date() for when, action in fired if action.arguments.get("bpm") == 104]
    assert late == [date(2025, 12, 31) + timedelta(n) for n in range(365)]


def test_a_replay_on_another_day_gives_the_same_light_and_fires_nothing_twice():
    show = house(
        {"startup": True, "cue": "slow", "mode": "toggle"},
        {"time": "21:00:02", "cue": "a", "mode": "toggle"},
        {"gpio": 17, "cue": "b", "mode": "toggle", "between": ["21:00:01", "23:00"]},
        NIGHT,
    )
    with wall_clock((2026, 6, 21, 20, 0, 0), "UTC"), simulate(show, record=True) as simulation:
        live = []
        for frame in range(500):
            simulation.at(frame / 100)
            if frame in (50, 150):
                simulation.player.do(line(True))
            if frame == 300:
                simulation.runner._began += HOUR
                input_of(simulation.player, SystemClock).check()
            live.append(simulation.player.light())
    expected = [[0, 0, 1, 0], [0, 1, 1, 0], [0.5] * 4, [0.1] * 4]
    assert np.array(live)[[100, 150, 200, 300]] == approx(np.array(expected))
    with wall_clock((2027, 1, 5, 23, 0, 0), "UTC"):
        recording = simulation.player.recording
        assert np.array(list(show.frames(actions=recording, duration=5))) == approx(np.array(live))
        with simulate(show, actions=recording) as replay:
            input_of(replay.player, SystemClock).check()
            assert replay.record(0, 5)[1] == approx(np.array(live))


def test_a_recording_has_the_date_that_was_given_and_another_date_replaces_it():
    with simulate(house(EVENING), date="2026-06-21 21:00", record=True) as simulation:
        recording = simulation.player.recording
    assert recording == [Action("sync_date", date="2026-06-21T21:00:00+01:00")]
    assert next(house(EVENING).frames(actions=recording, date="2026-06-21 12:00"))[0] == 0


def test_a_show_that_does_not_read_the_date_records_none():
    with simulate(house({"gpio": 17, "cue": "a"}), record=True) as simulation:
        assert simulation.player.recording == []


def test_a_clock_variable_is_in_the_shows_time_zone():
    show = house(variables={"now": {"clock": "%H:%M %Z"}}, duration=1)
    with wall_clock((2026, 6, 21, 20, 0, 0), "Asia/Tokyo"), simulate(show) as simulation:
        assert simulation.player.variables == {"now": "21:00 BST"}


@pytest.mark.parametrize("from_", [None, 0])
def test_a_time_that_falls_between_two_rounds_of_a_show_fires(from_):
    show = house({"time": "23:00", "cue": "a", "mode": "toggle"}, duration=9)
    with simulate(show, date="2026-06-21 22:59:50") as simulation:
        simulation.at(9)
        simulation.runner._now += 2
        simulation.player.load(show, from_=from_)
        assert simulation.player.cues == ("a",)


def test_a_thread_notices_a_step_of_the_clock_until_an_action_sets_the_date(monkeypatch):
    monkeypatch.setattr("luxcue.inputs.system_clock._CHECK_EVERY_S", 0.001)
    with wall_clock((2026, 6, 21, 11, 0, 0), "UTC"), simulate(house(EVENING)) as simulation:
        player = simulation.player
        simulation.runner._began += 9 * HOUR
        wait_until(lambda: player.cues == ("a",))
        set_clock(player, "21 12:00")
        input_of(player, SystemClock).check()
        assert (player.cues, player._status()["date"]) == ((), "2026-06-21T12:00:00+01:00")


def test_a_time_that_is_exactly_the_start_fires():
    assert next(house({"time": "23:00", "cue": "a"}).frames(date="2026-06-21 23:00"))[0] == 0.5
    with wall_clock((2026, 6, 21, 22, 0, 0), "UTC"):
        assert next(house({"time": "23:00", "cue": "a"}).frames())[0] == 0.5


SMALL_HOURS = {"during": ["0:00", "4:00"], "set": "master", "range": [1, 0.1]}


def test_spans_that_set_one_value_give_the_same_level_whenever_playing_began():
    show, levels = house(NIGHT, SMALL_HOURS), {21: 1, 23: 0.2, 25: 0.1, 29: 0.2, 31: 1}
    for began in levels:
        with simulate(show, date=f"2026-06-{21 + began // 24} {began % 24}:00") as simulation:
            for hour in (hour for hour in levels if hour >= began):
                simulation.at((hour - began) * HOUR)
                assert simulation.player.master == levels[hour]
    at_four = [each for each in show.plan(date="2026-06-21 12:00")["events"] if "T04" in each["date"]]
    assert [each["actions"][0]["level"] for each in at_four] == [1, 0.2]


def test_the_plan_releases_a_cue_only_with_the_last_span_that_holds_it():
    events = house(EVENING, EVENING | {"during": ["21:00", "23:30"]}).plan(date="2026-06-21 12:00")["events"]
    assert [
        each["date"][11:16] for each in events if each["actions"] == [{"action": "release", "cue": "a"}]
    ] == ["23:30"]


def test_a_reload_that_removes_a_span_puts_its_value_back():
    with simulate(house(NIGHT, SMALL_HOURS, EVENING), date="2026-06-22 01:00") as simulation:
        for triggers, master in [([NIGHT, EVENING], 0.2), ([EVENING], 1)]:
            simulation.player.load(house(*triggers))
            assert simulation.player.master == master
