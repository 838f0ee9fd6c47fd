"""The state file, on the injected clock and with no thread."""

import errno
import json
import logging
import math
import os
import random
import time
from contextlib import contextmanager
from itertools import pairwise

import pytest
from pytest import approx

from luxcue import Action, InputError, Player
from luxcue.cli import main
from luxcue.output.runner import ManualRunner
from luxcue.service.state_file import StateFile
from tests.support.live_shows import live_show, solid
from tests.support.shows import RIG
from tests.support.simulation import simulate

CUES = {
    "booting": {"exclusive": "state", "clips": solid(0.25)},
    "idle": {"exclusive": "state", "fade_in": 5, "clips": solid(0.5)},
    "spot": {"quantize": "bar", "clips": solid(target="bar[0]")},
    "evening": {"fade_out": 60, "clips": solid(target="bar[3]")},
    "brief": solid(duration=3),
}
SPANS = [
    {"during": ["20:00", "23:00"], "cue": "evening"},
    {"during": ["22:00", "6:00"], "set": "master", "range": [1, 0.2]},
]


def hall(*triggers, **keys):
    usual = {
        "title": "Hall",
        "cues": CUES,
        "cuelists": {"main": [{"cue": "spot", "follow": 4}, "evening"]},
        "variables": {"battery": {"level": 1}, "tint": {"color": "red"}, "message": {"text": ""}},
        "triggers": [{"startup": True, "cue": "booting"}, *triggers],
    }
    return live_show(**usual | keys)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state.json"


class Keeper:
    """Does what the state file's thread does, in steps of 0.2 s."""

    def __init__(self, simulation, path):
        self.player, self.writes = simulation.player, []
        self._simulation, self._path, self._step = simulation, path, 0
        self._file = StateFile(path, self.player._engine, [self.player._engine.model])
        self._has_changed, self._due = True, 0
        self.player._engine.watchers.append(lambda: setattr(self, "_has_changed", True))
        self.run(2)
        self.writes.clear()

    @property
    def now(self):
        return self._step / 5

    @property
    def saved(self):
        return json.loads(self._path.read_text())

    def run(self, seconds):
        for _ in range(round(seconds * 5)):
            self._step += 1
            self._simulation.runner.wait(self.now)
            if self._has_changed or self.now >= self._due:
                before = self._path.exists() and self._path.stat().st_ino
                self._has_changed, self._due = False, self.now + self._file.service()
                self.writes += [self.now] * (self._path.exists() and self._path.stat().st_ino != before)


@contextmanager
def keeping(path, show=None):
    with simulate(show or hall()) as simulation:
        yield Keeper(simulation, path)


def test_all_that_is_kept_comes_back_in_the_first_frame_and_the_start_up_trigger_yields(path):
    with simulate(hall(), state=path) as simulation:
        player = simulation.player
        assert player.cues == ("booting",)
        player.go_to(2)
        player.start("idle", level=0.8)
        simulation.at(0.1)
        player.start("spot")
        player.set("spot", "color", "grey")
        player.set("spot", "level", 0.5)
        player.do(Action("master", level=0.5, fade=9))
        player.do(Action("master", target="bar[2]", level=0.5))
        player.assign("tint", "teal", fade=9)
        player.assign("message", "Grüße")
        player.blackout = True
    with simulate(hall(), state=path) as simulation:
        player = simulation.player
        assert (player.cues, player.steps, player.blackout) == (("idle", "spot"), {"main": 2}, True)
        assert player.variables == {
            "battery": 1,
            "tint": approx((0, 128 / 255, 128 / 255)),
            "message": "Grüße",
        }
        player.blackout = False
        assert player.light() == approx([128 / 255 / 4, 0.2, 0.1, 0.2], abs=1e-6)


def test_a_state_with_nothing_on_is_restored_too_and_start_up_still_does_what_it_does_not_keep(path):
    show = hall({"startup": True, "do": {"action": "tempo", "bpm": 90}})
    with simulate(show, state=path) as simulation:
        simulation.player.release_all()
    with simulate(show, state=path) as simulation:
        assert (simulation.player.cues, simulation.player.tempo) == ((), 90)


def test_a_restored_step_follows_on_unless_it_was_reached_by_going_back(path):
    for goes_back, step in [(False, 2), (True, 1)]:
        with simulate(hall(), state=path) as simulation:
            simulation.player.go_to(1 + goes_back)
            if goes_back:
                simulation.player.back()
        with simulate(hall(), state=path) as simulation:
            simulation.at(5)
            assert simulation.player.steps == {"main": step}


@pytest.mark.parametrize(
    ("back_at", "is_evening", "master"),
    [("21 22:45", True, 0.6), ("21 23:30", False, 0.6), ("22 12:00", False, 1), ("22 22:30", True, 0.2)],
)
def test_after_a_power_cut_a_span_fires_only_if_it_has_passed_an_edge(path, back_at, is_evening, master):
    with simulate(hall(*SPANS), state=path, date="2026-06-21 22:30") as simulation:
        simulation.player.release("booting")
        simulation.player.master = 0.6
    with simulate(hall(*SPANS), state=path, date=f"2026-06-{back_at}") as simulation:
        assert (simulation.player.master, simulation.at(0)[3]) == approx((master, master * is_evening))


def test_a_restored_span_ends_with_its_cues_fade(path):
    for date in ("22:30", "22:59"):
        with simulate(
            hall(SPANS[0], cues=CUES | {"booting": solid(0)}), state=path, date=f"2026-06-21 {date}"
        ) as simulation:
            light = simulation.at(90)[3]
    assert light == approx(0.5)


def test_a_time_does_not_fire_again_when_a_board_with_no_clock_restarts_in_the_past(path):
    for _ in range(2):
        with simulate(
            hall({"time": "23:00", "do": "blackout"}), state=path, date="2026-06-21 22:59"
        ) as simulation:
            simulation.at(120)
            assert simulation.player.blackout


def test_a_cue_that_a_line_held_does_not_stick(path):
    show = hall({"gpio": 17, "cue": "evening", "mode": "hold"})
    with simulate(show, state=path) as simulation:
        simulation.player.do(Action("gpio", line=17, on=True))
    with simulate(show, state=path) as simulation:
        assert simulation.player.cues == ("booting",)


def test_an_edited_show_keeps_what_it_still_has(path):
    with simulate(hall(), state=path) as simulation:
        simulation.player.start("evening")
        simulation.player.go_to(2)
        simulation.player.assign("battery", 0.5)
        simulation.player.assign("message", "hello")
    edited = hall(
        cues={"booting": solid()},
        cuelists={"main": ["booting"]},
        variables={"battery": {"level": 1}, "message": {"level": 0}},
    )
    with simulate(edited, state=path) as simulation:
        player = simulation.player
        assert (player.cues, player.steps) == (("booting",), {"main": None})
        assert player.variables == {"battery": 0.5, "message": 0}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "it is damaged"),
        ('{"luxcue_state": 1, "show": "Hall", "blackout": tr\0\0\0', "it is damaged"),
        ('{"luxcue_state": 1, "show": "Hall", "master": 7}', "it is damaged at 'master'"),
        ('{"luxcue_state": 2, "blackout": true}', "it is in format '2', and this luxcue reads 1"),
        ('{"luxcue_state": 1, "show": "Porch", "blackout": true}', "it is from another show, 'Porch'"),
        ('{"luxcue_state": 1, "show": "Hall", "running": [{"cue": "storm"}]}', "it is from another show"),
    ],
)
def test_a_file_that_cannot_be_used_is_reported_and_set_aside_and_the_show_starts(path, caplog, text, cause):
    path.write_text(text)
    path.with_name("state.json.old").write_text("older")
    with simulate(hall(), state=path) as simulation:
        assert (simulation.player.cues, simulation.player.blackout) == (("booting",), False)
    assert [cause in message and "state.json.old2" in message for message in caplog.messages] == [True]
    assert [path.with_name(f"state.json.old{end}").read_text() for end in ("", "2")] == ["older", text]
    assert json.loads(path.read_text())["running"] == [{"cue": "booting"}]


def test_nothing_is_written_while_nothing_that_is_kept_changes(path):
    with keeping(path) as keeper:
        for _ in range(50):
            keeper.player.tap()
            keeper.player.start("booting")
            keeper.run(3)
        assert keeper.writes == []
    written = path.stat().st_ino, path.stat().st_mtime_ns
    with simulate(hall(), state=path):
        pass
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == written


def test_no_change_of_cues_steps_or_masters_is_missing_for_two_seconds(path):
    """Cues that end and steps that follow on count too. A variable keeps moving meanwhile."""
    chance, history = random.Random(1), []

    def state():
        return set(player.cues), player.steps["main"], player.master

    with keeping(path) as keeper:
        player = keeper.player
        changes = [player.go, player.back, lambda: player.toggle("idle"), lambda: player.start("brief")]
        changes.append(lambda: setattr(player, "master", chance.random()))
        for _ in range(1500):
            player.assign("battery", chance.random())
            if chance.random() < 0.1:
                chance.choice(changes)()
            history.append(state())
            keeper.run(0.2)
            history.append(state())
            running = keeper.saved.get("running", [])
            cues = {each["cue"] for each in running if "cue" in each}
            step = next((each["step"] for each in running if "step" in each), None)
            assert (cues, step, keeper.saved.get("master", 1)) in history[-2 * 9 :]
        assert min(later - earlier for earlier, later in pairwise(keeper.writes)) > 0.99


@pytest.mark.parametrize(("every", "prompt_writes"), [(0.2, 0), (5, 3)])
def test_a_variable_that_keeps_moving_is_saved_once_a_minute(path, every, prompt_writes):
    with keeping(path) as keeper:
        for step in range(round(600 / every)):
            keeper.player.assign("battery", step / 10_000)
            keeper.run(every)
        later = keeper.writes[prompt_writes:]
        assert len(later) == 9
        assert [b - a for a, b in pairwise(later)] == approx([60] * 8, abs=every + 0.21)
        # Another variable is still saved promptly, and so is this one after a rest.
        keeper.player.assign("message", "hello")
        keeper.run(1.6)
        assert keeper.saved["variables"]["message"] == "hello"
        keeper.run(60)
        keeper.player.assign("battery", 0.75)
        keeper.run(1.6)
        assert keeper.saved["variables"]["battery"] == 0.75


def test_a_full_disk_is_one_fault_and_the_old_file_stays(path, caplog, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    caplog.set_level(logging.INFO, "luxcue")
    with keeping(path) as keeper:
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", refuse)
            keeper.player.blackout = True
            keeper.run(20)
            assert "No space left" in keeper.player.faults["state file"]
            assert ("blackout" in keeper.saved, len(list(path.parent.iterdir()))) == (False, 1)
        keeper.run(5.2)
        assert (keeper.saved["blackout"], keeper.player.faults, keeper._due) == (True, {}, math.inf)
    assert ["cannot write" in message for message in caplog.messages] == [True, False]


def test_a_playlist_goes_on_from_the_show_that_was_playing(path, monkeypatch, capsys):
    monkeypatch.chdir(path.parent)
    monkeypatch.setattr("luxcue.engine.ThreadRunner", ManualRunner)
    for name in "abc":
        path.with_name(f"{name}.yaml").write_text(RIG + "timeline: {target: bar, effect: solid, duration: 1}")
    path.write_text('{"luxcue_state": 1, "show": "b.yaml", "master": 0.5}')
    assert main(["play", "a.yaml", "b.yaml", "c.yaml", "--state", "state.json"]) == 0
    assert [line.split()[1] for line in capsys.readouterr().err.splitlines()] == [
        "the",
        "b.yaml",
        "c.yaml",
        "at",
    ]
    assert json.loads(path.read_text()) == {"luxcue_state": 1, "show": "c.yaml"}


def test_a_cue_that_is_fading_out_or_would_have_ended_does_not_come_back(path):
    show = hall(cues=CUES | {"walk": {"duration": 60, "clips": solid()}})
    for age, cues in [(0, ("booting", "brief", "walk")), (30, ("booting", "walk")), (90, ("booting",))]:
        with simulate(show, state=path) as simulation:
            for cue in ("brief", "walk", "evening"):
                simulation.player.start(cue)
            simulation.player.release("evening")
        os.utime(path, (0, time.time() - age))
        with simulate(show, state=path) as simulation:
            assert simulation.player.cues == cues


def test_a_change_of_show_is_saved(path):
    with keeping(path) as keeper:
        keeper.player.load(hall(title="Porch"))
        keeper.run(1)
        assert keeper.saved["show"] == "Porch"


@pytest.mark.parametrize("keyword", ["state", "control"])
def test_a_keyword_that_is_not_a_path(keyword):
    with pytest.raises(InputError, match=f"{keyword}: '8080' is not a path"):
        Player(hall(), **{keyword: 8080})
