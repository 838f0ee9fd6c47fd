from pathlib import Path

import numpy as np
import pytest

import luxcue
from tests.support.fseq_files import counting, fseq_bytes
from tests.support.midi_files import notes

TAKE = '{"luxcue_recording": 1}\n{"at": 1.0, "action": "master", "level": 0.5}\n'


@pytest.mark.parametrize("options", [[], ["--chips"]])
def test_render_replays_a_recording(run, write_show, options):
    Path("take").write_text(TAKE)
    assert run("render", write_show(), "--replay", "take", "-o", "out.npy", *options).status == 0
    t = np.arange(20) / 10
    assert np.load("out.npy")[:, 0] == pytest.approx(t / 2 * np.where(t < 1, 1, 0.5))


def test_a_render_lasts_as_long_as_a_pause_makes_the_show(run, write_show):
    Path("take").write_text(TAKE + '{"at": 1, "action": "pause"}\n{"at": 4, "action": "pause"}')
    assert run("render", write_show(), "--replay", "take", "-o", "out.npy").status == 0
    assert len(np.load("out.npy")) == 50


def test_a_render_that_is_left_paused_needs_a_duration(run, write_show):
    Path("take").write_text(TAKE + '{"at": 1, "action": "pause"}')
    status, _, err = run("render", write_show(), "--replay", "take", "-o", "out.npy")
    assert (status, "--duration" in err) == (2, True)


def test_play_replays_and_recording_over_the_take_keeps_its_actions(run, write_show):
    take = TAKE + '{"at": 1.5, "action": "seek", "time": 0}\n'
    Path("take").write_text(take)
    err = run("play", write_show(), "--replay", "take", "--record", "take", "--duration", "1.75s").err
    assert err.endswith("Recorded 2 actions in take\nEnded at 250 ms; lights off\n")
    assert Path("take").read_text() == take


@pytest.mark.parametrize(
    "options", ["--record no/take", "--record show.yaml", "--replay show.yaml", "--osc x"]
)
def test_a_wrong_option_is_refused_before_anything_plays(run, write_show, options):
    status, _, err = run("play", write_show(), *options.split())
    assert (status, "Playing" in err) == (2, False)
    assert [path.name for path in Path().iterdir()] == ["show.yaml"]


def contents():
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.fixture
def project(run, plugin):
    """Two shows, and a file of each kind that a show can be read from."""
    Path("rig.yaml").write_text("devices: {d: {type: virtual, channels: 1}}\nfixtures: {lamp: {device: d}}\n")
    Path("song.fseq").write_bytes(fseq_bytes(counting(4, 1)))
    Path("link.fseq").symlink_to("song.fseq")
    for name in ("a.yaml", "b.yaml"):
        Path(name).write_text("rig: rig.yaml\ntimeline: [{target: lamp, effect: fseq, file: song.fseq}]\n")
    for name in ("song.mid", "midi.npy"):
        Path(name).write_bytes(notes(1))
    Path("take.csv").write_text(TAKE)
    Path("notes.txt").write_text("Buy more LEDs\n")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("play --record b.yaml a.yaml", "b.yaml exists and is not a recording"),
        ("play a.yaml --record notes.txt", "notes.txt exists and is not a recording"),
        ("play a.yaml --record rig.yaml", "rig.yaml is one of this show's input files"),
        ("play a.yaml --record song.fseq", "input files"),
        ("play a.yaml --plugin mine.py --record mine.py", "input files"),
        ("play a.yaml --midi song.mid --record song.mid", "input files"),
        ("render a.yaml -o song.fseq", "song.fseq is one of this show's input files"),
        ("render a.yaml -o link.fseq", "input files"),
        ("render a.yaml --midi midi.npy -o midi.npy", "input files"),
        ("render a.yaml --replay take.csv -o take.csv", "input files"),
    ],
)
def test_no_command_writes_over_a_users_file(run, project, command, cause):
    before = contents()
    status, _, err = run(*command.split())
    assert (status, cause in err) == (2, True), err
    assert contents() == before


def test_export_does_not_write_over_a_file_that_the_show_plays(project):
    before, show = contents(), luxcue.Show("rig.yaml")
    show.add("fseq", target="lamp", file="song.fseq")
    with pytest.raises(luxcue.InputError, match="input files"):
        show.export("song.fseq")
    assert contents() == before


@pytest.mark.parametrize("old", ["", TAKE])
def test_an_empty_file_or_an_old_recording_may_be_recorded_over(run, write_show, old):
    Path("take").write_text(old)
    assert run("play", write_show(), "--record", "take").status == 0
    assert Path("take").read_text() == '{"luxcue_recording": 1}\n'
