"""Decoding, seeking and resampling."""

from contextlib import closing

import numpy as np
import pytest
import soundfile
from pytest import approx

from luxcue.audio.file import open_audio
from luxcue.audio.peaks import find_peaks
from luxcue.audio.reader import AudioReader
from luxcue.audio.resampling import resample
from tests.support.sound import RATE, tone, write_sound


def reader_of(path, samples, rate=RATE):
    return closing(AudioReader(open_audio(write_sound(path, samples, rate))))


@pytest.mark.parametrize("suffix", ["wav", "flac", "mp3", "ogg"])
def test_a_seek_gives_the_samples_that_decoding_from_the_start_gives(tmp_path, suffix):
    chance, length = np.random.default_rng(0), 9 * 44_100
    beats = 0.003 + 0.2 * np.exp(-(np.arange(length) % 9000) / 500)  # so that Ogg's blocks differ in size
    samples = chance.standard_normal((length, 2)) * beats[:, np.newaxis]
    with reader_of(path := tmp_path / f"a.{suffix}", samples, 44_100) as reader:
        whole = soundfile.read(path, dtype="float32")[0]
        assert len(whole) == length
        for start in [*chance.integers(0, length - 500, 120), 0, length - 500, 0, length - 2500]:
            assert np.abs(reader.read(start, 1, 500) - whole[start : start + 500]).max() < 1e-6, start


@pytest.mark.parametrize("rate", [8000, 22_050, 44_100])
def test_a_seek_in_an_mp3_with_a_low_bit_rate_loses_nothing(tmp_path, rate, capfd):
    path = write_sound(
        tmp_path / "a.mp3", tone(440, 20, rate=rate), rate, compression_level=0.99, bitrate_mode="VARIABLE"
    )
    whole = soundfile.read(path, dtype="float32")[0]
    with closing(AudioReader(open_audio(path))) as reader:
        for start in np.random.default_rng(0).integers(0, len(whole) - 500, 20):
            assert np.abs(reader.read(start, 1, 500)[:, 0] - whole[start : start + 500]).max() < 1e-6
    assert capfd.readouterr().err == ""


def test_a_picture_in_an_mp3_that_states_no_length_does_not_lengthen_it(tmp_path):
    path = write_sound(
        tmp_path / "a.mp3", tone(440, 5, rate=44_100), 44_100, compression_level=0.5, bitrate_mode="CONSTANT"
    )
    data = path.read_bytes()
    after_the_header = data[data.index(data[:2], 200) :]
    path.write_bytes(b"ID3\3\0\0\0\x10\0\0" + bytes(16 << 14) + after_the_header)
    assert soundfile.info(path).duration > 10
    assert open_audio(path).duration == approx(5, abs=0.06)


@pytest.mark.parametrize(("channels", "expected"), [([0.3], [0.3, 0.3]), ([0.1, 0.2, 0.6], [0.3, 0.3])])
def test_other_numbers_of_channels_play_as_mono(tmp_path, channels, expected):
    with reader_of(tmp_path / "a.wav", [channels] * 10) as reader:
        assert reader.read(0, 1, 2) == approx(np.array([expected] * 2))


def test_floats_that_are_not_sound_are_made_harmless(tmp_path):
    with reader_of(tmp_path / "a.wav", [np.nan, np.inf, -1e30, 0.5]) as reader:
        assert reader.read(0, 1, 4)[:, 0].tolist() == [0, 1, -1, 0.5]


def test_only_a_second_or_so_is_kept_in_memory(tmp_path):
    with reader_of(tmp_path / "a.wav", tone(50, 30)) as reader:
        for start in range(0, 29 * RATE, 800):
            reader.read(start, 1, 800)
        assert len(reader._kept) <= RATE + 800


@pytest.mark.parametrize("step", [0.25, 44_100 / 48_000, 1, 1.0003, 2, 4.5])
def test_a_tone_is_resampled_to_within_80_db(tmp_path, step):
    hertz = 0.4 * RATE / max(step, 1)
    with reader_of(tmp_path / "a.wav", tone(hertz, 2)) as reader:
        places = 1000.3 + step * np.arange(1000)
        assert reader.read(1000.3, step, 1000)[:, 1] == approx(
            0.5 * np.sin(2 * np.pi * hertz * places / RATE), abs=1e-4
        )


def test_a_tone_that_the_lower_rate_cannot_carry_is_removed(tmp_path):
    with reader_of(tmp_path / "a.wav", tone(0.35 * RATE, 2)) as reader:
        assert np.abs(reader.read(1000, 2, 1000)).max() < 1e-4


@pytest.mark.parametrize("first", [15, 75])
def test_resampling_never_reads_outside_its_source(first):
    with pytest.raises(ValueError, match="too short"):
        resample(np.zeros((100, 2), np.float32), first, 1, 10)


def test_the_peaks_are_the_highest_samples_of_either_channel(tmp_path):
    samples = np.zeros((20 * RATE + 7, 2))
    samples[RATE, 0], samples[15 * RATE + 39, 1], samples[-1] = 0.4, -0.8, 0.2
    heights, step_s = find_peaks(open_audio(write_sound(tmp_path / "a.wav", samples)))
    assert step_s == 0.005
    assert {step: height for step, height in enumerate(heights) if height} == {200: 50, 3000: 100, 4000: 25}
