"""Shows that were written for format 1 give the light that they always have."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from luxcue.cli import main
from tests.support.samples import ROOT

FROZEN = Path(__file__).parent / "format-1"
SHOWS = sorted(path.stem for path in FROZEN.glob("*.csv"))


def read_light(path):
    header, *rows = path.read_text().splitlines()
    return header, np.loadtxt(rows, delimiter=",")


def assert_gives_its_light(name, folder, *options, within):
    header, expected = read_light(FROZEN / f"{name}.csv")
    if (recording := FROZEN / f"{name}.jsonl").exists():
        options += ("--replay", recording)
    duration = len(expected) * expected[1, 0] - 0.01
    words = ["render", FROZEN / f"{name}.yaml", "--duration", duration, "-o", folder / "light.csv", *options]
    assert main(list(map(str, words))) == 0
    channels, light = read_light(folder / "light.csv")
    assert channels == header
    np.testing.assert_allclose(light, expected, rtol=0, atol=within)


def keys_in(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
        yield from [schema["const"]] if "const" in schema else ()
    for part in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from keys_in(part)


@pytest.mark.parametrize("name", SHOWS)
def test_a_frozen_show_gives_its_light(name, tmp_path):
    assert_gives_its_light(name, tmp_path, within=1e-5)


def test_simulated_chips_give_it_to_within_an_8_bit_step(tmp_path):
    assert_gives_its_light("chips", tmp_path, "--chips", within=1 / 255)


def test_every_key_effect_and_type_is_in_a_frozen_show():
    used = set(re.findall(r"\w+", "".join(path.read_text() for path in FROZEN.glob("*.yaml"))))
    known = set(map(str, keys_in(json.loads((ROOT / "docs/show.schema.json").read_text()))))
    assert known - used == set(), "add a show that uses these"
