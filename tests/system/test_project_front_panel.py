"""The front panel, and the other sketches of the manual, on a simulated Uno with the real Wire library."""

import re

import numpy as np
import pytest

import luxcue
from luxcue.cli import main
from tests.support import uno
from tests.support.compiled import Chips, board_with
from tests.support.projects import sample
from tests.support.samples import ROOT
from tests.support.shows import load_text
from tests.support.uno import needs_uno

EXAMPLE = ROOT / "examples/front-panel"
SKETCH = (EXAMPLE / "front-panel.ino").read_text()
MANUAL = (ROOT / "docs/microcontrollers.md").read_text(encoding="utf-8")
LED, BAR = slice(0, 3), slice(7, 23)
CHARGING_PIN, ERROR_PIN = 2, 3
HALF_STEP = 0.5 / 256 + 1e-6


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.MULTILINE | re.DOTALL)


def chase(steps, tail):
    """By the formula of docs/effects.md, on 16 pixels with the default gamma."""
    behind = (np.array(steps)[:, None] - np.arange(16)) % 16
    return np.clip((1 + tail - behind) / (tail + 1), 0, 1) ** 2.2


@needs_uno
def test_the_sketch_plays_the_chase_and_then_the_state_that_its_pins_choose(tmp_path):
    show = luxcue.load(EXAMPLE / "show.yaml")
    show.export(tmp_path / "show.h")
    program, _, _ = uno.build(SKETCH, tmp_path)
    # It is charging from the start, and the chase still plays to its end.
    inputs = [(0, CHARGING_PIN, 0), (2, CHARGING_PIN, 1), (3, CHARGING_PIN, 0), (3.3, ERROR_PIN, 0)]
    parts = {
        "chase": 0.02 + 0.04 * np.arange(32),
        "charging": 1.286 + np.array([0.1, 0.3, 0.6]),
        "idle": 2 + np.array([0.256, 0.512, 0.768]),
        "charging again": [3.256],
        "error": 3.4 + 0.2 * np.arange(13),
    }
    light = uno.run(program, chips := Chips(show), np.concatenate(list(parts.values())), inputs)
    seen = dict(zip(parts, np.split(light, np.cumsum([len(each) for each in parts.values()])), strict=False))

    assert seen["chase"][:, LED].tolist() == [[0, 0, 1]] * 32
    assert seen["chase"][:, BAR] == pytest.approx(chase(range(32), tail=3), abs=HALF_STEP)
    for row, elapsed in zip([*seen["charging"], *seen["charging again"]], [0.1, 0.3, 0.6, 0.25], strict=True):
        assert row[LED].tolist() == [1, 1, 0]
        assert row[BAR] == pytest.approx(
            np.clip(16 * elapsed / 2 - np.arange(16), 0, 1) ** 2.2, abs=HALF_STEP
        )
    assert seen["idle"][:, 1] == pytest.approx([1 / 8, 2 / 8, 3 / 8], abs=0.01)  # the chip's rise of 2.048 s
    assert seen["error"][:, 0].tolist() == [1, 0] * 3 + [0] * 5 + [1, 0]
    assert not np.delete(seen["idle"], 1, axis=1).any()
    assert not seen["error"][:, 1:].any()
    assert [each for each in chips.transactions if 2.01 < each.start < 3] == []
    assert chips.wire.hazards == []


def test_the_manual_has_the_example_as_it_is(tmp_path, monkeypatch, capsys):
    assert blocks("cpp")[0] == SKETCH
    assert blocks("yaml")[0] in (EXAMPLE / "show.yaml").read_text()
    command, *printed = blocks("console")[0].splitlines()
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "examples/front-panel").mkdir(parents=True)
    (folder / "show.yaml").symlink_to(EXAMPLE / "show.yaml")
    assert main(command.split()[2:]) == 0
    assert "".join(capsys.readouterr()).splitlines() == printed


@needs_uno
def test_the_manuals_sketch_for_a_chain(tmp_path):
    show = load_text(tmp_path, blocks("yaml")[1])
    show.export(tmp_path / "show.h")
    program, _, _ = uno.build(blocks("cpp")[1], tmp_path)
    light = uno.run(program, Chips(show), 0.07 + 0.1 * np.arange(6))
    assert light == pytest.approx(chase(range(6), tail=2), abs=2e-5)


def test_the_marquee_gives_the_light_of_render_chips_in_each_pass(tmp_path):
    show = sample("marquee")
    show.export(tmp_path / "light.npy", chips=True, duration=24)
    with board_with(show, tmp_path) as board:
        board.play("TIMELINE")
        light = board.record(np.arange(2400) / 100)
        assert board.chips.wire.hazards == []
    assert np.abs(light - np.load(tmp_path / "light.npy")).max() < 1e-6


@needs_uno
def test_the_marquee_fits_an_uno(tmp_path):
    sample("marquee").export(tmp_path / "show.h")
    _, flash, ram = uno.build(re.sub(r"LUXCUE_CUE_\w+", "LUXCUE_OFF", SKETCH), tmp_path)
    assert 15_000 < flash <= uno.FLASH_BYTES
    assert ram < 300
