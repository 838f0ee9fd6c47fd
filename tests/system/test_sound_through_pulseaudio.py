"""`luxcue play` through the real sounddevice and PortAudio. Timing is left to the benchmarks."""

import os
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest

from tests.support import pulseaudio
from tests.support.mosquitto import wait_until
from tests.support.shows import RIG
from tests.support.sound import tone, write_sound

pytestmark = pytest.mark.skipif(not pulseaudio.IS_INSTALLED, reason=f"needs {pulseaudio.PACKAGES}")

NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, pulseaudio.RATE // 2).astype(np.float32)


@pytest.fixture
def server():
    with pulseaudio.pulseaudio() as server:
        yield server


def write_show(folder, name, samples, keys="", device=pulseaudio.SINK):
    write_sound(folder / f"{name}.wav", samples, pulseaudio.RATE)
    (path := folder / f"{name}.yaml").write_text(
        f"{RIG}audio: {{file: {name}.wav, device: {device}}}\n{keys}"
    )
    return path


@contextmanager
def playing(server, *words, before=""):
    command = [
        sys.executable,
        "-c",
        f"import sys, luxcue.cli; {before}\nsys.exit(luxcue.cli.main(sys.argv[1:]))",
    ]
    with subprocess.Popen(
        [*command, "play", *words],
        env=os.environ | server.environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as player:
        try:
            yield player
        finally:
            player.terminate()
    assert player.returncode == 0


def next_problem(player):
    return next(line for line in player.stderr if not line.startswith("Playing"))


def test_the_files_own_samples_reach_the_sink_from_each_show_of_a_playlist(server, tmp_path):
    """A loaded machine can make the device run dry, so it looks for any round in which the join is whole."""
    shows = [write_show(tmp_path, name, half) for name, half in zip("ab", np.split(NOISE, 2), strict=True)]
    join = NOISE[len(NOISE) // 2 - 500 :][:1000].tobytes()
    server.start()
    with server.recording() as recording, playing(server, *shows, "--loop"):
        wait_until(lambda: join in recording.samples().tobytes())


def test_the_sound_comes_when_the_server_starts_and_again_after_it_is_killed(server, tmp_path):
    show = write_show(tmp_path, "a", tone(440, 1, rate=pulseaudio.RATE), "loop: true")
    with playing(server, show) as player:
        for cause in ("there is no sound device", "the sound device takes no sound"):
            while cause not in (line := next_problem(player)):
                assert line.startswith("Expression"), line  # PortAudio's own, when it loses a device
            server.start()
            with server.recording() as recording:
                assert "the sound device works again" in next_problem(player)
                wait_until(lambda: recording.samples().max(initial=0) > 0.49)
                server.stop()


@pytest.mark.parametrize(
    ("device", "before", "message"),
    [
        (
            "kitchen",
            "",
            "no sound device matches 'kitchen'; set the audio's `device` to one of: speaker",
        ),
        ("7", "", "no sound device matches '7'"),
        ("speaker", "sys.modules['sounddevice'] = None", 'needs sounddevice; run `pip install ".[audio]"`'),
        (
            "speaker",
            "import ctypes.util, soundfile; ctypes.util.find_library = lambda _: None",
            "needs PortAudio; run `sudo apt install libportaudio2`",
        ),
    ],
)
def test_a_device_that_cannot_be_had_is_one_line_and_the_show_plays(
    server, tmp_path, device, before, message
):
    server.start()
    with playing(server, write_show(tmp_path, "a", NOISE, device=device), before=before) as player:
        assert message in next_problem(player)
        assert next_problem(player).startswith("Ended at 500 ms")
        player.wait()
