"""Synthesises the song of band.yaml beside itself: eight bars at 120 beats a minute, which loop with no seam."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

RATE = 44_100
BEAT_S = 0.5
BEATS = 32
CHORUS_BEAT = 16
CHORDS = [(57, 60, 64), (53, 57, 60), (55, 60, 64), (55, 59, 62)]
"""A minor, F, C and G, as MIDI notes: one for each bar."""
ROOTS = [33, 29, 36, 31]

Sound = NDArray[np.float64]


def times(seconds: float) -> Sound:
    return np.arange(round(seconds * RATE)) / RATE


def decaying(wave: Sound, decay_s: float) -> Sound:
    """It also starts and ends without a click."""
    t = np.arange(len(wave)) / RATE
    return wave * np.exp(-t / decay_s) * np.minimum(t / 0.002, 1) * np.minimum((t[-1] - t) / 0.02, 1)


def kick() -> Sound:
    t = times(0.25)
    return 0.5 * decaying(np.sin(2 * np.pi * (50 * t + 2 * (1 - np.exp(-t / 0.03)))), 0.07)


def noise(low_hz: float, high_hz: float, decay_s: float) -> Sound:
    spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal(len(times(0.2))))
    hertz = np.arange(len(spectrum)) / 0.2
    wave = np.fft.irfft(spectrum * (low_hz < hertz) * (hertz < high_hz))
    return decaying(wave / np.abs(wave).max(), decay_s)


def note(number: int, decay_s: float, harmonics: int) -> Sound:
    phase = 2 * np.pi * 440 * 2 ** ((number - 69) / 12) * times(5 * decay_s)
    return decaying(sum(np.sin(n * phase) / n**2 for n in range(1, harmonics + 1)), decay_s)


def score() -> Iterator[tuple[float, Sound]]:
    """Each sound, with the beat on which it starts. The kick and the bass play together, on every beat."""
    for beat in range(BEATS):
        bar = beat // 4 % 4
        yield beat, kick()
        yield beat, 0.2 * note(ROOTS[bar], 0.09, 3)
        yield beat + 0.5, 0.12 * noise(6000, 14_000, 0.025)
        if beat % 2:
            yield beat, 0.2 * noise(400, 5000, 0.05)
        if beat % 4 == 0:
            yield from ((beat, 0.05 * note(number + 12, 0.6, 2)) for number in CHORDS[bar])
        for half in (0, 1) if beat >= CHORUS_BEAT else ():
            yield beat + half / 2, 0.13 * note(CHORDS[bar][(2 * beat + half) % 3] + 24, 0.12, 3)


def song() -> Sound:
    """A sound that rings on past the end is heard at the start."""
    mixed = np.zeros(round(BEATS * BEAT_S * RATE))
    for beat, sound in score():
        mixed[(round(beat * BEAT_S * RATE) + np.arange(len(sound))) % len(mixed)] += sound
    return mixed


if __name__ == "__main__":
    soundfile.write(Path(__file__).with_name("band.ogg"), song(), RATE)
