"""`luxcue send` and `luxcue status`"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import luxcue
from luxcue import Action
from luxcue.inputs.control.words import action_from_words
from luxcue.output.runner import ManualRunner
from tests.support.live_shows import live_show, solid


@pytest.fixture(autouse=True)
def runtime(monkeypatch):
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.setenv("XDG_RUNTIME_DIR", folder)
        monkeypatch.setattr("luxcue.cli.control_client.SERVICE_SOCKET", f"{folder}/service.sock")
        yield Path(folder)


def playing(control=True):
    show = live_show(
        title="Hall\x1b[2J",
        cues={"error": solid()},
        cuelists={"main": ["error"]},
        variables={"battery": {"level": 1}, "message": {"text": ""}},
    )
    return luxcue.Player(show, sim=True, control=control, _runner=ManualRunner())


@pytest.mark.parametrize(
    ("words", "action"),
    [
        ("start error", Action("start", cue="error")),
        ("Go-To 2.5 main", Action("go_to", step="2.5", cuelist="main")),
        ("start FADE=2s error 50%", Action("start", cue="error", level="50%", fade="2s")),
        ("assign message a=b", Action("assign", variable="message", value="a=b")),
        ("assign message value=fade=1", Action("assign", variable="message", value="fade=1")),
        ("assign message [1]", Action("assign", variable="message", value="[1]")),
        ("gpio 17 1", Action("gpio", line="17", on=True)),
        ("set_pixels bar [1,0,0]", Action("set_pixels", target="bar", values=[1, 0, 0])),
        ("set_pixels bar null", Action("set_pixels", target="bar", values=None)),
    ],
)
def test_the_words_of_an_action(words, action):
    name, *rest = words.split()
    assert action_from_words(name, rest) == action


def test_send_does_the_action_and_says_nothing(run):
    with playing() as player:
        for words in (
            ["start", "error"],
            ["adjust", "master", "-10%"],
            ["assign", "--", "message", "--json"],
        ):
            assert run("send", *words) == (0, "", "")
        assert run("send", "--debug", "go") == (0, "", "")
        assert (player.cues, player.master, player.variables["message"]) == (("error",), 0.9, "--json")
        assert player.steps == {"main": 1}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("start eror", "start.cue: no cue is named 'eror'; did you mean 'error'?"),
        ("strat error", "unknown action 'strat'; did you mean 'start'?"),
        ("error", "'error' is a cue, not an action; write `start`"),
        ("battery 40%", "'battery' is a variable, not an action; write `assign`"),
        ("start error fdae=1s", "start.fdae: unknown key 'fdae'; did you mean 'fade'?"),
        ("start error at=1", "an action is done when it arrives"),
        ("start error fade=1 fade=2", "`fade` is given twice"),
        ("assign battery 140%", "assign.value: "),
        ("start", "start.cue: "),
        ("tap now", "'now' is an argument too many; tap takes none"),
        ("", "Missing argument"),
        ("tap --loud", "No such option"),
    ],
)
def test_a_wrong_action_exits_with_2_and_the_usual_message(run, words, message):
    with playing():
        result = run("send", *words.split())
    assert (result.status, result.out, result.err[: len(message)]) == (2, "", message)


def test_status_tells_how_the_player_stands(run):
    with playing() as player:
        player.start("error")
        player.go()
        player.blackout = True
        player.assign("message", "one\ntwo")
        player.do(Action("master", target="bar", level=0.5))
        assert run("status").out.splitlines() == [
            r"Hall\x1b[2J is playing on simulated chips at 0 s",
            "master: 100%, bar 50%; blackout",
            "cues: error",
            "list main: step 1",
            "$battery: 1",
            r"$message: one\ntwo",
        ]
        assert json.loads(run("status", "--json").out) == player._status()


def test_with_no_player_it_says_how_to_start_one(run):
    for words, option in [([], "--control"), (["--socket=x"], "--socket x")]:
        result = run("status", *words)
        assert (result.status, result.err.partition("; ")[2]) == (
            1,
            f"start one with `luxcue play SHOW {option}`\n",
        )


def test_the_users_own_player_comes_before_the_service(run, runtime):
    with playing(runtime / "service.sock") as service:
        run("send", "master", "50%")
        with playing() as own:
            run("send", "master", "25%")
            assert (service.master, own.master) == (0.5, 0.25)


def test_without_a_runtime_folder_a_private_one_is_made_and_another_users_is_refused(
    run, runtime, monkeypatch
):
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(runtime / "missing"))
    monkeypatch.setenv("TMPDIR", str(runtime))
    folder = runtime / f"luxcue-{os.getuid()}"
    with playing():
        assert (folder.stat().st_mode & 0o777, run("send", "tap").status) == (0o700, 0)
        folder.rename(runtime / "luxcue-12345")
        monkeypatch.setattr(os, "getuid", lambda: 12345)
        assert "no player is listening" in run("send", "tap").err
        with pytest.raises(luxcue.Error, match="is not a folder of this user's"), playing():
            pass


@pytest.mark.parametrize("words", ["send start error", "send start eror", "status"])
def test_they_import_neither_numpy_nor_pydantic(runtime, words):
    code = "import sys; from luxcue.cli import main; main(); print(*sys.modules)"
    with playing() as player:
        output = subprocess.check_output([sys.executable, "-c", code, *words.split()], text=True)
        assert bool(player.cues) == (words == "send start error")
    modules = set(output.splitlines()[-1].split())
    assert "luxcue.cli.control_client" in modules
    assert modules.isdisjoint(["numpy", "pydantic", "typer"])
