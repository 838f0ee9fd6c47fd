from pathlib import Path

import pytest


@pytest.fixture
def shows(run, write_show):
    Path(write_show("effect: solid")).rename("a.yaml")
    Path(write_show()).rename("b.yaml")
    return "a.yaml", "b.yaml"


def test_shows_play_in_turn_and_the_duration_applies_to_each(run, shows):
    assert run("play", *shows, "--from", "1s", "--duration", "5s").err.splitlines() == [
        "Playing a.yaml on its rig from 1 s to 6 s",
        "Playing b.yaml on its rig from 0 s to 2 s",
        "Ended at 2 s; lights off",
    ]


def test_every_show_is_checked_before_the_first_plays(run, shows, write_show):
    status, _, err = run("play", *shows, write_show("effect: soild"), "gone.yaml")
    assert (status, "soild" in err, "gone.yaml" in err, "Playing" in err) == (2, True, True, False)


def test_a_show_whose_rig_cannot_be_opened_is_skipped(run, shows, tmp_path):
    run("new")
    Path("show.yaml").write_text(Path("show.yaml").read_text().replace("/dev/i2c-1", str(tmp_path / "i2c")))
    status, _, err = run("play", "b.yaml", "show.yaml", "a.yaml", "--duration", "1s")
    assert (status, "is skipped" in err, "Playing a.yaml" in err) == (0, True, True)


@pytest.mark.parametrize("words", [["--realtime", "100"], ["--record", "take.jsonl"]])
def test_options_that_cannot_be_met_are_refused(run, shows, words):
    status, _, err = run("play", *shows, *words)
    assert (status, err.partition(":")[0]) == (2, words[0])
