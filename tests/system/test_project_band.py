"""shows/band.yaml: ripples from a drum pad, and a fader's colour on the washes and on a keyboard's pixels."""

import colorsys

import numpy as np
import pytest
from pytest import approx

from tests.support.midi_bench import midi_bench
from tests.support.projects import recorded, rendered, sample
from tests.support.simulation import simulate

NAME, GAMMA = "band", 2.2


def values(light):
    """Those of the bar, and those of the washes."""
    pixels = np.reshape(light, (-1, 3)) ** (1 / GAMMA)
    return pixels[:25], pixels[25:29]


def ripple(age, level):
    """The ring takes 800 ms for the 12 pixels from the middle to each end, and reaches 2.4 pixels to each side."""
    near = np.clip(1 - np.abs(np.abs(np.arange(25) - 12) - 15 * age) / 2.4, 0, 1)
    return level * near**2 * (3 - 2 * near) * (0 <= age < 1)


def test_each_recorded_hit_starts_a_ripple_as_bright_as_the_hit_while_earlier_ones_run_on():
    actions = recorded(NAME)
    light, hits = rendered(NAME, actions, 5), [each for each in actions if each.name == "start"]
    for frame in range(0, 500, 7):
        expected = sum(ripple(frame / 100 - hit.at, hit.arguments["level"]) for hit in hits)
        assert values(light[frame])[0][:, 0] == approx(np.minimum(expected, 1), abs=2e-3)


def test_the_chips_give_that_light():
    with simulate(sample(NAME), actions=recorded(NAME)) as simulation:
        light = [simulation.at(frame / 100).copy() for frame in range(0, 900, 37)]
    assert np.array(light) == approx(rendered(NAME, recorded(NAME), 9)[::37], abs=1e-4)


def test_the_pad_gives_the_hits_their_levels():
    with midi_bench(sample(NAME)) as bench:
        bench.send("99 24 7f", at=1)
        bench.send("99 26 40", at=1.4)
        assert values(bench.wait_until(1.605))[0][:, 0] == approx(
            ripple(0.6, 1) + ripple(0.2, 64 / 127), abs=2e-3
        )


@pytest.mark.parametrize("position", [0, 21, 42, 64, 100, 127])
def test_the_fader_takes_the_washes_and_a_held_key_round_the_hues(position):
    hue = np.array(colorsys.hsv_to_rgb(position / 127, 1, 1))
    with midi_bench(sample(NAME)) as bench:
        bench.send("90 3c 7f", f"b0 01 {position:02x}", at=1)
        bar, washes = values(bench.wait_until(2.005))
    assert bar[12] == approx(hue, abs=2e-3)
    assert washes == approx(np.outer([1, 0.65, 0.3, 0.65], hue), abs=2e-3)
