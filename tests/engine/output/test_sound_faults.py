"""A sound device that is missing or lost, and a file that is damaged."""

import logging

import numpy as np
import pytest
from pytest import approx

from tests.support.live_shows import live_show, solid
from tests.support.sound import RATE, SimulatedCard, position_song, simulate_sound, tone, write_sound


@pytest.fixture
def show(tmp_path):
    return live_show(audio=position_song(tmp_path / "song.wav", 30), timeline=solid(0.5))


def logged(caplog):
    return [record.getMessage() for record in caplog.records]


def test_a_missing_device_is_logged_once_and_the_sound_joins_in_step(show, caplog):
    caplog.set_level(logging.INFO)
    card = SimulatedCard()
    card.unplug()
    with simulate_sound(show, card) as simulation:
        simulation.play(9)
        assert simulation.player.light() == approx([0.5] * 4)
        assert simulation.player.faults == {"sound device": "there is no sound device; connect one"}
        assert (len(card.opened), card.probed_at) == (1, approx([2, 4, 6, 8]))
        card.is_present = True
        simulation.play(2)
        assert simulation.player.faults == {}
        assert simulation.player.time == approx(11)
        assert simulation.lag() == approx(0, abs=1 / RATE)
    assert logged(caplog) == [
        "there is no sound device; connect one; the lights play on",
        "the sound device works again",
    ]


def test_a_device_that_stays_away_is_looked_for_twice_a_minute(tmp_path):
    card = SimulatedCard()
    card.unplug()
    with simulate_sound(
        live_show(audio=position_song(tmp_path / "a.wav", 1), duration=900), card
    ) as simulation:
        simulation.play(600)
    assert np.diff(card.probed_at[-5:]) == approx(30)


def test_a_device_that_is_unplugged_comes_back_in_step_after_a_seek(show, caplog):
    card = SimulatedCard()
    with simulate_sound(show, card) as simulation:
        simulation.play(2)
        card.unplug()
        simulation.play(1.2)
        assert "takes no sound" in simulation.player.faults["sound device"]
        simulation.player.seek(10)
        simulation.play(5)
        card.is_present = True
        simulation.play(3)
        assert simulation.player.time == approx(18)
        assert simulation.lag() == approx(0, abs=1 / RATE)
        assert simulation.player.faults == {}
    assert len(logged(caplog)) == 1


def test_a_device_that_is_slow_to_start_delays_the_show_and_loses_no_sound(show):
    card = SimulatedCard(start_s=1.5)
    with simulate_sound(show, card) as simulation:
        simulation.play(1)
        assert card.position_at(simulation.epoch + 0.001) == approx(0.001, abs=1 / RATE)


def test_a_device_that_never_starts_delays_the_show_by_three_seconds_and_is_logged_once(show, caplog):
    with simulate_sound(show, SimulatedCard(start_s=1000)) as simulation:
        assert simulation.epoch == approx(3, abs=0.05)
        assert "takes no sound" in simulation.player.faults["sound device"]
        simulation.play(20)
    assert len(logged(caplog)) == 1


def test_a_reload_that_removes_the_song_ends_the_fault(show):
    card = SimulatedCard()
    card.unplug()
    with simulate_sound(show, card) as simulation:
        simulation.player.load(live_show(timeline=solid()))
        simulation.play(0.1)
        assert simulation.player.faults == {}


def test_mute_opens_no_device(show):
    card = SimulatedCard()
    with simulate_sound(show, card, mute=True) as simulation:
        simulation.play(1)
        assert (simulation.player.time, card.opened) == (1, [])


def test_a_device_with_one_channel_gets_the_mean_of_the_two(tmp_path):
    file, card = write_sound(tmp_path / "a.wav", np.full((RATE, 2), [0.2, 0.6])), SimulatedCard(channels=1)
    with simulate_sound(live_show(audio=file), card) as simulation:
        simulation.play(0.5)
        assert card.heard(simulation.epoch)[1] == approx(0.4)


def test_a_damaged_part_of_the_file_is_silent_and_the_rest_plays(tmp_path, caplog):
    file = write_sound(
        tmp_path / "a.flac", np.random.default_rng(0).uniform(-0.5, 0.5, 8 * RATE) + tone(50, 8, 0.1)
    )
    data = bytearray(file.read_bytes())
    data[len(data) // 2 : len(data) * 5 // 8] = bytes(len(data) * 5 // 8 - len(data) // 2)
    file.write_bytes(data)
    card = SimulatedCard()
    with simulate_sound(live_show(audio=file, loop=True), card) as simulation:
        simulation.at(4.2)
        assert "a.flac is damaged" in simulation.player.faults["sound file"]
        simulation.at(7)
        assert simulation.player.faults == {}
        simulation.at(15)
        levels = [
            np.abs(card.heard(simulation.epoch + at, simulation.epoch + at + 0.2)[1]).max()
            for at in (2, 4.4, 6)
        ]
    assert levels == approx([0.6, 0, 0.6], abs=0.05)
    assert len(logged(caplog)) == 1
