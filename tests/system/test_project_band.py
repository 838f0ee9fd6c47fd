"""shows/band.yaml: a song with its lights, ripples from a drum pad, and a fader's colour on washes and keys."""

import colorsys
import runpy

import numpy as np
import pytest
import soundfile
from pytest import approx

from tests.support.midi_bench import midi_bench
from tests.support.projects import recorded, rendered, sample
from tests.support.samples import SONG
from tests.support.simulation import simulate
from tests.support.sound import RATE, SimulatedCard, simulate_sound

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
        bar, washes = values(bench.wait_until(2.025))
    assert bar[12] == approx(hue, abs=2e-3)
    assert washes == approx(np.outer([washes.max()] * 4, hue), abs=2e-3)
    assert washes.max() > 0.9


def test_the_song_is_the_one_that_its_script_makes():
    made = runpy.run_path(SONG.with_name("compose.py"))["song"]()
    assert np.std(soundfile.read(SONG)[0] - made) < 0.1 * np.std(made)


def test_the_washes_pulse_with_the_bass_on_every_beat():
    red = np.array([values(frame)[1][:, 0].min() for frame in rendered(NAME, [], 8)]).reshape(16, 50)
    assert red[:, 3].min() > 0.85
    assert 0.2 <= red[:, 45].min() <= red[:, 45].max() < 0.3


def test_in_the_chorus_a_white_light_steps_along_the_washes():
    blue = np.array([values(frame)[1][:, 2] for frame in rendered(NAME, [], 17)])
    assert not blue[:800].any()
    assert blue[810:1600:25] == approx(0.5 * np.tile(np.eye(4), (8, 1)), abs=2e-3)
    assert not blue[1600:].any()


def test_each_kick_is_heard_as_the_chips_light_the_washes_also_across_the_loop():
    card = SimulatedCard(ppm=100)
    with simulate_sound(sample(NAME), card, from_=14.4) as simulation:
        times, light = simulation.record(0, 3)
        simulation.play(0.1)
    moments, samples = card.heard()
    red = np.array([values(frame)[1][:, 0].min() for frame in light])
    kick = np.convolve(samples[:, 0], np.ones(RATE // 250) / (RATE // 250), "same") > 0.15
    for beat in 0.1 + np.arange(6) / 2:
        heard = moments[kick & (moments > simulation.epoch + beat - 0.08)][0] - simulation.epoch
        seen = times[(red > 0.6) & (times > beat - 0.08)][0]
        assert [heard, seen] == approx([beat, beat], abs=0.015)
