"""Plays a sample show with recorded actions."""

import numpy as np

import luxcue
from luxcue.inputs.recording import read_recording
from tests.support.samples import ROOT
from tests.support.simulation import simulate


def sample(name):
    return luxcue.load(ROOT / f"shows/{name}.yaml")


def recorded(name):
    return read_recording(ROOT / f"shows/recordings/{name}.jsonl", sample(name)._model)


def rendered(name, actions, seconds, date=None):
    """A row of light for each frame."""
    return np.array(list(sample(name).frames(actions=actions, duration=seconds, date=date)))


def on_chips(name, actions, seconds, date=None):
    """The same from the simulated chips of an I2C bus, which must see no hazard."""
    with simulate(sample(name), actions=actions, date=date) as simulation:
        light = simulation.record(0, seconds)[1]
        assert simulation.wire().hazards == []
    return light
