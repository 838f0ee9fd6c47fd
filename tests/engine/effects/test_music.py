"""The bands of a song, and the `spectrum` effect."""

import numpy as np
import pytest
from pytest import approx

import luxcue
from luxcue import Action
from luxcue.audio import analysis
from tests.support.live_shows import perform
from tests.support.samples import SONG
from tests.support.shows import prepared, rig_of, strip
from tests.support.simulation import i2c_rig, simulate
from tests.support.sound import tone, write_sound

CD = 44_100
BANDS = ("level", "bass", "mid", "treble")
CENTRES_HZ = 40 * 400 ** ((np.arange(16) + 0.5) / 16)


def bursts(path, *parts, rate=CD):
    """Each part is (hertz, level). It sounds for a second, after a second of silence."""
    samples = [np.concatenate([np.zeros(rate), tone(hertz, 1, level, rate)]) for hertz, level in parts]
    return write_sound(path, np.concatenate(samples), rate)


def meters(song, **keys):
    """A pixel for each of BANDS."""
    clips = [
        {"target": f"bar[{n}]", "effect": "solid", "level": {"audio": band}} for n, band in enumerate(BANDS)
    ]
    return strip(4, audio=song, timeline=clips, **keys)


@pytest.fixture(scope="module")
def song(tmp_path_factory):
    """Bass from 1 to 2 s, mid from 3 to 4 s, and treble from 5 to 6 s."""
    return bursts(tmp_path_factory.mktemp("sound") / "song.wav", (80, 0.5), (1000, 0.5), (8000, 0.5))


@pytest.mark.parametrize("rate", [22_050, 32_000, 44_100, 48_000, 96_000])
@pytest.mark.parametrize(("band", "hertz"), [(1, 55), (1, 160), (2, 400), (2, 3000), (3, 5000), (3, 10_000)])
def test_a_band_rises_within_30_ms_and_falls_within_half_a_second(tmp_path, rate, band, hertz):
    show = meters(bursts(tmp_path / "a.wav", (hertz, 0.5), rate=rate), duration=4)
    expected = [1, *(int(band == n) for n in (1, 2, 3))]
    assert show.render(0.96) == approx([0] * 4, abs=1e-4)
    assert show.render(1.03)[[0, band]] == approx([1, 1], abs=0.08)
    assert show.render(1.5) == approx(expected, abs=0.08)
    assert show.render(2.15)[band] == approx(0.5, abs=0.12)
    assert show.render(2.4) == approx([0] * 4, abs=1e-4)


@pytest.mark.parametrize("gain", [1, 0.02])
def test_no_gain_needs_setting(tmp_path, gain):
    parts = [(80, 0.8), (80, 0.4), (1000, 0.2), (8000, 0.05)]
    file = bursts(tmp_path / "a.wav", *((hertz, gain * level) for hertz, level in parts))
    show = meters({"file": file, "volume": 0.1})
    assert [show.render(t)[band] for t, band in [(1.5, 1), (3.5, 1), (5.5, 2), (7.5, 3)]] == approx(
        [1, 0.5, 1, 1], abs=0.02
    )


def test_rare_sounds_are_scaled_by_their_own_loudness(tmp_path):
    samples = np.zeros(60 * CD)
    samples[CD:][: CD // 4], samples[3 * CD :][: CD // 4] = (
        tone(80, 0.25, level, CD) for level in (0.8, 0.4)
    )
    assert meters(write_sound(tmp_path / "a.wav", samples, CD)).render(3.12)[1] == approx(0.5, abs=0.02)


def test_one_bang_does_not_dim_the_rest_of_the_song(tmp_path):
    samples = tone(80, 20, 0.05, CD)
    samples[10 * CD :][:4000] *= 18
    assert meters(write_sound(tmp_path / "a.wav", samples, CD)).render(5.0)[1] == approx(1, abs=0.02)


@pytest.mark.parametrize("rate", [44_100, 62_000])
@pytest.mark.parametrize(("music", "offset"), [(0, 0), (0, 0.3), (0.5, 0)])
def test_noise_and_a_constant_offset_light_no_band(tmp_path, music, offset, rate):
    hiss = np.random.default_rng(0).uniform(-1, 1, rate) * (music / 1000 or 2**-15)
    show = meters(write_sound(tmp_path / "a.wav", tone(1000, 1, music, rate) + hiss + offset, rate))
    assert show.render(0.6)[[1, 3]] == approx([0, 0], abs=0.03)


def test_every_way_of_rendering_gives_the_same_light(song):
    show, frames = meters(song, loop=True), np.random.default_rng(0).permutation(1200)[:80]
    light = np.array(list(show.frames(duration=12)))
    assert light[150] == approx([1, 1, 0, 0], abs=0.03)
    assert light[600:] == approx(light[:600], abs=1e-4)
    assert np.array([show.render(frame / 100) for frame in frames]) == approx(light[frames], abs=1e-4)
    with simulate(show, mute=True) as simulation:
        assert simulation.record(0, 12)[1] == approx(light, abs=1e-4)


def test_the_chips_follow_a_band_under_a_stagger_and_on_a_blink(song):
    show = luxcue.Show(i2c_rig(("tlc59116", 0x60)), audio=song)
    show.add("solid", target="f0[0:4]", level={"audio": "bass"}, stagger="50ms")
    show.add("blink", target="f0[4]", period=4, color={"audio": "bass", "range": ["#333333", "white"]})
    with simulate(show) as simulation:
        assert simulation.at(0.5)[:5] == approx([0, 0, 0, 0, 0.2], abs=0.01)
        assert simulation.at(1.05)[:5] == approx([1] * 5, abs=0.03)
    assert {row["reason"] for row in show.plan()["clips"]} == {"it follows the music"}


def test_a_cue_follows_the_timelines_position_through_a_seek_and_a_pause(song):
    show = strip(audio=song, cues={"meter": {"target": "bar", "effect": "solid", "level": {"audio": "mid"}}})
    light = perform(
        show, (0.5, "start", {"cue": "meter"}), (1, "seek", {"time": 3.4}), (1.2, "pause", {"on": True})
    )
    assert light[[90, 110, 900], 0] == approx([0, 1, 1], abs=0.02)


def test_a_range_has_stops_and_drives_any_parameter(song):
    show = strip(4, "rgb", audio=song)
    colors = [{"audio": "mid", "range": ["red", "lime", "blue"]}]
    show.add("bar", target="bar", fill={"audio": "level", "range": ["25%", "75%"]}, colors=colors)
    assert show.render(0.5) == approx([1, 0, 0] + [0] * 9)
    assert show.render(3.5) == approx([0, 0, 1] * 3 + [0] * 3, abs=0.03)


def test_set_fades_from_the_value_in_silence_whatever_frame_was_rendered_last(song):
    clip = {"target": "bar", "effect": "solid", "color": {"audio": "bass"}}
    fade = {"cue": "wash", "parameter": "color", "value": "white", "fade": 1}
    light = perform(strip(audio=song, cues={"wash": clip}), (0, "start", {"cue": "wash"}), (1.5, "set", fade))
    assert light[200, 0] == approx(0.5, abs=1e-4)


def test_a_song_is_analysed_when_its_show_is_prepared(tmp_path):
    show, before = meters(bursts(tmp_path / "a.wav", (80, 0.5))), analysis.analyse.cache_info().misses
    prepared(show)
    assert analysis.analyse.cache_info().misses == before + 1


def test_the_plan_of_a_cue_counts_the_bytes_that_the_music_causes():
    cues = {"wall": {"target": "f0", "effect": "spectrum"}}
    show = luxcue.Show(i2c_rig(("tlc59116", 0x60)), audio=SONG, cues=cues)
    assert show.plan()["buses"][0]["peak_bytes"] >= 16


def test_a_spectrum_has_too_many_levels_for_a_tca6507():
    show = luxcue.Show(
        i2c_rig(("tca6507", 0x45)), audio=SONG, timeline={"target": "f0", "effect": "spectrum"}
    )
    assert [each for each in show.warnings if "levels" in each.message]


def test_a_show_that_uses_no_band_is_not_analysed_and_a_reload_does_not_repeat_it(tmp_path):
    song, before = bursts(tmp_path / "a.wav", (80, 0.5)), analysis.analyse.cache_info().misses
    with simulate(strip(audio=song, timeline={"target": "bar", "effect": "solid"})) as simulation:
        simulation.at(1)
        assert analysis.analyse.cache_info().misses == before
        for _ in range(2):
            simulation.player.load(meters(song))
        assert analysis.analyse.cache_info().misses == before + 1
        bursts(song, (1000, 0.5))
        simulation.player.load(meters(song))
        assert simulation.at(1.5) == approx([1, 0, 1, 0], abs=0.03)


@pytest.fixture(scope="module")
def scale(tmp_path_factory):
    """Band b of the spectrum sounds from 2b + 1 s for a second. Band 8 sounds again from 33 s, half as loud."""
    parts = [*((hertz, 0.5) for hertz in CENTRES_HZ), (CENTRES_HZ[8], 0.25)]
    return bursts(tmp_path_factory.mktemp("sound") / "scale.wav", *parts)


def spectrum(song, t, fixture, **keys):
    show = luxcue.Show(rig_of(300, bar=fixture), audio=song)
    show.add("spectrum", target="bar", **{"colors": "white"} | keys)
    return show.render(t)


@pytest.mark.parametrize("band", range(16))
def test_a_tone_lights_its_own_band_of_the_spectrum(scale, band):
    light = spectrum(scale, 2 * band + 1.5, {"count": 16})[:16]
    assert light[band] == approx(1, abs=0.03)
    neighbours = 2 if band < 4 else 0  # the lowest bands are narrower than the window can tell apart
    assert np.delete(light, range(max(band - neighbours, 0), band + neighbours + 1)).max() < 0.06


@pytest.mark.parametrize(
    ("count", "keys", "lit"),
    [
        (4, {}, {2: 0.5}),
        (1, {}, {0: 0.5}),
        (31, {}, {15: 0.25, 16: 0.5, 17: 0.25}),
        (16, {"direction": "backward"}, {7: 0.5}),
        (31, {"direction": "outward"}, {7: 0.5, 23: 0.5}),
    ],
)
def test_on_a_strip_a_band_is_a_brightness(scale, count, keys, lit):
    expected = [lit.get(pixel, 0) for pixel in range(count)]
    assert spectrum(scale, 33.5, {"count": count}, **keys)[:count] == approx(expected, abs=0.01)


def test_on_a_grid_a_band_is_a_bar(scale):
    bars = np.zeros((5, 16))
    bars[:, 8] = [0, 0, 0.5, 1, 1]
    assert spectrum(scale, 33.5, {"grid": "16x5"})[:80].reshape(5, 16) == approx(bars, abs=0.03)
    sideways = spectrum(scale, 33.5, {"grid": "5x16"}, direction="down")[:80].reshape(16, 5)
    assert sideways == approx(bars[::-1].T, abs=0.03)


def test_the_colours_run_from_the_lowest_band_to_the_highest(scale):
    light = spectrum(scale, 17.5, {"count": 16, "order": "rgb"}, colors=["red", "blue"])
    assert light[24:27] == approx([7 / 15, 0, 8 / 15], abs=0.01)


def test_a_spectrum_in_a_cue_is_drawn_afresh_in_each_frame(scale):
    show = strip(16, audio=scale, cues={"all": {"target": "bar", "effect": "spectrum", "colors": "white"}})
    with simulate(show, actions=[Action("start", cue="all")], from_=16.5) as simulation:
        before = simulation.frames
        assert simulation.at(1)[8] == approx(1, abs=0.03)
        assert simulation.frames - before >= 95
