"""A private PulseAudio server with one null sink, and a recording of what that sink plays."""

import ctypes.util
import os
import shutil
import subprocess
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

NO_SOUND = Path(__file__).with_name("no_sound.conf")
RATE = 48_000
SINK = "speaker"
IS_INSTALLED = all([shutil.which("pulseaudio"), shutil.which("parec"), ctypes.util.find_library("portaudio")])
PACKAGES = "pulseaudio, pulseaudio-utils, libasound2-plugins and libportaudio2"


class PulseAudio:
    def __init__(self, folder):
        self._socket, self._server = folder / "socket", None
        settings = folder / "asound.conf"
        settings.write_text(f"{NO_SOUND.read_text()}pcm.{SINK} {{ type pulse }}\n")
        self.environment = {
            "ALSA_CONFIG_PATH": str(settings),
            "PULSE_SERVER": f"unix:{self._socket}",
            "PULSE_RUNTIME_PATH": str(folder),
            "PULSE_STATE_PATH": str(folder),
            "PULSE_COOKIE": str(folder / "cookie"),
            "XDG_CONFIG_HOME": str(folder),
        }
        """With these, a program sees the sink as its only sound device."""

    def start(self):
        modules = [
            f"module-null-sink sink_name={SINK} rate={RATE} format=float32le",
            f"module-native-protocol-unix socket={self._socket} auth-anonymous=1",
        ]
        options = ["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm=yes"]
        self._server = subprocess.Popen(
            ["pulseaudio", *options, *(f"--load={each}" for each in modules)],
            env=os.environ | self.environment | {"DBUS_SESSION_BUS_ADDRESS": "unix:path=/nonexistent"},
            stderr=subprocess.DEVNULL,
        )
        while not self._socket.exists():
            assert self._server.poll() is None, "PulseAudio has exited"
            time.sleep(0.01)

    def stop(self):
        if self._server:
            self._server.kill()
            self._server.wait()
        self._socket.unlink(missing_ok=True)

    @contextmanager
    def recording(self):
        command = [
            "parec",
            "-d",
            f"{SINK}.monitor",
            "--format=float32le",
            f"--rate={RATE}",
            "--latency-msec=5",
        ]
        with subprocess.Popen(
            command, env=os.environ | self.environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as process:
            recording = SinkRecording(process.stdout.fileno())
            try:
                recording.has_begun.wait()  # an idle sink takes up to two seconds
                yield recording
            finally:
                process.kill()
                recording.thread.join()


class SinkRecording:
    def __init__(self, descriptor):
        self.has_begun = threading.Event()
        self._chunks = []
        """Each with the time at which it arrived."""
        self.thread = threading.Thread(target=self._read, args=[descriptor])
        self.thread.start()

    def samples(self):
        """The left channel so far."""
        data = b"".join(chunk for _, chunk in list(self._chunks))
        return np.frombuffer(data[: len(data) // 8 * 8], np.float32)[::2]

    def time_of(self, sample):
        """When the sink played it, by `time.monotonic`: as told by the chunk of that second that came soonest."""
        arrived = np.array([at for at, _ in self._chunks])
        ends = np.cumsum([len(chunk) for _, chunk in self._chunks]) / 8
        near = np.abs(ends - sample) < RATE / 2
        return np.min(arrived[near] - (ends[near] - sample) / RATE)

    def _read(self, descriptor):
        while chunk := os.read(descriptor, 65_536):
            self._chunks.append((time.monotonic(), chunk))
            self.has_begun.set()
        self.has_begun.set()


@contextmanager
def pulseaudio():
    """It is not started yet."""
    with TemporaryDirectory() as folder:
        server = PulseAudio(Path(folder))
        try:
            yield server
        finally:
            server.stop()
