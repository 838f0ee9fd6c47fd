"""Boards keep in step."""

import json
from contextlib import ExitStack

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import luxcue
from luxcue.playback.commands import COMMANDS
from tests.support.boards import CUES, NOON, Network, close
from tests.support.live_shows import live_show, solid
from tests.support.shows import rig_of


def test_boards_that_start_together_take_the_time_of_the_first_and_fall_quiet(network):
    for _ in range(3):
        network.boot()
        network.run(0.05)
    network.run(1)
    said = len(network.states)
    network.run(9)
    assert [board.player.time for board in network.boards] == close([10.15] * 3)
    assert len(network.states) == said


def test_a_timed_action_counts_from_its_time_whether_it_comes_early_or_late(network):
    early, late = network.boot(), network.boot(connect=False)
    early.handle("start", cue="rise", at=NOON + 1.003)
    network.run(1)
    assert early.player.cues == ()
    network.run(0.5)
    late.handle("start", cue="rise", at=NOON + 1.003)
    network.run(4.5)
    for board in (early, late):
        assert board.player.light()[0] == close((6 - 1.003) / 10)
        assert board.player.recording[0].at == close(1.003)


def test_a_late_board_takes_the_transport_the_masters_and_the_cues(network):
    first = network.boot()
    network.send("seek", time=60)
    network.send("tempo", bpm=90)
    network.send("speed", factor=2)
    network.send("master", level=0.5)
    network.send("master", level=0.5, target="bar")
    network.send("start", cue="flash", level=0.8)
    network.send("start", cue="brief")
    network.run(5)
    network.boards.remove(first)  # the retained state is all that is left
    late = network.boot().player
    network.run(0.1)
    assert (late.time, late.tempo, late.cues) == (close(60 + 2 * 5.1), 90, ("flash",))
    assert late._engine._scheduler.playback.transport.beat(0.1) == close(120 + 5.1 * 2 * 1.5)
    assert late.light()[0] == close(0.8 * 0.5 * 0.5)


PACED = {
    "variables": {"depth": {"level": 1}, "pace": {"time": 4}},
    "timeline": [
        {"target": "bar[0]", "effect": "pulse", "rise": "$pace", "hold": 0, "fall": 0, "rest": 0},
        solid("$depth", "bar[1]"),
    ],
    "cues": CUES | {"flame": {"target": "bar[2:]", "effect": "candle", "blend": "max"}},
}


def test_a_late_board_takes_the_variables_the_phase_and_the_seeds(network):
    first = network.boot(**PACED).player
    network.run(1)
    network.send("assign", variable="pace", value=10)
    network.send("assign", variable="depth", value=0, fade=10)
    for _ in range(2):
        network.send("start", cue="flame")
    network.run(2)
    late = network.boot(**PACED).player
    network.run(2)
    assert late.light()[:2] == close([0.25 + 0.4, 0.6])
    network.send("start", cue="flame")
    network.run(1)
    assert late.light() == close(first.light())


def test_a_board_that_takes_anothers_state_drops_a_phase_of_its_own(network):
    first, other = network.boot(**PACED), network.boot(connect=False, **PACED)
    network.run(1)
    other.player.assign("pace", 8)
    other.player._engine.restore(1, first.player._engine.save(1))
    network.run(1)
    assert other.player.light()[0] == close(0.5)


def test_a_late_board_takes_the_blackout(network):
    network.boot()
    network.send("start", cue="flash")
    network.send("blackout", on=True)
    network.run(1)
    late = network.boot().player
    network.run(0.1)
    assert (late.cues, late.blackout, late.light()[0]) == (("flash",), True, 0)


def test_a_late_board_takes_a_master_on_a_list_of_targets(network):
    network.boot()
    network.send("start", cue="flash")
    network.send("master", level=0.25, target=["bar[0]", "bar[2]"])
    network.run(1)
    late = network.boot().player
    network.run(0.1)
    assert late.light() == close([0.25, 1, 0.25, 1])


def test_a_late_board_takes_set_values_and_joins_a_fade_but_takes_no_pressed_pixel(network):
    network.boot()
    network.send("start", cue="rise")
    network.send("set", cue="rise", parameter="color", value=[102, 102, 102])
    network.send("press", target="bar", pixel=1)
    network.run(2)
    late = network.boot().player
    network.run(3)
    assert late.light() == close([0.4 * 5 / 10] * 4)


def test_a_board_that_lacks_a_target_passes_its_master_on(network):
    full, bare = network.boot(), network.boot()
    bare.player.load(luxcue.Show(rig_of(1, lamp={}), cues={"other": [solid(target="lamp")]}))
    network.run(1)
    network.send("start", cue="flash")
    network.send("master", level=0.5, target="bar")
    network.run(1)
    bare.player.master = 0.5
    network.run(1)
    assert full.player.light() == close([0.25] * 4)


def test_a_late_board_follows_a_list_on_and_starts_a_cue_that_was_waiting_for_its_bar(network):
    network.boot()
    network.run(0.5)
    network.send("go")
    network.send("start", cue="on_the_bar")
    network.run(4)
    late = network.boot().player
    network.run(1.9)
    assert (late.cues, late.steps) == (("on_the_bar",), {"main": 2})
    network.run(0.2)
    assert late.steps == {"main": 1}


def test_a_paused_show_is_rejoined_where_it_stands_however_long_ago(network):
    network.boot()
    network.send("pause", on=True, at=NOON + 1)
    network.run(130)
    late = network.boot().player
    network.run(0.1)
    assert (late.time, late.paused) == (close(1), True)


def test_the_state_is_put_back_after_a_broker_restart_even_if_a_newcomer_speaks_first(network):
    old = network.boot()
    network.send("seek", time=60)
    network.run(1)
    old.is_connected, network.states = False, []
    new = network.boot()
    network.run(1)
    old.connect()
    network.run(1)
    assert [old.player.time, new.player.time] == close([63, 63])


@pytest.mark.parametrize(("away_s", "keys"), [(200, {}), (5, {"duration": 4})])
def test_the_state_of_a_show_that_was_left_or_has_ended_is_not_rejoined(network, away_s, keys):
    network.boot(**keys)
    network.run(1)
    network.boards.clear()
    network.run(away_s)
    player = network.boot(**keys).player
    network.run(1)
    assert player.time == close(1)


def test_what_is_done_on_one_board_reaches_the_others_and_a_missing_cue_is_passed_on(network):
    full, bare = network.boot(), network.boot(cues={"other": [solid()]}, cuelists={})
    network.send("start", cue="flash")
    network.run(1)
    bare.player.master = 0.25
    network.run(1)
    assert (full.player.master, full.player.cues) == (0.25, ("flash",))


def test_a_timed_action_outlasts_a_change_of_show(network):
    board = network.boot()
    network.send("seek", time=50, at=NOON + 2)
    network.run(1)
    board.player.load(live_show(cues=CUES))
    network.run(2)
    assert board.player.time == close(51)


def test_a_board_in_step_renders_nothing_while_the_light_is_steady(network):
    boards = network.boot(), network.boot()
    network.send("start", cue="flash")
    network.run(1)
    frames, said = [board.player._engine._scheduler.frames for board in boards], len(network.states)
    network.run(35)
    assert len(network.states) > said
    assert [board.player._engine._scheduler.frames for board in boards] == frames


@pytest.mark.parametrize("step_s", [0.1, -0.1])
def test_a_small_step_of_the_wall_clock_is_made_up_at_two_percent(network, step_s):
    board = network.boot()
    network.run(1)
    board.clock_error = step_s
    for _ in range(16):
        before = board.player.time
        network.run(0.5)
        assert board.player.time - before == approx(0.5, abs=0.0111)
    assert board.player.time == approx(9 + step_s, abs=0.001)
    assert (
        board.player._engine._scheduler.playback.transport.timeline.seconds.rate == 1
    )  # or no chip could take a clip


def test_a_board_that_boots_with_the_wrong_date_disturbs_nobody_and_jumps_in_when_it_is_set(network):
    right = network.boot()
    network.run(10)
    network.now -= 1e6
    wrong = network.boot(connect=False)
    network.now += 1e6
    wrong._booted, wrong.clock_error = network.now, -1e6
    wrong.connect()
    network.run(2)
    assert [right.player.time, wrong.player.time] == close([12, 2])
    wrong.clock_error = 0
    network.run(2)
    assert [right.player.time, wrong.player.time] == close([14, 14])


def test_bad_and_retained_messages_are_counted_and_logged_once_in_a_while(network, caplog):
    board = network.boot()
    board.peer.handle_action(b'{"action": "start", "cue": "flash"}', retained=True)
    for at in (NOON - 3, NOON * 1000, NOON + 1e5, "soon", True, float("nan")):
        board.handle("start", cue="flash", at=at)
    board.handle("start", cue="flush")
    board.handle("start", cue="flash", padding=" " * 20_000)
    board.peer.handle_state(b'{"position": 3}')
    network.run(1)
    assert (board.player.cues, board.status["dropped"], len(caplog.messages)) == ((), 10, 1)


def test_only_a_thousand_timed_actions_wait(network):
    board = network.boot()
    for _ in range(1005):
        board.handle("tap", at=NOON + 100)
    network.run(0.1)
    assert board.status["dropped"] == 5


VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.sampled_from([*CUES, "main", "bar", "", 0.5, NOON]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from([*CUES, "bar"]), inner, max_size=2)
    ),
    max_leaves=3,
)
KEYS = st.sampled_from(
    ["at", "cue", "level", "fade", "time", "factor", "bpm", "on", "target", "self", "name"]
)


def fields_in(section):
    for key in sorted(section) if isinstance(section, dict) else range(len(section)):
        yield section, key
        if isinstance(section[key], dict | list):
            yield from fields_in(section[key])


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.binary(), st.sampled_from(sorted(COMMANDS)), st.dictionaries(KEYS, VALUES, max_size=2), st.data())
def test_no_message_stops_a_board(noise, name, fields, data):
    with ExitStack() as players:
        network = Network(players)
        board = network.boot()
        network.send("go")
        network.send("start", cue="rise")
        network.send("set", cue="rise", parameter="color", value="red", fade=5)
        network.send("master", level=0.5, target="bar", fade=5)
        network.send("start", cue="on_the_bar", fade="1 beat")
        network.run(0.3)
        state = json.loads(network.states[-1]) | {"revision": 9}
        places = list(fields_in(state))
        section, key = places[data.draw(st.integers(0, len(places) - 1))]
        section[key] = data.draw(VALUES)
        board.peer.handle_action(noise, retained=False)
        board.inbox += [noise, json.dumps(state).encode()]
        board.handle(name, **fields)
        network.run(0.3)
        assert board.status["online"]
        assert 0 <= board.player.light()[0] <= 1


def test_the_status_has_the_master_blackout_and_variables_and_follows_a_change_with_no_action(network):
    board = network.boot(variables={"battery": {"level": 1}})
    network.send("master", level=0.5)
    network.send("blackout", on=True)
    network.send("assign", variable="battery", value=0.25)
    network.send("start", cue="brief")
    network.run(0.5)
    shown = [board.status[key] for key in ("master", "blackout", "variables", "cues")]
    assert shown == [0.5, True, {"battery": 0.25}, ["brief"]]
    network.run(0.7)
    assert board.status["cues"] == []
