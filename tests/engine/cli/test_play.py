from pathlib import Path

import pytest

from luxcue.engine import Engine

DEMO = Path(__file__).parents[3] / "shows/demo.yaml"


def test_without_a_terminal_it_logs_the_start_and_the_end(run, write_show):
    show = write_show(more='title: "[red]A\\eB"')
    log = "Playing [red]A\\x1bB on simulated chips from 500 ms to 1.5 s\nEnded at 1.5 s; lights off\n"
    assert run("play", "--sim", show, "--from", "1 beat", "--duration", "1s") == (0, "", log)


def test_a_long_show_logs_its_progress_every_ten_minutes(run, write_show):
    lines = run("play", write_show("effect: solid"), "--duration", "25min").err.splitlines()
    assert lines[1:] == ["Still playing at 10:00", "Still playing at 20:00", "Ended at 25:00; lights off"]


@pytest.mark.parametrize(("options", "light"), [([], 0), (["--on-exit", "hold"], 1)])
def test_the_lights_go_off_unless_they_are_to_hold(run, write_show, monkeypatch, options, light):
    engines = []

    def remembered(options):
        engines.append(Engine(options))
        return engines[0]

    monkeypatch.setattr("luxcue.cli.play.Engine", remembered)
    assert run("play", "--sim", write_show("effect: solid, duration: 1s"), *options).status == 0
    assert engines[0].light()[0] == light


def test_an_effect_that_fails_is_told_of_once_and_the_show_plays_on(run, write_show, plugin):
    status, _, err = run("play", write_show("effect: glow, until: 1s, duration: 2s"), "--plugin", plugin)
    _, failure, end = err.splitlines()
    assert (status, end) == (0, "Ended at 2 s; lights off")
    assert failure.startswith("error: mine.py:8:1: effect 'glow' raised")


def test_a_missing_node_is_status_1_and_is_never_simulated_instead(run, tmp_path):
    run("new")
    show = Path("show.yaml")
    show.write_text(show.read_text().replace("/dev/i2c-1", str(tmp_path / "i2c-9")))
    status, _, err = run("play", show)
    assert status == 1
    assert "i2c-9" in err
    assert "Playing" not in err


def test_the_demo_plays_to_its_end(run):
    status, _, err = run("play", "--sim", DEMO)
    assert status == 0
    assert err.endswith("Ended at 15 s; lights off\n")
