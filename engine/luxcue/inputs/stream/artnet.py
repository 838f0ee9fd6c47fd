"""Reads the ArtDmx and ArtSync packets of Art-Net 4."""

import struct

from luxcue.errors import InputError
from luxcue.inputs.stream.messages import Levels, Sync

_ID = b"Art-Net\0"
_OP_DMX, _OP_SYNC = b"\x00\x50", b"\x00\x52"
_DMX = struct.Struct(">12xBBBBH")  # sequence, physical port, sub-net and universe, net, length
_SYNC_BYTES, _OLDEST_VERSION, _LAST_NET, _SLOTS = 14, 14, 127, 512
_SYNC_LASTS_S = 4.0


def read_artnet(packet: bytes, sender: str) -> Levels | Sync | None:
    """None for any other kind of packet, such as ArtPoll."""
    opcode = packet[8:10]
    if not packet.startswith(_ID) or len(opcode) < 2:
        raise InputError("it is not Art-Net")
    if opcode not in (_OP_DMX, _OP_SYNC):
        return None
    if len(packet) < (_DMX.size if opcode == _OP_DMX else _SYNC_BYTES):
        raise InputError("it is cut short")
    if (version := int.from_bytes(packet[10:12])) < _OLDEST_VERSION:
        raise InputError(f"protocol version {version} is too old")
    if opcode == _OP_SYNC:
        return Sync(sender, None, _SYNC_LASTS_S, holds_merges=False)
    sequence, physical, sub_universe, net, length = _DMX.unpack_from(packet)
    if not 0 < length <= min(_SLOTS, len(packet) - _DMX.size) or net > _LAST_NET:
        raise InputError(f"length {length} or net {net} is wrong")
    slots = packet[_DMX.size : _DMX.size + length]
    return Levels(net << 8 | sub_universe, (sender, physical), slots, sequence or None, sender)
