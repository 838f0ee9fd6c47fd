"""`play` without Typer. Typer is the reference: both must read a line alike."""

import os
from functools import wraps
from pathlib import Path

import pytest
import typer

from luxcue.cli import play as play_module
from luxcue.cli.app import make_app, run_app
from luxcue.cli.plain_line import read_plain_line
from luxcue.cli.play import play
from luxcue.cli.running import call_with_found_paths

OPTIONS = [
    each for each in typer.main.get_command(make_app()).commands["play"].params if each.opts[0][0] == "-"
]


@pytest.fixture
def calls(monkeypatch, tmp_path):
    """The arguments of each call of `play`, with its defaults filled in."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hold").touch()
    names = [name for name in play.__annotations__ if name not in ("files", "return")]
    defaults, made = dict(zip(names, play.__defaults__, strict=True)), []
    monkeypatch.setattr(play_module, "play", wraps(play)(lambda **given: made.append(defaults | given)))
    return made


def assert_read_alike(calls, *words):
    call_with_found_paths(play_module.play, read_plain_line(play, words))
    run_app(make_app(["play"]), ["play", *words])
    plain, by_typer = calls[-2:]
    assert repr(sorted(plain.items())) == repr(sorted(by_typer.items()))


@pytest.mark.parametrize("option", OPTIONS, ids=lambda option: option.opts[0])
def test_every_option_is_read_as_typer_reads_it(calls, option):
    [name] = option.opts
    if option.is_flag:
        assert_read_alike(calls, name, "a.yaml", name)
    else:
        assert_read_alike(calls, "a.yaml", name, "hold")
        assert_read_alike(calls, f"{name}=hold", "a.yaml", name, "hold", "~/b=c.yaml")


def test_the_last_value_counts_and_a_list_keeps_its_order(calls):
    assert_read_alike(calls, "b", "--from", "1", "--midi", "y", "a", "--from=8 bars", "--midi=x=1")
    assert [calls[0][key] for key in ("files", "from_", "midi")] == [
        [Path("b"), Path("a")],
        "8 bars",
        ["y", "x=1"],
    ]


@pytest.mark.parametrize(
    "line",
    [
        "",
        "--sim",
        "a -h",
        "a --help",
        "a --smi",
        "a --sim=yes",
        "a --from",
        "a --from=",
        "a --from --sim",
        "a --on-exit never",
        "a --plugin absent.py",
        "a -- -b",
        "-",
        os.fsdecode(b"\xff.yaml"),
    ],
    ids=ascii,
)
def test_help_mistakes_and_unusual_lines_are_left_to_typer(line):
    assert read_plain_line(play, line.split()) is None
