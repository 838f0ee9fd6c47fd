"""Opens a sound device. This is the only module that uses sounddevice, which wraps PortAudio."""

import json
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from subprocess import DEVNULL
from typing import Any, NamedTuple

from luxcue.errors import DeviceError, install_advice, printable
from luxcue.log import log_paused
from luxcue.output.audio.mixer import FADE_S
from luxcue.output.audio.ring import SampleRing
from luxcue.values.words import quote

_RING_S = 2
_BUFFER_S = 0.05
_PROBE = "import json, sys, sounddevice; sounddevice.check_output_settings(json.loads(sys.argv[1]))"
_PROBE_S = 10.0
_USUAL_RATES = (44_100, 48_000)

_lock = threading.Lock()
"""PortAudio is not safe to call from two threads. This also guards `_open_streams`."""
_open_streams: set[object] = set()


class SoundDevice(NamedTuple):
    """An open device, which is taking samples from `ring`."""

    ring: SampleRing
    rate: int
    stated_delay: float
    close: Callable[[], None]


def open_device(name: str | int | None, song_rate: int, *, is_retry: bool) -> SoundDevice:
    """The default device if `name` is None. Raises DeviceError."""
    with _lock:
        library, is_shared = _import_library()
        if isinstance(library, str):
            raise DeviceError(library)
        try:
            # PortAudio lists the devices only as it starts, and a restart closes every stream of the program.
            if is_retry and not (is_shared or _open_streams):
                _restart(library)
            return _start(library, _find(library, name), song_rate)
        except library.PortAudioError as error:
            raise DeviceError(
                f"the sound device cannot be opened ({error.args[0]}); check that no other program is using it"
            ) from error


def is_available(name: str | int | None) -> bool:
    """Whether it is worth trying `open_device` again.

    A child process finds that out. Each search for devices leaks about 12 kB in ALSA, and prints many lines, which a
    player that waits for months cannot afford.
    """
    if isinstance(_import_library()[0], str):
        return False
    command = [sys.executable, "-P", "-c", _PROBE, json.dumps(name)]
    try:
        return subprocess.run(command, stdin=DEVNULL, capture_output=True, timeout=_PROBE_S).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def _restart(library: Any) -> None:
    with suppress(library.PortAudioError):  # the last start failed
        library._terminate()  # noqa: SLF001
    with log_paused():  # sounddevice discards standard error while PortAudio starts
        library._initialize()  # noqa: SLF001


def _find(library: Any, name: str | int | None) -> dict[str, Any]:
    with suppress(ValueError, OverflowError, library.PortAudioError):
        device: dict[str, Any] = library.query_devices(name, "output")
        return device
    names = [each["name"] for each in library.query_devices() if each["max_output_channels"]]
    if not names:
        raise DeviceError("there is no sound device; connect one, or play with --mute")
    if name is None:
        cause = "there is no default sound device"
    else:
        matches = sum(name.lower() in each.lower() for each in names) if isinstance(name, str) else 0
        cause = f"{'more than one' if matches > 1 else 'no'} sound device matches {quote(name)}"
    raise DeviceError(f"{cause}; set the audio's `device` to one of: {printable(', '.join(names))}")


def _start(library: Any, device: dict[str, Any], song_rate: int) -> SoundDevice:
    channels, rate = min(device["max_output_channels"], 2), round(device["default_samplerate"])
    if song_rate in _USUAL_RATES:  # any other would be a poor choice for the next song of a playlist
        with suppress(library.PortAudioError):
            library.check_output_settings(device["index"], channels, "float32", samplerate=song_rate)
            rate = song_rate
    ring = SampleRing(_RING_S * rate, round(FADE_S * rate), channels)
    callback, data = (library._ffi.cast("void *", address) for address in ring.callback)  # noqa: SLF001
    # sounddevice documents this class for libraries that have a callback in C.
    stream = library._StreamBase(  # noqa: SLF001
        "output", rate, 0, device["index"], channels, "float32", _BUFFER_S, callback=callback, userdata=data
    )
    stream.ring = ring  # the callback uses it for as long as the stream exists

    def close() -> None:
        with _lock:
            stream.close()
            _open_streams.discard(stream)

    try:
        stream.start()
    except library.PortAudioError:
        stream.close()
        raise
    _open_streams.add(stream)
    return SoundDevice(ring, rate, stream.latency, close)


@cache
def _import_library() -> tuple[Any, bool]:
    """The module, or else why it is missing; and whether the program had imported it for its own use."""
    is_shared = "sounddevice" in sys.modules
    try:
        with log_paused():
            import sounddevice
    except ImportError:
        return f"playing sound needs sounddevice; {install_advice('audio')}", False
    except OSError:
        return "playing sound needs PortAudio; run `sudo apt install libportaudio2`", False
    except Exception as error:  # PortAudio starts during the import
        return f"PortAudio cannot start ({error}); check the system's sound settings", False
    return sounddevice, is_shared
