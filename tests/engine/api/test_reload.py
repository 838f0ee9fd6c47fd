"""What `Player.load` keeps of a playing show, and where an edit wins."""

import os
from contextlib import contextmanager

import pytest
from pytest import approx

import luxcue
from luxcue import Action
from tests.support.jack import wait_until
from tests.support.live_shows import live_show, solid
from tests.support.midi_files import midi_file, notes, track
from tests.support.simulation import simulate

GREY = {"target": "bar", "effect": "solid", "color": [51, 51, 51]}
PIXEL_CUES = {name: [solid(target=f"bar[{pixel}]")] for pixel, name in enumerate("abc")}
SAW = {"target": "bar", "effect": "keyframes", "loop": True}


def saw(period):
    """Its light is the fraction of the period that has passed."""
    return SAW | {"keys": [{"at": 0, "color": "black"}, {"at": period, "color": "white"}]}


@pytest.mark.parametrize("target", ["bar", "bar[::2]", ["bar[0]", "bar[2]"]])
def test_the_master_of_a_target_is_kept(target):
    with simulate(live_show(timeline=[solid()])) as simulation:
        simulation.player.do(Action("master", level=0.25, target=target))
        simulation.player.load(live_show(timeline=[solid(0.5)]))
        assert simulation.at(1)[::2] == approx([0.125, 0.125])


def test_fades_run_on():
    show = live_show(cues={"a": {"fade_in": 10, "clips": [solid()]}})
    with simulate(show) as simulation:
        simulation.player.start("a")
        simulation.player.do(Action("master", level=0, fade=20))
        simulation.at(2)
        simulation.player.load(show)
        assert simulation.at(5)[0] == approx(0.5 * 0.75)


def test_a_cue_that_waits_for_its_bar_keeps_its_level():
    show = live_show(cues={"a": {"quantize": "bar", "clips": [solid()]}})
    with simulate(show) as simulation:
        simulation.at(0.5)
        simulation.player.start("a", level=0.25)
        simulation.player.load(show)
        assert [simulation.at(t)[0] for t in (1.99, 2)] == [0, 0.25]


@pytest.mark.parametrize("place", ["timeline", "cue"])
def test_a_clip_in_beats_keeps_its_phase_after_a_change_of_tempo(place):
    clips = [saw("8 beats")]
    show = live_show(
        timeline=clips if place == "timeline" else [], cues={"cue": clips, "timeline": [solid(0, "bar[3]")]}
    )
    with simulate(show) as simulation:
        simulation.player.start(place)
        simulation.player.tempo = 60
        simulation.at(2)
        simulation.player.load(show)
        assert simulation.at(3)[0] == approx(3 / 8)


def test_the_beat_is_kept_when_the_length_of_a_loop_is_edited():
    with simulate(live_show(timeline=[saw("8 beats")], loop=True, duration=10)) as simulation:
        simulation.player.tempo = 60
        simulation.at(2)
        simulation.player.load(live_show(timeline=[saw("8 beats")], loop=True, duration=20))
        assert simulation.at(3)[0] == approx(3 / 8)


def test_an_edited_follow_time_counts_from_the_start_of_the_step():
    def show(follow):
        return live_show(cues=PIXEL_CUES, cuelists={"main": [{"follow": follow}, "b"]})

    with simulate(show(10)) as simulation:
        simulation.player.go()
        simulation.at(2)
        simulation.player.load(show(3))
        assert [simulation.at(t)[1] for t in (2.99, 3)] == [0, 1]


@pytest.mark.parametrize(
    ("edited", "light"),
    [
        ([GREY], 0.8),
        ([GREY | {"level": 0.5}], 0.4),
        ([GREY | {"target": "bar[:2]"}], 0.8),
        ([solid(target="bar[3]"), GREY], 0.8),
        ([GREY | {"color": [102, 102, 102]}], 0.4),
    ],
    ids=["no edit", "another key", "its target", "a new clip", "that value"],
)
def test_a_set_value_is_kept_unless_the_edit_changed_it(edited, light):
    with simulate(live_show(cues={"a": [GREY]})) as simulation:
        simulation.player.set("a", "color", [204, 204, 204])
        simulation.player.load(live_show(cues={"a": edited}))
        simulation.player.start("a")
        assert simulation.at(1)[0] == approx(light)


def test_an_edited_tempo_does_not_count_as_an_edit_of_a_time_in_beats():
    cues = {"a": [{"target": "bar", "effect": "blink", "period": "1 beat"}]}
    with simulate(live_show(cues=cues, tempo=97)) as simulation:
        simulation.player.set("a", "period", "4 beats")
        simulation.player.load(live_show(cues=cues, tempo=60))
        simulation.player.start("a")
        assert [simulation.at(t)[0] for t in (0.7, 1.9, 2.1, 4.1)] == [1, 1, 0, 1]


def test_a_timed_action_waits_through_a_reload():
    show = live_show(cues=PIXEL_CUES)
    with simulate(show, actions=[Action("start", cue="a", at=3)]) as simulation:
        simulation.at(1)
        simulation.player.load(show)
        assert [simulation.at(t)[0] for t in (2.99, 3)] == [0, 1]


def test_a_timed_action_waits_for_the_next_round_of_a_show_that_has_ended():
    show = live_show(cues=PIXEL_CUES, duration=2)
    with simulate(show, actions=[Action("start", cue="a", at=3)]) as simulation:
        assert simulation.player.wait()
        simulation.player.load(show)
        assert [simulation.at(t)[0] for t in (2.99, 3)] == [0, 1]


class TestHalfSavedShow:
    WHOLE = live_show(
        timeline=[solid(0)],
        cues={"a": [saw(100) | {"target": "bar[0]"}], "b": PIXEL_CUES["b"]},
        cuelists={"main": ["b"]},
    )
    HALF = live_show(timeline=[solid(0)])

    @pytest.fixture
    def simulation(self):
        with simulate(self.WHOLE) as simulation:
            simulation.player.start("a", level=0.5)
            simulation.player.go()
            simulation.at(10)
            simulation.player.load(self.HALF)
            yield simulation

    def test_its_cues_come_back_as_if_they_had_played_on(self, simulation):
        simulation.at(11)
        simulation.player.load(self.HALF)
        simulation.at(12)
        simulation.player.load(self.WHOLE)
        assert simulation.at(20)[:2] == approx([0.5 * 20 / 100, 1])

    def test_a_cue_that_was_released_meanwhile_stays_off(self, simulation):
        with pytest.raises(luxcue.InputError):
            simulation.player.release("a")
        simulation.player.load(self.WHOLE)
        assert (simulation.player.cues, simulation.player.steps) == ((), {"main": 1})

    def test_cues_that_were_removed_long_ago_stay_off(self, simulation):
        simulation.at(41)
        simulation.player.load(self.WHOLE)
        assert not simulation.at(42).any()


def pads(*triggers, **keys):
    """Note 0 toggles a dark cue, which tells a test that the messages before it have been handled."""
    cues = PIXEL_CUES | {"handled": [solid(0, "bar[3]") | {"blend": "add"}]}
    return live_show(cues=cues, triggers=[{"note": 0, "cue": "handled", "mode": "toggle"}, *triggers], **keys)


@contextmanager
def with_midi_port(show, folder):
    def send(message):
        before = "handled" in simulation.player.cues
        port.write(bytes.fromhex(message + " 90 00 7f"))
        wait_until(lambda: ("handled" in simulation.player.cues) != before)
        return simulation.player.light()[:3].tolist()

    os.mkfifo(fifo := folder / "midi")
    with simulate(show, midi=fifo) as simulation, fifo.open("wb", buffering=0) as port:
        yield simulation, send


@pytest.mark.parametrize("tempo", [120, 90])
def test_a_midi_stop_is_kept_until_continue(tmp_path, tempo):
    with with_midi_port(pads(), tmp_path) as (simulation, send):
        simulation.at(2)
        send("fc")
        simulation.player.load(pads(tempo=tempo))
        simulation.at(5)
        assert simulation.player.time == approx(2)
        send("fb")
        simulation.at(6)
        assert simulation.player.time == approx(3)


def test_a_midi_stop_ends_when_the_show_no_longer_follows_the_clock(tmp_path):
    with with_midi_port(pads(), tmp_path) as (simulation, send):
        send("fc")
        simulation.at(2)
        simulation.player.load(pads(midi={"clock": False}))
        simulation.at(5)
        assert simulation.player.time == approx(3)


@pytest.mark.parametrize(
    "edited", [{"program": "0..1", "cue": ["a", "b"]}, {"program": "0..2", "cue": ["c", "b", "a"]}]
)
def test_a_program_change_releases_the_cue_from_before_the_reload(tmp_path, edited):
    with with_midi_port(pads({"program": "0..1", "cue": ["a", "b"]}), tmp_path) as (simulation, send):
        assert send("c0 00") == [1, 0, 0]
        simulation.player.load(pads(edited))
        assert send("c0 01") == [0, 1, 0]


def test_a_go_after_a_reload_still_ends_show_controls_all_off(tmp_path):
    with with_midi_port(pads(cuelists={"main": ["a"]}), tmp_path) as (simulation, send):
        send("f0 7f 7f 02 01 08 f7")
        simulation.player.load(pads(cuelists={"main": ["a"]}))
        assert simulation.player.blackout
        assert send("f0 7f 7f 02 01 01 f7") == [1, 0, 0]


def test_a_held_key_stays_lit_until_it_is_released(tmp_path):
    keyboard = {"note": "60..62", "pixels": ["bar[1]", "bar[0]", "bar[2]"], "velocity": False}
    with with_midi_port(pads(keyboard), tmp_path) as (simulation, send):
        send("90 3c 7f")
        simulation.player.load(pads(keyboard))
        assert send("") == [0, 1, 0]
        assert send("80 3c 00") == [0, 0, 0]


def test_the_release_of_a_key_whose_cue_has_gone_is_no_mistake(tmp_path, caplog):
    with with_midi_port(pads({"note": 60, "cue": "a", "mode": "hold"}), tmp_path) as (simulation, send):
        assert send("90 3c 7f") == [1, 0, 0]
        handled = {"note": 0, "cue": "handled", "mode": "toggle"}
        simulation.player.load(live_show(cues={"handled": [solid(0)]}, triggers=[handled]))
        assert send("80 3c 00") == [0, 0, 0]
    assert caplog.messages == []


def test_a_button_that_is_down_is_not_pressed_again_by_a_reload(tmp_path):
    button = {"cc": 20, "cue": "a", "mode": "toggle"}
    with with_midi_port(pads(button), tmp_path) as (simulation, send):
        assert send("b0 14 64") == [1, 0, 0]
        simulation.player.load(pads(button))
        assert send("b0 14 65") == [1, 0, 0]


def test_an_added_trigger_takes_effect_when_the_same_show_is_loaded(tmp_path):
    show = pads()
    with with_midi_port(show, tmp_path) as (simulation, send):
        show.add_trigger(note=60, cue="a")
        assert send("90 3c 7f") == [0, 0, 0]
        simulation.player.load(show)
        assert send("90 3c 7f") == [1, 0, 0]


def test_with_edited_triggers_a_midi_file_holds_the_new_cue_and_not_the_old(tmp_path):
    # At 120 BPM: a note from 0.5 s to 2.5 s, and the end at 4.5 s.
    (song := tmp_path / "song.mid").write_bytes(midi_file(track("60 903c7f  8300 803c00  8300 b00000")))
    with simulate(pads({"note": 60, "cue": "a", "mode": "hold"}), midi=song) as simulation:
        simulation.player.start("c")
        assert simulation.at(1)[:3].tolist() == [1, 0, 1]
        simulation.player.load(pads({"note": 60, "cue": "b", "mode": "hold"}))
        assert [simulation.at(t)[:3].tolist() for t in (1.1, 2.49, 2.5)] == [[0, 1, 1], [0, 1, 1], [0, 0, 1]]


@pytest.mark.parametrize("edited_cue", ["a", "b"])
def test_the_notes_of_a_midi_file_are_not_worked_through_while_the_buses_wait(
    tmp_path, monkeypatch, edited_cue
):
    (song := tmp_path / "song.mid").write_bytes(notes(200))
    started, while_waiting = [], []
    with simulate(pads({"note": 60, "cue": "a", "mode": "hold"}), midi=song) as simulation:
        simulation.at(1.5)
        monkeypatch.setattr("luxcue.playback.commands.Start.apply", lambda *_: started.append(1))
        monkeypatch.setattr(simulation.runner, "suspend", lambda: started.clear() or [])
        start = simulation.runner.start
        monkeypatch.setattr(
            simulation.runner, "start", lambda *parts: (while_waiting.append(len(started)), start(*parts))
        )
        simulation.player.load(pads({"note": 60, "cue": edited_cue, "mode": "hold"}))
    assert while_waiting == [0]
