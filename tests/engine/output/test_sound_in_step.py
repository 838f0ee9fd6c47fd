"""What a simulated sound card plays, against where the light is."""

from queue import SimpleQueue
from threading import current_thread

import numpy as np
import pytest
from pytest import approx

import luxcue
from luxcue import Action
from luxcue.cli import main
from tests.support.live_shows import live_show, solid
from tests.support.shows import RIG
from tests.support.simulation import i2c_rig
from tests.support.sound import RATE, SimulatedCard, position_song, simulate_sound

SAMPLE_S = 1 / RATE


@pytest.fixture(scope="module")
def song(tmp_path_factory):
    return position_song(tmp_path_factory.mktemp("sound") / "song.wav", 20)


def first_sound(card, since=-np.inf):
    """When the first sample after a silence reaches the DAC, and its position in the song."""
    moments, samples = card.heard(since)
    is_heard = samples[:, 1] > 0
    index = np.flatnonzero(is_heard[1:] & ~is_heard[:-1])[0] + 1
    return moments[index], card.position_at(moments[index])


def frame_times(simulation):
    """A list that gathers the times at which the chips are written to."""
    times = []
    simulation.wire().observer = lambda transaction: (
        transaction.messages[-1].read or times.append(simulation.runner.now())
    )
    return times


@pytest.mark.parametrize("start", [0, 7.25])
@pytest.mark.parametrize("offset", [0, 0.3, -0.3])
def test_the_song_starts_whole_and_the_light_is_later_by_the_offset(song, start, offset):
    card = SimulatedCard()
    with simulate_sound(live_show(audio={"file": song, "offset": offset}), card, from_=start) as simulation:
        simulation.play(2)
        moment, position = first_sound(card)
        assert position == approx(start, abs=2 * SAMPLE_S)  # a fade starts with a sample of 0
        assert simulation.epoch - moment == approx(offset, abs=2 * SAMPLE_S)
        assert simulation.lag() == approx(offset, abs=SAMPLE_S)


def test_the_light_waits_no_longer_than_it_must(song):
    with simulate_sound(live_show(audio=song), SimulatedCard(delay=0.06)) as simulation:
        assert 0.06 < simulation.epoch - simulation.runner.now() < 0.13


@pytest.mark.parametrize("offset", [0, 0.2])
def test_after_a_seek_the_first_frame_reaches_the_chips_with_the_first_sample(song, offset):
    show = luxcue.Show(i2c_rig(("tlc59116", 0x60)), audio={"file": song, "offset": offset})
    show.add("solid", target="f0", at=10, duration=0.5)
    card = SimulatedCard()
    with simulate_sound(show, card) as simulation:
        simulation.play(1.2345)
        frames = frame_times(simulation)
        simulation.player.seek(10)
        assert simulation.player.time == 10
        simulation.play(1.5)
        on, off = frames
        assert card.position_at(on - offset + 0.006) == approx(10.006, abs=SAMPLE_S)
        assert card.position_at(on - offset - 0.001) < 2
        assert off - on == approx(0.5, abs=1e-6)


def test_a_pause_silences_the_song_and_it_resumes_from_where_the_light_stopped(song):
    card = SimulatedCard()
    with simulate_sound(live_show(audio=song, duration=20), card) as simulation:
        simulation.play(3)
        simulation.player.paused, paused_at = True, simulation.runner.now()
        position = simulation.player.time
        simulation.runner.play_sound(2)
        assert not card.heard(paused_at + 0.1)[1].any()
        simulation.player.paused = False
        simulation.play(1)
        assert first_sound(card, paused_at)[1] == approx(position, abs=2 * SAMPLE_S)
        assert simulation.lag() == approx(0, abs=SAMPLE_S)


def test_a_show_that_starts_paused_is_silent_and_then_plays_its_first_sample(song):
    card = SimulatedCard()
    with simulate_sound(live_show(audio=song), card, actions=[Action("pause", on=True)]) as simulation:
        simulation.runner.play_sound(1)
        assert not card.heard()[1].any()
        simulation.player.paused = False
        simulation.play(1)
        assert first_sound(card)[1] == 0


def test_a_trigger_that_rewinds_the_show_also_waits_for_the_song(song):
    show = live_show(audio=song, triggers=[{"time": "12:00", "do": {"action": "seek", "time": 0}}])
    card = SimulatedCard()
    with simulate_sound(show, card, from_=19, date="2026-06-21 11:59:57") as simulation:
        simulation.play(5)
        assert first_sound(card, simulation.epoch + 2)[1] == 0
        assert simulation.lag() == approx(0, abs=SAMPLE_S)


def test_a_seek_to_where_the_song_has_ended_does_not_wait(song):
    with simulate_sound(live_show(audio=song, duration=60), SimulatedCard()) as simulation:
        simulation.play(1)
        simulation.player.seek(30)
        simulation.play(1)
        assert simulation.player.time == approx(31)


@pytest.mark.parametrize("ppm", [100, -100])
def test_an_hour_on_a_card_that_is_100_ppm_out_ends_within_5_ms(song, ppm):
    card = SimulatedCard(ppm=ppm, period_s=0.1, jitter=0.0005, kept_s=1)
    with simulate_sound(live_show(audio=song, loop=True), card) as simulation:
        lags = []
        simulation.play(5)  # so that no reading falls on the seam of the loop
        for _ in range(60):
            simulation.play(60)
            lags.append(simulation.lag())
        assert np.abs(lags).max() < 0.005
        played = simulation.runner.now() - simulation.epoch
        assert simulation.player.time == approx(played * (1 + ppm / 1e6), abs=0.005)


def test_the_light_is_slewed_in_small_steps_and_the_samples_are_the_files_own(song):
    card = SimulatedCard()
    with simulate_sound(live_show(audio=song), card) as simulation:
        simulation.play(1)
        card.delay += 0.03
        gains = []
        for _ in range(80):
            before = simulation.player.time
            simulation.play(0.05)
            gains.append(simulation.player.time - before - 0.05)
        assert min(gains) == approx(-0.002)
        assert max(gains) < 1e-9
        assert simulation.lag() == approx(0, abs=0.0012)
    left = np.concatenate([samples for _, samples in card.played])[:, 0]
    start = np.flatnonzero(left)[0] - 1
    assert np.array_equal(left[start:][: 4 * RATE], (np.arange(4 * RATE) / RATE / 100).astype(np.float32))


def test_a_chip_keeps_its_pulse_while_the_light_is_slewed(song):
    show = luxcue.Show(i2c_rig(("tca6507", 0x45, {"oscillator": "32kHz"})), audio=song, duration="forever")
    show.add("pulse", target="f0[0]", rise="512ms", hold="256ms", fall="512ms", rest="1024ms")
    with simulate_sound(show, SimulatedCard(ppm=1000)) as simulation:
        simulation.play(3)
        writes = simulation.listen()
        simulation.play(12)
        assert simulation.player.time - (simulation.runner.now() - simulation.epoch) > 0.012
        assert writes == []


def test_after_the_card_runs_dry_the_sound_jumps_to_the_light(song):
    card = SimulatedCard()
    with simulate_sound(live_show(audio=song), card) as simulation:
        simulation.play(2)
        card.due += 0.3
        simulation.play(1.5)
        assert simulation.player.time == approx(simulation.runner.now() - simulation.epoch, abs=1e-9)
        assert simulation.lag() == approx(0, abs=SAMPLE_S)


def test_single_late_readings_move_nothing(song):
    card = SimulatedCard(period_s=0.1)
    with simulate_sound(live_show(audio=song), card) as simulation:
        for _ in range(10):
            simulation.play(0.9)
            card.delay += 0.04
            simulation.play(0.1)
            card.delay -= 0.04
        assert simulation.player.time == approx(simulation.runner.now() - simulation.epoch, abs=1e-9)


@pytest.mark.parametrize("speed", [0.25, 0.5, 1.01, 2, 4])
def test_at_another_speed_the_song_stays_with_the_light(song, speed):
    with simulate_sound(live_show(audio=song), SimulatedCard()) as simulation:
        simulation.play(1)
        simulation.player.speed = speed
        simulation.play(1)
        assert simulation.lag() == approx(0, abs=0.01)
        simulation.play(3)
        assert simulation.lag() == approx(0, abs=0.01)


@pytest.mark.parametrize("speed", [0.2, 4.5])
def test_at_an_extreme_speed_it_is_silent(song, speed):
    card = SimulatedCard()
    with simulate_sound(live_show(audio=song), card) as simulation:
        simulation.player.speed = speed
        simulation.play(1)
        assert not card.heard()[1].any()


def test_the_tempo_does_not_move_the_song(song):
    with simulate_sound(live_show(audio=song), SimulatedCard()) as simulation:
        simulation.player.tempo = 180
        simulation.play(2)
        position = simulation.runner.card.position_at(simulation.runner.now())
        assert position == approx(simulation.runner.now() - simulation.epoch, abs=SAMPLE_S)


def test_under_time_code_the_light_does_not_wait_and_the_sound_joins_it(song):
    with simulate_sound(live_show(audio=song, timeline=solid()), SimulatedCard()) as simulation:
        simulation.play(1)
        simulation.player.seek(10)
        simulation.player.do(Action("sync_time", time=10, rate=1))
        simulation.play(0.5)
        assert simulation.player.time == approx(10.5)
        assert simulation.lag() == approx(0, abs=SAMPLE_S)
        simulation.player.do(Action("sync_time", rate=0))
        simulation.runner.play_sound(0.2)
        assert simulation.runner.card.position_at(simulation.runner.now()) is None


def test_time_code_whose_rate_wobbles_gives_a_steady_pitch_and_no_jump(song):
    card = SimulatedCard()
    with simulate_sound(live_show(audio=song), card) as simulation:
        for step in range(60):  # a sender that is 0.1% slow, read with errors of 1%
            simulation.player.do(Action("sync_time", rate=0.999 + 0.01 * (-1) ** step))
            simulation.play(0.25)
        assert simulation.lag() == approx(0, abs=0.01)
        speeds = np.diff([card.position_at(simulation.epoch + step / 20) for step in range(180, 280)]) * 20
        assert np.std(speeds) < 0.003
        assert speeds == approx(0.999, abs=0.007)


def test_among_other_boards_the_sound_follows_the_light(song):
    with simulate_sound(live_show(audio=song), SimulatedCard(ppm=1000), follows_others=True) as simulation:
        simulation.play(1)
        assert first_sound(simulation.runner.card)[1] == 0
        simulation.player.seek(2)
        simulation.play(15)
        assert simulation.player.time == approx(17, abs=1e-9)
        assert simulation.lag() == approx(0, abs=0.005)


@pytest.mark.parametrize(("edit", "lag"), [({}, 0), ({"volume": 0.5}, 0), ({"offset": 0.1}, 0.1)])
def test_a_reload_does_not_hold_the_light_or_stop_the_song(song, edit, lag):
    card = SimulatedCard()
    with simulate_sound(live_show(audio=song), card) as simulation:
        simulation.play(2)
        simulation.player.load(live_show(audio={"file": song, **edit}, timeline=solid()))
        simulation.play(0.2)
        assert simulation.player.time == approx(simulation.runner.now() - simulation.epoch, abs=1e-9)
        assert simulation.lag() == approx(lag, abs=SAMPLE_S)
        right = card.heard(simulation.epoch + 1)[1][:, 1]
        assert (right.min(), right[-1]) == approx([0.5 * edit.get("volume", 1)] * 2)
    assert len(card.opened) == 1


def test_a_start_between_two_frames_is_shown_at_once(song):
    show = luxcue.Show(i2c_rig(("tlc59116", 0x60)), audio=song, fps=10, timeline=solid(target="f0"))
    with simulate_sound(show, SimulatedCard(), from_=1.01) as simulation:
        assert simulation.at(0.01)[0] == 1


def test_the_schedule_does_not_grow(song):
    with simulate_sound(live_show(audio=song, loop=True), SimulatedCard()) as simulation:
        for _ in range(40):
            simulation.player.seek(0)
            simulation.play(1)
        assert len(simulation.runner.feeder.schedule.spans) < 12


def test_with_mqtt_the_sound_device_does_not_lead(song, tmp_path, monkeypatch):
    options = []

    def open_nothing(engine, *_):
        options.append(engine.options.follows_others)
        raise luxcue.Error("stop here")

    monkeypatch.setattr("luxcue.engine.Engine.open", open_nothing)
    (path := tmp_path / "show.yaml").write_text(f"{RIG}audio: {song}")
    for mqtt in (None, "mqtt://127.0.0.1"):
        main(["play", str(path), *(["--mqtt", mqtt] if mqtt else [])])
        with pytest.raises(luxcue.Error, match="stop here"), luxcue.Player(luxcue.load(path), mqtt=mqtt):
            pass
    assert options == [False, False, True, True]


def test_the_frame_thread_does_a_call_under_the_frame_lock():
    threads = SimpleQueue()
    with luxcue.Player(live_show(duration="forever")) as player:
        engine = player._engine
        engine._runner.call_soon(
            lambda: threads.put((current_thread().name, engine.frame_lock._lock._is_owned()))
        )
        assert threads.get(timeout=20) == ("luxcue frames", True)
