"""The machine's MIDI system, reached through python-rtmidi or whichever backend MIDO_BACKEND names."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

import mido

from luxcue import limits
from luxcue.errors import DeviceError, printable

CLIENT_NAME = "luxcue"
_RTMIDI = "mido.backends.rtmidi"
_RAW_INSTEAD = "or name a raw MIDI device, such as /dev/snd/midiC1D0"
_STDERR = 2
_stderr_lock = threading.Lock()


class Client(Protocol):
    """A connection to the MIDI system, with at most one port open."""

    def ports(self) -> list[str]: ...
    def open(self, name: str, *, virtual: bool) -> None: ...
    def pending(self) -> Iterator[mido.Message]: ...
    def close(self) -> None: ...


def connect() -> Client:
    backend = mido.Backend()  # a new one, as mido reads MIDO_BACKEND only when it makes one
    try:
        with _silence():
            return _RtMidiClient(backend.api) if backend.name == _RTMIDI else _MidoClient(backend)
    except Exception as error:  # each backend has errors of its own
        if isinstance(error, ModuleNotFoundError) and error.name == "rtmidi":
            message = f"MIDI ports need python-rtmidi; run `pip install 'luxcue[midi]'`, {_RAW_INSTEAD}"
        elif "MIDO_BACKEND" in os.environ:
            message = (
                f"MIDO_BACKEND={os.environ['MIDO_BACKEND']} does not work ({error}); "
                "start that MIDI system, or correct the variable"
            )
        else:
            message = (
                f"this machine has no working MIDI system ({error}); "
                f"load ALSA's sequencer with `sudo modprobe snd-seq`, {_RAW_INSTEAD}"
            )
        raise DeviceError(printable(message)) from error


class _RtMidiClient:
    """Collects from RtMidi's own buffer, where mido would have RtMidi's thread call into Python.

    python-rtmidi holds the GIL while it opens or closes a client, and waits there for receiving threads.
    With a callback these wait for the GIL in turn, and under JACK the whole process hangs for seconds.
    """

    def __init__(self, api: str | None) -> None:
        import rtmidi

        number = getattr(rtmidi, f"API_{api or 'UNSPECIFIED'}")
        if api and number not in rtmidi.get_compiled_api():
            raise ValueError(f"python-rtmidi was built without {api}")
        self._input = rtmidi.MidiIn(number, CLIENT_NAME, limits.MIDI_BACKLOG)
        self._input.ignore_types(sysex=False, timing=False, active_sense=False)

    def ports(self) -> list[str]:
        return [name for name in self._input.get_ports() if name]  # one that is just leaving has none

    def open(self, name: str, *, virtual: bool) -> None:
        if virtual:
            self._input.open_virtual_port(name)
        else:
            self._input.open_port(self._input.get_ports().index(name), "in")

    def pending(self) -> Iterator[mido.Message]:
        while received := self._input.get_message():
            with suppress(ValueError):  # JACK passes on whatever bytes a program sends
                yield mido.Message.from_bytes(received[0])

    def close(self) -> None:
        self._input.delete()


class _MidoClient:
    def __init__(self, backend: mido.Backend) -> None:
        self._backend = backend
        self._port: mido.ports.BaseInput | None = None
        self.ports()  # a backend that cannot work says so now

    def ports(self) -> list[str]:
        return list(self._backend.get_input_names())

    def open(self, name: str, *, virtual: bool) -> None:
        self._port = self._backend.open_input(name, virtual=virtual)

    def pending(self) -> Iterator[mido.Message]:
        if self._port is not None:
            yield from self._port.iter_pending()

    def close(self) -> None:
        if self._port is not None:
            self._port.close()


@contextmanager
def _silence() -> Iterator[None]:
    """ALSA and JACK print their failures straight to the descriptor, besides reporting them."""
    with _stderr_lock, open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        saved = os.dup(_STDERR)
        try:
            os.dup2(nowhere.fileno(), _STDERR)
            yield
        finally:
            os.dup2(saved, _STDERR)
            os.close(saved)
