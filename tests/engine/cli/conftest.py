from typing import NamedTuple

import pytest

from luxcue.cli import main
from luxcue.effects import registry
from luxcue.output.runner import ManualRunner

RIG = """\
rig:
  devices:
    d: {type: virtual, channels: 2}
  fixtures:
    lamp: {device: d, gamma: 1}
"""
PLUGIN = '''\
import numpy as np
import luxcue

@luxcue.effect
def glow(t, pixels, *, amount: luxcue.Level = 0.25, until: luxcue.Time = 90):
    """Glows [bold]steadily."""
    if t > until:
        raise RuntimeError("burnt out")
    return np.full(3, amount)
'''


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder and on the injected clock."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "120")
    monkeypatch.setattr(registry, "_from_users", {})
    monkeypatch.setattr("luxcue.engine.ThreadRunner", ManualRunner)
    return lambda *words: Result(main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def write_show(tmp_path):
    """Writes show.yaml, whose one clip is on line 7. By default its lamp gives t / 2 for 2 s, at 10 fps."""

    def write(clip="effect: fade, duration: 2s", more=""):
        (tmp_path / "show.yaml").write_text(f"{RIG}timeline:\n  - {{target: lamp, {clip}}}\nfps: 10\n{more}")
        return "show.yaml"

    return write


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    return "mine.py"
