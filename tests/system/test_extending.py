"""The chip of docs/extending.md, installed as a package of its own."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from tests.support.compiled import WriteList, board_for_header
from tests.support.samples import ROOT

EXAMPLE = ROOT / "examples/luxcue-glow4"
SHOW = EXAMPLE / "show.yaml"


@pytest.fixture(scope="module")
def luxcue(tmp_path_factory):
    """Runs the command with the example installed."""
    folder = tmp_path_factory.mktemp("glow4")
    source, site = shutil.copytree(EXAMPLE, folder / "source"), folder / "site"  # a build litters its source
    install = ["install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", *install, source], check=True)
    environment = os.environ | {"PYTHONPATH": str(site)}
    return lambda *words: subprocess.run(
        [sys.executable, "-m", "luxcue", *words], env=environment, capture_output=True, text=True
    )


def test_it_plays_on_its_simulator(luxcue):
    played = luxcue("play", "--sim", SHOW)
    assert played.returncode == 0, played.stderr


def test_its_simulator_gives_the_light_of_the_show(luxcue, tmp_path):
    rendered = luxcue("render", "--chips", SHOW, "-o", tmp_path / "light.npy")
    assert rendered.returncode == 0, rendered.stderr
    assert np.load(tmp_path / "light.npy") == pytest.approx(0.8 * 0.6 * np.eye(4))


def test_its_keys_are_checked(luxcue, tmp_path):
    (show := tmp_path / "show.yaml").write_text(SHOW.read_text().replace("0x31", "0x34"))
    assert "use 0x30 to 0x33" in luxcue("check", show).stderr


def test_it_imports_only_what_is_public():
    source = "".join(path.read_text() for path in EXAMPLE.glob("*/*.py"))
    imported = set(re.findall(r"^(?:from|import) (luxcue(?!_glow4)\S*)", source, re.MULTILINE))
    assert imported == {"luxcue", "luxcue_backends.i2c"}


def test_the_docs_quote_it_as_it_is():
    assert (EXAMPLE / "luxcue_glow4/__init__.py").read_text() in (ROOT / "docs/extending.md").read_text(
        "utf-8"
    )


def test_it_is_compiled_to_c(luxcue, tmp_path):
    compiled = luxcue("render", SHOW, "-o", tmp_path / "show.h")
    assert compiled.returncode == 0, compiled.stderr
    with board_for_header(tmp_path, chips := WriteList()) as board:
        board.play("TIMELINE")
        board.poll()
    gain, lit = round(255 * 0.8), round(255 * 0.6)
    assert [data for _, _, data, _ in chips.writes] == [
        bytes([0, gain, 0, 0, 0, 0]),
        bytes([1, lit, 0, 0, 0]),
    ]
