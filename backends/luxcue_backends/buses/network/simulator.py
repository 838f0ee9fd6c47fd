"""Receivers that see only datagrams, share no code with the senders, and reject what their protocols forbid."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from luxcue_backends.simulation import Violation


class SimulatedReceiver:
    """Buffers the data that it receives until the protocol says to show it."""

    def __init__(self, slots: int) -> None:
        self._waiting = bytearray(slots)
        self._shown = bytearray(slots)
        self._sequences: dict[object, int] = {}

    def receive(self, datagram: bytes) -> None:
        raise NotImplementedError

    def light(self, runs: Iterable[tuple[int, int]]) -> NDArray[np.float64]:
        """The slots as light. `runs` gives each device's channel count and bits. Any thread may call it."""
        shown, done, lights = bytes(self._shown), 0, []
        for channels, bits in runs:
            lights.append(np.frombuffer(shown, f">u{bits // 8}", channels, done) / (2**bits - 1))
            done += channels * bits // 8
        return np.concatenate(lights)

    def _take(self, first: int, data: bytes, *, wait: bool) -> None:
        _require(0 <= first < len(self._waiting), "the data is for slots that this receiver lacks")
        data = data[: len(self._waiting) - first]
        self._waiting[first : first + len(data)] = data
        if not wait:
            self._shown[first : first + len(data)] = data

    def _show(self) -> None:
        self._shown[:] = self._waiting

    def _check_sequence(self, stream: object, sequence: int, lowest: int, highest: int) -> None:
        _require(lowest <= sequence <= highest, "the sequence number is out of range")
        _require(self._sequences.get(stream, sequence) == sequence, "the sequence number is not the next")
        self._sequences[stream] = sequence + 1 if sequence < highest else lowest


class _UniverseReceiver(SimulatedReceiver):
    def __init__(self, slots: int, first_universe: int, per_universe: int) -> None:
        super().__init__(slots)
        self._first_universe, self._per_universe = first_universe, per_universe
        self._synchronous = False  # until the first sync packet, data is shown as it comes

    def _take_universe(self, universe: int, data: bytes, *, wait: bool) -> None:
        first = (universe - self._first_universe) * self._per_universe
        self._take(first, data[: self._per_universe], wait=wait and self._synchronous)

    def _synchronise(self) -> None:
        self._synchronous = True
        self._show()


class SacnReceiver(_UniverseReceiver):
    _sync_address = 0

    def receive(self, datagram: bytes) -> None:
        _require(datagram[:16] == bytes.fromhex("0010 0000 4153432d45312e3137000000"), "this is not ACN")
        vectors = _number(datagram, 18, 4), _number(datagram, 40, 4)
        _require(vectors in ((4, 2), (8, 1)), "this is neither data nor synchronisation")
        for layer in (16, 38, 115) if vectors == (4, 2) else (16, 38):
            _require(_number(datagram, layer) == 0x7000 + len(datagram) - layer, "a layer's length is wrong")
        if vectors == (4, 2):
            self._receive_data(datagram)
            return
        _require(len(datagram) == 49, "a synchronisation packet has 49 bytes")
        self._check_sequence("sync", datagram[44], 0, 255)
        if _number(datagram, 45) == self._sync_address:
            self._synchronise()

    def _receive_data(self, datagram: bytes) -> None:
        universe, self._sync_address = _number(datagram, 113), _number(datagram, 109)
        _require(datagram[117:123] == bytes.fromhex("02 a1 0000 0001"), "the DMP layer is wrong")
        _require(1 <= _number(datagram, 123) == len(datagram) - 125 <= 513, "the value count is wrong")
        _require(datagram[107] == 0, "the source name has no end")
        _require(datagram[108] <= 200, "the priority is over 200")
        _require(1 <= universe <= 63999, "the universe is reserved")
        self._check_sequence(universe, datagram[111], 0, 255)
        is_preview_or_terminated = datagram[112] & 0xC0
        if datagram[125] == 0 and not is_preview_or_terminated:
            self._take_universe(universe, datagram[126:], wait=self._sync_address != 0)


class ArtNetReceiver(_UniverseReceiver):
    def receive(self, datagram: bytes) -> None:
        _require(datagram[:8] == b"Art-Net\0" and _number(datagram, 10) == 14, "this is not Art-Net")
        if datagram[8:] == bytes.fromhex("0052 000e 0000"):
            self._synchronise()
            return
        _require(datagram[8:10] == b"\x00\x50", "this is neither ArtDmx nor ArtSync")
        length = _number(datagram, 16)
        _require(length == len(datagram) - 18 and length in range(2, 513, 2), "the length is wrong")
        _require(datagram[15] < 128, "the net is over 127")
        universe = 256 * datagram[15] + datagram[14]
        self._check_sequence(universe, datagram[12], 1, 255)
        self._take_universe(universe, datagram[18:], wait=True)


class DdpReceiver(SimulatedReceiver):
    def __init__(self, slots: int, offset: int) -> None:
        super().__init__(slots)
        self._offset = offset

    def receive(self, datagram: bytes) -> None:
        _require(_number(datagram, 8) == len(datagram) - 10 <= 1440, "the length is wrong")
        _require(datagram[0] in (0x40, 0x41) and datagram[3] == 1, "this is not data for the default output")
        self._check_sequence("all", datagram[1], 1, 15)
        self._take(_number(datagram, 4, 4) - self._offset, datagram[10:], wait=True)
        if datagram[0] & 1:
            self._show()


def _number(datagram: bytes, at: int, size: int = 2) -> int:
    return int.from_bytes(datagram[at : at + size], "big")


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise Violation(message)
