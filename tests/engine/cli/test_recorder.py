from pathlib import Path

import numpy as np
import pytest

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
