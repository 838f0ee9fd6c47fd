import os
import subprocess
import sys
from importlib.metadata import version

import pytest

from luxcue import DeviceError

LUXCUE = [sys.executable, "-m", "luxcue"]


def test_version_is_the_distributions(run):
    assert run("--version") == (0, f"luxcue {version('luxcue')}\n", "")


def test_with_no_command_the_help_lists_them(run):
    status, out, _ = run()
    assert status == 0
    assert all(command in out for command in ("new", "check", "play", "render", "effects"))


@pytest.mark.parametrize(
    "words", [["dance"], ["play"], ["play", "x", "--on-exit", "dim"], ["check", "--\x1b[2J"], ["render", "x"]]
)
def test_wrong_usage_is_status_2_and_points_to_the_help(run, words):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert err.endswith("--help`.\n")
    assert "\x1b" not in err


def test_a_failure_of_several_devices_keeps_a_line_for_each(run, monkeypatch):
    def fail(*_):
        raise DeviceError("left is silent\nright is silent")

    monkeypatch.setattr("luxcue.cli.options.read_show_file", fail)
    assert run("play", "show.yaml") == (1, "", "left is silent\nright is silent\n")


def test_an_unexpected_exception_is_one_line(run, monkeypatch):
    monkeypatch.setattr("luxcue.cli.check.load_show", lambda _: 1 / 0)
    status, _, err = run("check", "show.yaml")
    assert status == 1
    assert err.count("\n") == 1
    assert "ZeroDivisionError" in err


@pytest.mark.parametrize("words", [["--debug", "check", "none.yaml"], ["check", "none.yaml", "--debug"]])
def test_debug_adds_a_traceback_wherever_it_stands(run, words):
    status, _, err = run(*words)
    assert status == 2
    assert err.startswith("Traceback")


@pytest.mark.parametrize("words", [["effects"], ["check", "show.yaml"]])
def test_a_closed_pipe_is_quiet(tmp_path, write_show, words):
    write_show()
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*LUXCUE, *words], cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def test_playing_without_a_terminal_does_not_wait_for_rich_to_load(tmp_path, write_show):
    code = "import sys, luxcue.cli; print(luxcue.cli.main(), 'rich.console' in sys.modules)"
    words = ["play", "--sim", write_show(), "--duration", "1ms"]
    done = subprocess.run([sys.executable, "-c", code, *words], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "0 False\n"
