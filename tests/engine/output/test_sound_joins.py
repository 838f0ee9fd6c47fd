"""There is no gap and no click where the sound starts, stops, jumps, loops or changes its song."""

from contextlib import closing, contextmanager

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from luxcue import Action
from luxcue.engine import Engine, EngineOptions
from luxcue.service.playlist import Entry, Playlist
from tests.support.live_shows import live_show
from tests.support.shows import prepared
from tests.support.sound import (
    RATE,
    SimulatedCard,
    position_song,
    simulate_sound,
    sound_runner,
    tone,
    write_sound,
)

HERTZ = 50
LARGEST_STEP = 0.5 * 2 * np.pi * HERTZ / RATE + 1 / (0.005 * RATE)
"""The tone's own largest step, and that of a crossfade of 5 ms between its two extremes. A cut is up to 1."""


def left_from_first_sound(card):
    left = card.heard()[1][:, 0]
    return left[np.flatnonzero(left)[0] :]


def largest_step(card):
    return np.abs(np.diff(card.heard()[1][:, 0], append=0)).max()


def smooth_loop(seconds, rate=RATE):
    """It neither starts nor ends at zero, and it repeats with no step."""
    return np.roll(tone(HERTZ, seconds, rate=rate), -round(rate / HERTZ / 8)).astype(np.float32)


@contextmanager
def playlist_on(card, *shows, repeats=False, loading_s=0.02):
    """Gives the engine, its runner, and a function that plays to the end of a show and loads the next."""
    playlist = Playlist(lambda _: [Entry(show._model, "") for show in shows], repeats=repeats)
    playlist.entries = playlist.read()
    with sound_runner(card) as runner, closing(engine := Engine(EngineOptions(sim=True), runner)):
        engine.open(playlist.current.prepare())
        playlist.prepare_next(engine)

        def advance():
            engine.wait()
            runner.play_sound(loading_s)
            if playlist.advance(engine):
                playlist.prepare_next(engine)

        yield engine, runner, advance


def test_a_seamless_loop_is_played_sample_for_sample(tmp_path):
    samples, card = smooth_loop(0.74), SimulatedCard()
    with simulate_sound(
        live_show(audio=write_sound(tmp_path / "a.wav", samples), loop=True), card
    ) as simulation:
        simulation.play(4)
    assert np.array_equal(left_from_first_sound(card)[: 5 * len(samples)], np.tile(samples, 5))


def test_a_seamless_loop_at_another_sample_rate_is_the_same_tone(tmp_path):
    file, card = write_sound(tmp_path / "a.wav", smooth_loop(0.74, 11_000), 11_000), SimulatedCard()
    with simulate_sound(live_show(audio=file, loop=True), card) as simulation:
        simulation.play(4)
        moments, samples = card.heard(simulation.epoch + 0.1)
    assert samples[:, 0] == approx(
        0.5 * np.sin(2 * np.pi * (HERTZ * (moments - simulation.epoch) + 1 / 8)), abs=0.02
    )


@pytest.mark.parametrize(
    ("samples", "keys"),
    [
        (tone(HERTZ, 0.505), {"loop": True}),
        (tone(HERTZ, 0.515)[40:], {"loop": True, "from_": 0.1}),
        (tone(HERTZ, 2), {"loop": True, "duration": 0.505}),
        (tone(HERTZ, 0.505), {"loop": True, "duration": 0.7}),
        (tone(HERTZ, 0.505), {}),
        (tone(HERTZ, 2), {"duration": 0.505}),
        (tone(HERTZ, 4), {"from_": 0.505}),
    ],
    ids=["cut end", "cut start", "short loop", "long loop", "end", "short show", "from"],
)
def test_a_cut_in_the_wave_does_not_click(tmp_path, samples, keys):
    keys, card = dict(keys), SimulatedCard()
    start = keys.pop("from_", 0)
    show = live_show(audio=write_sound(tmp_path / "a.wav", samples), **keys)
    with simulate_sound(show, card, from_=start) as simulation:
        simulation.play(2)
    assert np.abs(card.heard()[1]).max() == approx(0.5, abs=1e-3)
    assert largest_step(card) < LARGEST_STEP


def test_a_click_at_the_very_start_of_a_file_is_heard_whole_in_each_pass(tmp_path):
    samples, card = np.zeros(RATE // 2, np.float32), SimulatedCard()
    samples[:4] = 1
    with simulate_sound(
        live_show(audio=write_sound(tmp_path / "a.wav", samples), loop=True), card
    ) as simulation:
        simulation.play(2)
    assert np.array_equal(left_from_first_sound(card)[: 3 * len(samples)], np.tile(samples, 3))


ACTIONS = st.one_of(
    st.builds(lambda time: Action("seek", time=time), st.floats(0, 2)),
    st.builds(lambda on: Action("pause", on=on), st.booleans()),
    st.builds(lambda factor: Action("speed", factor=factor), st.sampled_from([0.1, 0.5, 1, 1.01])),
    st.builds(lambda time: Action("sync_time", time=time, rate=1), st.floats(0, 2)),
)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(steps=st.lists(st.tuples(st.floats(0.01, 0.7), ACTIONS), max_size=8), follows_others=st.booleans())
def test_no_actions_make_a_click(tmp_path_factory, steps, follows_others):
    file, card = (
        write_sound(tmp_path_factory.mktemp("a") / "a.wav", tone(HERTZ, 1.505)),
        SimulatedCard(ppm=200),
    )
    with simulate_sound(live_show(audio=file, loop=True), card, follows_others) as simulation:
        for seconds, action in steps:
            simulation.runner.play_sound(seconds)
            simulation.player.do(action)
        simulation.runner.play_sound(0.7)
    assert largest_step(card) < LARGEST_STEP * 1.5  # two crossfades can overlap


def test_a_mixer_that_is_late_leaves_a_silence_with_no_click_and_goes_on_in_step(tmp_path):
    card = SimulatedCard()
    with simulate_sound(live_show(audio=position_song(tmp_path / "a.wav", 9)), card) as simulation:
        simulation.play(1)
        simulation.runner.stalled_until = simulation.runner.now() + 0.35
        simulation.play(1)
        assert card.heard(simulation.epoch)[1][:, 1].min() == 0.5
        simulation.runner.stalled_until = simulation.runner.now() + 2
        simulation.play(1.5)
        assert card.position_at(simulation.runner.now()) is None
        simulation.play(1)
        assert simulation.lag() == approx(0, abs=1 / RATE)
        assert np.abs(np.diff(card.heard(simulation.epoch)[1][:, 1])).max() == approx(0.5 / 40, abs=1e-6)


@pytest.mark.parametrize("offset", [0, 0.2, -0.7])
def test_a_gapless_album_is_played_sample_for_sample_to_its_end(tmp_path, offset):
    album, card = smooth_loop(3), SimulatedCard()
    files = [
        write_sound(tmp_path / f"{n}.wav", part) for n, part in enumerate(np.split(album, [7011, 16_333]))
    ]
    shows = [live_show(audio={"file": file, "offset": offset}) for file in files]
    with playlist_on(card, *shows) as (_, _, advance):
        for _ in shows:
            advance()
    assert np.array_equal(left_from_first_sound(card)[: len(album)], album)
    assert len(card.opened) == 1


def test_one_show_that_the_playlist_repeats_has_no_gap(tmp_path):
    samples, card = smooth_loop(0.74), SimulatedCard()
    show = live_show(audio=write_sound(tmp_path / "a.wav", samples))
    with playlist_on(card, show, repeats=True) as (_, _, advance):
        for _ in range(4):
            advance()
    assert np.array_equal(left_from_first_sound(card)[: 4 * len(samples)], np.tile(samples, 4))


@pytest.mark.parametrize("loading_s", [0.005, 0.4])
@pytest.mark.parametrize("has_song", [True, False])
def test_the_next_shows_light_starts_from_where_its_song_is(tmp_path, loading_s, has_song):
    song, card = position_song(tmp_path / "a.wav", 2), SimulatedCard()
    first = live_show(audio=song) if has_song else live_show(duration=2)
    with playlist_on(card, first, live_show(audio=song), loading_s=loading_s) as (engine, runner, advance):
        advance()
        engine.wait(0.5)
        assert engine.position == approx(0.5 + loading_s)
        assert card.position_at(runner.now()) == approx(engine.position, abs=1 / RATE)


def test_after_a_seek_to_the_end_the_next_song_still_starts_whole(tmp_path):
    card, second = SimulatedCard(), smooth_loop(1)
    shows = [
        live_show(audio=write_sound(tmp_path / f"{n}.wav", each))
        for n, each in enumerate([0 * second, second])
    ]
    with playlist_on(card, *shows) as (engine, _, advance):
        engine.wait(0.3)
        engine.do(Action("seek", time=1))
        advance()
        advance()
    assert np.array_equal(left_from_first_sound(card)[:RATE], second)


def test_the_next_song_waits_while_the_show_is_paused(tmp_path):
    card = SimulatedCard()
    shows = [live_show(audio=write_sound(tmp_path / f"{n}.wav", tone(HERTZ, 1, level=n / 2))) for n in (0, 1)]
    with playlist_on(card, *shows) as (engine, runner, _):
        engine.wait(0.9)
        engine.do(Action("pause", on=True))
        runner.play_sound(2)
    assert not card.heard()[1].any()


def test_a_device_is_open_only_for_the_shows_that_need_it(tmp_path):
    song, card = position_song(tmp_path / "a.wav", 1), SimulatedCard()
    shows = [live_show(audio={"file": song, "device": name}) for name in ("hall", "yard")]
    with playlist_on(card, *shows, live_show(duration=1)) as (engine, runner, advance):
        advance()
        engine.wait(0.5)
        assert card.opened == ["hall", "yard"]
        assert card.position_at(runner.now()) == approx(engine.position, abs=1 / RATE)
        advance()
        runner.play_sound(0.2)
        assert card.ring is None


@pytest.mark.parametrize("device", [None, "yard"])
def test_a_reload_that_leaves_a_device_fades_it_out_first(tmp_path, device):
    file, card = write_sound(tmp_path / "a.wav", np.full(4 * RATE, 0.5)), SimulatedCard()
    with simulate_sound(live_show(audio=file), card, from_=1) as simulation:
        simulation.play(1)
        simulation.player.load(live_show(audio=device and {"file": file, "device": device}, duration=4))
        simulation.play(1)
    assert len(card.opened) == 1 + bool(device)
    assert largest_step(card) < LARGEST_STEP


def test_a_slew_just_before_the_end_leaves_no_gap(tmp_path):
    samples, card = smooth_loop(0.74), SimulatedCard()
    show = live_show(audio=write_sound(tmp_path / "a.wav", samples))
    with playlist_on(card, show, show) as (engine, runner, advance):
        engine.wait(engine.epoch - runner.now() + 0.72)
        engine.slew(0.0005)
        advance()
        advance()
    assert np.array_equal(left_from_first_sound(card)[: 2 * len(samples)], np.tile(samples, 2))


@pytest.mark.parametrize("extra", range(11))
@pytest.mark.parametrize("rate", [4400, 11_000])
def test_songs_at_another_sample_rate_join_with_no_click(tmp_path, rate, extra):
    card, album = SimulatedCard(), smooth_loop(2, rate)
    files = [
        write_sound(tmp_path / f"{n}.wav", part, rate)
        for n, part in enumerate(np.split(album, [round(0.7 * rate) + extra]))
    ]
    with playlist_on(card, *(live_show(audio=file) for file in files)) as (_, runner, advance):
        advance()
        advance()
        assert len(runner.feeder._stream.mixer._readers) == 1
    joined = left_from_first_sound(card)[: 3 * RATE // 2]
    assert joined == approx(smooth_loop(1.5), abs=0.03)


@pytest.mark.parametrize("has_ended", [False, True])
def test_a_show_that_is_loaded_in_place_of_the_next_one_starts_whole(tmp_path, has_ended):
    card, samples = SimulatedCard(), smooth_loop(1)
    silent = live_show(audio=write_sound(tmp_path / "silent.wav", 0 * samples))
    other = live_show(audio=write_sound(tmp_path / "other.wav", samples))
    with playlist_on(card, silent, silent if has_ended else other) as (engine, _, _):
        engine.wait(2 if has_ended else 0.01)
        engine.load(prepared(other), 0)
        assert engine.wait(1.2)
    assert np.array_equal(left_from_first_sound(card)[:RATE], samples)


def test_another_song_at_the_same_position_starts_whole(tmp_path):
    card, samples = SimulatedCard(), smooth_loop(1)
    with simulate_sound(live_show(audio=write_sound(tmp_path / "a.wav", 0 * samples)), card) as simulation:
        simulation.at(0.01)
        simulation.player.load(live_show(audio=write_sound(tmp_path / "b.wav", samples)), from_=0)
        simulation.play(2)
    assert np.array_equal(left_from_first_sound(card)[:RATE], samples)


@pytest.mark.parametrize("is_stopped", [False, True])
def test_the_next_song_is_not_heard_on_the_wrong_device_or_after_a_stop(tmp_path, is_stopped):
    card = SimulatedCard()
    files = [write_sound(tmp_path / f"{n}.wav", tone(HERTZ, 1, level=n / 2)) for n in (0, 1)]
    second = live_show(audio={"file": files[1], "device": None if is_stopped else "yard"})
    with playlist_on(card, live_show(audio=files[0]), second) as (engine, runner, _):
        engine.wait(engine.epoch - runner.now() + (0.91 if is_stopped else 2))
        runner.play_sound(0 if is_stopped else 0.5)
    assert not card.heard()[1].any()


def test_a_device_that_is_wanted_again_while_it_fades_out_goes_on_in_step(tmp_path):
    show = live_show(audio=position_song(tmp_path / "a.wav", 9))
    with simulate_sound(show, SimulatedCard()) as simulation:
        simulation.play(1)
        feeder = simulation.runner.feeder
        wanted, feeder.wanted = feeder.wanted, None
        feeder.service()
        feeder.wanted = wanted
        feeder.service()
        simulation.play(0.5)
        assert simulation.runner.card.position_at(simulation.runner.now() - 0.3) == approx(
            simulation.player.time - 0.3, abs=1 / RATE
        )
    assert np.abs(np.diff(simulation.runner.card.heard(simulation.epoch + 0.1)[1][:, 1])).max() < 0.02
