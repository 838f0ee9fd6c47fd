from pathlib import Path

import numpy as np
import pytest

from tests.support.midi_files import midi_file, track


def test_csv_has_a_header_and_a_row_for_each_frame_before_the_end(run, write_show):
    assert run("render", write_show(), "-o", "out.csv").status == 0
    rows = [f"{k / 10:.6f},{k / 20:.6f},0.000000" for k in range(20)]
    assert Path("out.csv").read_text().splitlines() == ["time,d.0,d.1", *rows]


@pytest.mark.parametrize(
    ("more", "options", "lamp"),
    [
        ("", "--from 1.75", [0.875, 0.925, 0.975]),
        ("", "--duration 300ms", [0, 0.05, 0.1]),
        ("", "--from 1.8 --duration 0.4", [0.9, 0.95, 0, 0]),
        ("loop: true", "", np.arange(20) / 20),
        ("loop: true", "--from 3.8", [0.9, 0.95]),
        ("loop: true", "--from 1.9 --duration 0.3", [0.95, 0, 0.05]),
    ],
)
@pytest.mark.parametrize("chips", [[], ["--chips"]])
def test_npy_holds_the_stretch_that_was_asked_for(run, write_show, more, options, lamp, chips):
    assert run("render", write_show(more=more), "-o", "out.NPY", *options.split(), *chips).status == 0
    light = np.load("out.NPY")
    assert (light.dtype, light.shape) == (np.float32, (len(lamp), 2))
    assert light[:, 0] == pytest.approx(lamp, abs=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o out.txt", ".csv or .npy"),
        ("-o none/out.csv", "cannot write none/out.csv"),
        ("-o out.csv --from 2s", "--from: the show ends at 2 s"),
        ("-o out.csv --from soon", "--from: 'soon' is not a time"),
        ("-o out.csv --duration 0", "--duration: this time cannot be zero"),
    ],
)
def test_bad_options_are_refused_and_write_nothing(run, write_show, options, message):
    status, _, err = run("render", write_show(), *options.split())
    assert status == 2
    assert message in err
    assert list(Path().iterdir()) == [Path("show.yaml")]


def test_an_endless_show_asks_for_a_duration(run, write_show):
    status, _, err = run("render", write_show("effect: solid"), "-o", "out.csv")
    assert status == 2
    assert "--duration" in err


def test_a_failure_half_way_leaves_the_old_file(run, write_show, plugin):
    Path("out.csv").write_text("old")
    show = write_show("effect: glow, until: 1s, duration: 2s")
    status, _, err = run("render", show, "-o", "out.csv", "--plugin", plugin)
    assert (status, Path("out.csv").read_text()) == (1, "old")
    assert err.startswith("mine.py:8:1: ")


def test_a_midi_file_plays_the_show_and_gives_it_its_length(run, write_show, tmp_path):
    (tmp_path / "song.mid").write_bytes(midi_file(track("60 903c7f  60 803c00  8300 b00000")))
    show = write_show("effect: solid, level: 25%", "triggers: [{note: C4, pixels: lamp}]")
    assert run("render", show, "-o", "out.npy", "--midi", "song.mid").status == 0
    assert np.load("out.npy")[:, 0].tolist() == [0.25] * 5 + [1] * 5 + [0.25] * 20
    assert "to 3 s" in run("plan", show, "--midi", "song.mid").out
    assert "Ended at 3 s" in run("play", show, "--midi", "song.mid").err
    assert "the show ends at 3 s" in run("play", show, "--midi", "song.mid", "--from", 4).err
    assert run("render", show, "-o", "out.npy", "--midi", "pad").status == 2
