"""A state file that was written in format 1 restores what it always has."""

import json
import shutil
from pathlib import Path

import numpy as np
from pytest import approx

import luxcue
from luxcue.service.saved_state import SavedState
from tests.support.simulation import simulate

HERE = Path(__file__).parent
STATE = HERE / "state-1/house.json"


def test_it_restores_everything_and_fires_nothing_again(tmp_path):
    show, path = luxcue.load(HERE / "format-1/house.yaml"), shutil.copy(STATE, tmp_path)
    with simulate(show, state=path, date="2019-03-15 21:59:59") as simulation:
        assert simulation.player.blackout
        simulation.player.blackout = False
        assert simulation.at(0.5) == approx(0.8 * np.array([0, 0.5, 0.2, 0.5, 0.25, 0, 0.75, 0]))
        assert simulation.at(2) == approx(0.8 * np.array([0, 0.5, 0.2, 0.5, 0.25, 0, 0, 0.5]))
        assert simulation.at(90 * 60 + 2) == approx(0.25 * np.array([0, 0.5, 0.2, 0, 0.25, 0, 0, 0.5]))


def test_every_key_is_in_a_frozen_file():
    schema = SavedState.model_json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part["properties"]}
    assert [key for key in keys if json.dumps(key) not in STATE.read_text()] == []
