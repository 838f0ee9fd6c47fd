"""Clicks against flashes through PulseAudio; the cost of playing a song; and the time and memory of its analysis."""

import os
import re
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from unittest import mock

import numpy as np
import soundfile

import luxcue
from benchmarks.measure import Result, at_most, in_new_process
from benchmarks.stub_nodes import FOURTEEN_CHIPS, on_stub_nodes, take_stamps
from tests.support import pulseaudio
from tests.support.samples import SONG

RATE = 44_100
CLICKS_S, LENGTH_S = (0.0, 0.4, 0.9, 1.25, 1.7), 2.0
SEEK_FROM, SEEK_TO = 1, 3
PLAYINGS = 10
PLAYING_S = 10
STRIP = {
    "devices": {"leds": {"type": "virtual", "channels": 48}},
    "fixtures": {"bar": {"device": "leds", "order": "rgb", "count": 16}},
}


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for suffix in ("wav", "flac", "mp3", "ogg"):
            seconds = in_new_process(analysis_seconds, long_song(folder / f"five.{suffix}", 300))
            yield at_most(f"Analysing a five-minute song: {suffix.upper()}", seconds, 2, " s")
        if not pulseaudio.IS_INSTALLED:
            yield Result("Playing sound", f"not run: install {pulseaudio.PACKAGES}")
            return
        with pulseaudio.pulseaudio() as server, mock.patch.dict(os.environ, server.environment):
            server.start()
            with server.recording() as recording:
                yield from _steps(recording, folder)
                yield from _costs(folder)


def _steps(recording: pulseaudio.SinkRecording, folder: Path) -> Iterator[Result]:
    flashes = np.array(on_stub_nodes(flash_times, click_track(folder / "clicks.wav")))
    clicks = click_times(recording)
    # Each playing has these clicks: up to the seek, from there to the end, and the next pass.
    after = (
        ["a start"] * (SEEK_FROM + 1) + ["a seek"] * (len(CLICKS_S) - SEEK_TO) + ["a loop"] * len(CLICKS_S)
    )
    assert len(clicks) == len(flashes) == PLAYINGS * len(after), (len(clicks), len(flashes))
    for event in dict.fromkeys(after):
        late_ms = 1e3 * (flashes - clicks)[np.array(after * PLAYINGS) == event]
        note = f"(the light is {late_ms.min():+.1f} to {late_ms.max():+.1f} ms late)"
        yield at_most(f"From click to flash after {event}, worst", np.abs(late_ms).max(), 15, " ms", note)


def _costs(folder: Path) -> Iterator[Result]:
    hour = long_song(folder / "hour.flac", 3600)
    plain, full = (in_new_process(peak_megabytes, each) for each in (None, hour))
    note = f"({full:.0f} MB against {plain:.0f} MB)"
    yield at_most("Memory that an hour's FLAC adds, analysed and playing", full - plain, 50, " MB", note)
    usual, faster = (in_new_process(playing_percent, folder / "five.mp3", speed) for speed in (1, 1.1))
    yield Result("CPU to play an MP3", f"{usual:.2g}% (resampled {faster:.2g}%)")


def long_song(path: Path, seconds: int) -> Path:
    """The sample song over and over, in stereo."""
    mono = soundfile.read(SONG, dtype="float32")[0]
    song = np.column_stack([mono, np.roll(mono, 20)])
    with soundfile.SoundFile(path, "w", RATE, 2) as file:
        for second in range(seconds):
            file.write(song[second * RATE % len(song) :][:RATE])
    return path


def click_track(path: Path) -> Path:
    samples = np.zeros(round(LENGTH_S * RATE))
    for at in CLICKS_S:
        samples[round(at * RATE) :][:441] = 0.8 * np.sin(2 * np.pi * 2000 * np.arange(441) / RATE)
    soundfile.write(path, samples, RATE)
    return path


def click_times(recording: pulseaudio.SinkRecording) -> list[float]:
    loud = np.flatnonzero(np.abs(recording.samples()) > 0.05)
    starts = loud[np.diff(loud, prepend=-pulseaudio.RATE) > pulseaudio.RATE / 10]
    return [recording.time_of(sample) for sample in starts]


def flash_times(clicks: Path) -> list[float]:
    """The light takes a new level at each click, so each frame that reaches the I2C node belongs to one click."""
    show = luxcue.Show(FOURTEEN_CHIPS, audio={"file": clicks, "device": pulseaudio.SINK}, loop=True)
    for number, (at, end) in enumerate(pairwise([*CLICKS_S, LENGTH_S])):
        show.add("solid", target="wall", at=at, duration=end - at, level=0.5 + number / 10)
    times = []
    for _ in range(PLAYINGS):
        take_stamps()
        with luxcue.Player(show) as player:
            _wait_until(player, CLICKS_S[SEEK_FROM] + 0.1)
            player.seek(CLICKS_S[SEEK_TO])
            _wait_until(player, LENGTH_S + CLICKS_S[-1] + 0.05)
            assert not player.faults, player.faults
            times += list(take_stamps())
    return times


def _wait_until(player: luxcue.Player, position: float) -> None:
    while (remaining := position - player.time) > 0:
        player.wait(remaining)


def analysis_seconds(song: Path) -> float:
    """From reading the show to its first frame. It includes decoding the file."""
    began = time.perf_counter()
    _spectrum_show(song).render(1.0)
    return time.perf_counter() - began


def peak_megabytes(song: Path | None) -> float:
    show = (
        _spectrum_show(song) if song else luxcue.Show(STRIP, timeline={"target": "bar", "effect": "rainbow"})
    )
    with luxcue.Player(show) as player:
        for minute in range(0, 60, 5):
            player.seek(60 * minute)
            player.wait(0.5)
        assert not player.faults, player.faults
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def playing_percent(song: Path, speed: float) -> float:
    """The show has no clips, so this is the sound alone."""
    with luxcue.Player(luxcue.Show(STRIP, audio={"file": song, "device": pulseaudio.SINK})) as player:
        player.speed = speed
        player.wait(1)
        used = time.process_time()
        player.wait(PLAYING_S)
        assert not player.faults, player.faults
        return 100 * (time.process_time() - used) / PLAYING_S


def _spectrum_show(song: Path) -> luxcue.Show:
    audio = {"file": song, "device": pulseaudio.SINK}
    return luxcue.Show(STRIP, audio=audio, timeline={"target": "bar", "effect": "spectrum"})
