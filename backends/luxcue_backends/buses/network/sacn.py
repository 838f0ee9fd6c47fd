"""The `sacn` bus: ANSI E1.31-2018."""

import socket
import struct
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, ClassVar

from pydantic import Field

from luxcue.values.digests import sha1
from luxcue.values.numbers import Integer
from luxcue.values.words import Flag
from luxcue_backends.buses.network.bus import NetworkBus, UdpPort
from luxcue_backends.buses.network.hosts import MULTICAST
from luxcue_backends.buses.network.simulator import SacnReceiver, SimulatedReceiver
from luxcue_backends.buses.network.stream import FlagBit, Packet, Stream, slot_counts
from luxcue_backends.dmx.device import Dmx

_PREAMBLE = b"\x00\x10\x00\x00ASC-E1.17\0\0\0"
_ROOT_DATA, _ROOT_EXTENDED = 4, 8
_FRAMING_DATA, _FRAMING_SYNC = 2, 1
_SET_PROPERTY, _ADDRESS_AND_DATA_TYPE = 2, 0xA1
_NAME_BYTES = 63  # and a terminating zero
_SYNC_SEQUENCE_AT, _SEQUENCE_AT, _SLOTS_AT = 44, 111, 126
_STREAM_TERMINATED = FlagBit(at=112, mask=0x40)
_FEWEST_SLOTS = 24  # Wireshark 4.0 calls a very short universe malformed, and shows none of its levels
_REPEATS = 3  # section 6.6.2

_CID_NAMESPACE = uuid.UUID("6f0b6c0e-52c7-4d0a-9a43-1b8e7d35c2f4")


class SacnBus(NetworkBus):
    protocol: ClassVar[str] = "sACN"
    universes: ClassVar[range] = range(1, 64_000)
    can_multicast: ClassVar[bool] = True

    port: UdpPort = 5568
    priority: Annotated[Integer, Field(ge=0, le=200)] = 100
    sync: Flag = False

    def stream(self, name: str, devices: Sequence[Dmx]) -> Stream:
        cid = _cid(name)
        source = f"luxcue {name}".encode()[:_NAME_BYTES].decode(errors="ignore").encode()
        sizes = slot_counts(sum(device.slots for device in devices), self.per_universe)
        return Stream(
            [self._data(cid, source, universe, size) for universe, size in enumerate(sizes, self.universe)],
            _SLOTS_AT,
            self.per_universe,
            sequences=range(256),
            repeats=_REPEATS,
            sync=self._sync(cid) if self.sync else None,
            terminated=_STREAM_TERMINATED,
        )

    def receiver(self, slots: int) -> SimulatedReceiver:
        return SacnReceiver(slots, self.universe, self.per_universe)

    def _data(self, cid: bytes, source: bytes, universe: int, slots: int) -> Packet:
        slots = max(slots, min(_FEWEST_SLOTS, self.per_universe))
        values = bytes(1 + slots)  # the null start code comes first
        dmp = _pdu(struct.pack(">BBHHH", _SET_PROPERTY, _ADDRESS_AND_DATA_TYPE, 0, 1, len(values)) + values)
        sync_universe = self.universe if self.sync else 0
        framing = struct.pack(">I64sBHxxH", _FRAMING_DATA, source, self.priority, sync_universe, universe)
        return Packet(_root(_ROOT_DATA, cid, framing + dmp), _SEQUENCE_AT, self._group(universe))

    def _sync(self, cid: bytes) -> Packet:
        framing = struct.pack(">IxHxx", _FRAMING_SYNC, self.universe)
        return Packet(_root(_ROOT_EXTENDED, cid, framing), _SYNC_SEQUENCE_AT, self._group(self.universe))

    def _group(self, universe: int) -> str | None:
        return f"239.255.{universe >> 8}.{universe & 0xFF}" if self.host == MULTICAST else None


def _root(vector: int, cid: bytes, framing: bytes) -> bytes:
    return _PREAMBLE + _pdu(struct.pack(">I", vector) + cid + _pdu(framing))


def _pdu(body: bytes) -> bytes:
    return struct.pack(">H", 0x7000 | (2 + len(body))) + body


def _cid(bus: str) -> bytes:
    """The CID, by which receivers identify a source. It is the same at every start, and differs between machines."""
    machine = b""
    with suppress(OSError):
        machine = Path("/etc/machine-id").read_bytes()
    # This is `uuid.uuid5`, which would load OpenSSL for its hash.
    name = repr((machine, socket.gethostname(), bus)).encode()
    return uuid.UUID(bytes=sha1(_CID_NAMESPACE.bytes + name).digest()[:16], version=5).bytes
