"""shows/diorama.yaml, for two passes of four minutes. Its recording presses the storm's button at 40 s and 50 s."""

import numpy as np
import pytest
from pytest import approx

from tests.support.projects import on_chips, recorded, rendered

NAME, GAMMA, PASS = "diorama", 2.2, 24_000
HOUSES, CHAPEL, TAVERN, WELDER, SKY = slice(0, 8), 8, 9, 10, 12


@pytest.fixture(scope="module")
def light():
    return rendered(NAME, recorded(NAME), 480)


@pytest.fixture(scope="module")
def values(light):
    return light ** (1 / GAMMA)


def stretches(is_on):
    """The seconds of each whole stretch that is on, and of each that is off."""
    edges = np.flatnonzero(np.diff(is_on)) + 1
    lengths = np.diff(edges) / 100
    return lengths[is_on[edges[:-1]]], lengths[~is_on[edges[:-1]]]


def test_the_houses_switch_within_their_times_also_across_the_loop(values):
    for house in values[:, HOUSES].T:
        lit, dark = stretches(house > 0.5)
        assert 20 <= lit.min() <= lit.max() <= 90
        assert 10 <= dark.min() <= dark.max() <= 60


def test_no_two_houses_and_no_two_passes_are_alike(values):
    passes = (values[:, HOUSES] > 0.5).T.reshape(16, PASS)
    agreement = (passes[:, None] == passes).mean(axis=2)
    assert agreement[~np.eye(16, dtype=bool)].max() < 0.95


def test_nothing_jumps_at_the_loop(values):
    steps = np.abs(np.diff(values, axis=0))
    assert steps[:, HOUSES].max() < 0.01 / 0.3 + 1e-3
    assert steps[PASS - 1, [CHAPEL, TAVERN]].max() < 0.05
    assert steps[PASS - 1, SKY] == 0


def test_the_candles_flicker_and_differ(values):
    chapel, tavern = values[:, CHAPEL], values[:, TAVERN]
    assert min(chapel.std(), tavern.std()) > 0.02
    assert min(chapel.min(), tavern.min()) >= 0.4
    assert abs(np.corrcoef(chapel, tavern)[0, 1]) < 0.2


def test_the_welder_works_in_bursts_of_flashes(values):
    flashes = np.flatnonzero(np.diff(values[:, WELDER]) > 0.2) / 100
    bursts = np.split(flashes, np.flatnonzero(np.diff(flashes) > 1) + 1)[1:-1]
    gaps = np.diff([burst[0] for burst in bursts])
    assert 5 <= gaps.min() <= gaps.max() <= 15
    assert all(len(burst) > 10 and burst[-1] - burst[0] <= 3 for burst in bursts)


def test_the_sky_has_a_day_and_a_night(values):
    assert values[PASS:][[0, 1500, 6000, 13500, 20000], SKY] == approx([0.1, 0.55, 1, 0.55, 0.1], abs=1e-3)


def test_the_storm_darkens_the_day_and_flashes_until_20_seconds_after_the_last_press(values):
    storm = values[4100:7000, SKY]
    assert np.median(storm) == 0
    assert np.count_nonzero(np.diff(storm) > 0.2) > 29 / 5
    assert values[7400:12000, SKY] == approx(1)


def test_the_chips_give_that_light(light):
    assert np.abs(on_chips(NAME, recorded(NAME), 50) - light[:5000]).max() < 1 / 255
