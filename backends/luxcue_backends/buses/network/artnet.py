"""The `artnet` bus: Art-Net 4's ArtDmx and ArtSync. Art-Net™ is a trade mark of Artistic Licence."""

import struct
from collections.abc import Sequence
from typing import ClassVar

from luxcue.values.words import Flag
from luxcue_backends.buses.network.bus import NetworkBus, UdpPort
from luxcue_backends.buses.network.simulator import ArtNetReceiver, SimulatedReceiver
from luxcue_backends.buses.network.stream import Packet, Stream, slot_counts
from luxcue_backends.dmx.device import Dmx

_OP_DMX, _OP_SYNC = 0x5000, 0x5200
_VERSION = 14
_SEQUENCE_AT, _SLOTS_AT = 12, 18


class ArtNetBus(NetworkBus):
    protocol: ClassVar[str] = "Art-Net"
    universes: ClassVar[range] = range(32_768)

    port: UdpPort = 6454
    sync: Flag = False

    def stream(self, name: str, devices: Sequence[Dmx]) -> Stream:
        sizes = slot_counts(sum(device.slots for device in devices), self.per_universe)
        return Stream(
            [_dmx(universe, size) for universe, size in enumerate(sizes, self.universe)],
            _SLOTS_AT,
            self.per_universe,
            sequences=range(1, 256),  # 0 would turn the receiver's ordering off
            sync=Packet(_header(_OP_SYNC), sequence_at=None) if self.sync else None,
        )

    def receiver(self, slots: int) -> SimulatedReceiver:
        return ArtNetReceiver(slots, self.universe, self.per_universe)


def _dmx(universe: int, slots: int) -> Packet:
    length = slots + slots % 2
    fields = struct.pack("<H", universe) + struct.pack(">H", length)
    return Packet(_header(_OP_DMX) + fields + bytes(length), _SEQUENCE_AT)


def _header(opcode: int) -> bytes:
    """The header ends with two zero bytes: ArtDmx's Sequence and Physical, or ArtSync's Aux1 and Aux2."""
    return b"Art-Net\0" + struct.pack("<H", opcode) + struct.pack(">Hxx", _VERSION)
