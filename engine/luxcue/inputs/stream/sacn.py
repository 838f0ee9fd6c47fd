"""Reads the packets of ANSI E1.31-2018."""

import struct

from luxcue.errors import InputError
from luxcue.inputs.stream.messages import Levels, Sync

_PREAMBLE = b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
# After the preamble: the root layer's length and vector, the CID, the framing layer's length and vector.
_LAYERS = struct.Struct(">16xHI16sHI")
# After the source's name: priority, sync address, sequence, options, universe; then the DMP layer's
# length, its fixed fields, the count of values, and the start code.
_DATA = struct.Struct(">108xBHBBHH6sHB")
_SYNC = struct.Struct(">44xBH2x")
_ROOT_AT, _FRAMING_AT, _DMP_AT = 16, 38, 115
_DATA_VECTORS, _SYNC_VECTORS, _DISCOVERY_VECTORS = (4, 2), (8, 1), (8, 2)
_SET_PROPERTIES = bytes.fromhex("02 a1 0000 0001")
_PREVIEW, _TERMINATED, _FORCE_SYNC = 0x80, 0x40, 0x20
_UNIVERSES, _HIGHEST_PRIORITY, _SLOTS = range(1, 64_000), 200, 512
_DATA_LOSS_S = 2.5


def read_sacn(packet: bytes, sender: str) -> Levels | Sync | None:
    """None for a valid packet that is not for live output. Sources are identified by CID, not by `sender`."""
    if not packet.startswith(_PREAMBLE) or len(packet) < _SYNC.size:
        raise InputError("it is not sACN")
    root_length, root_vector, cid, framing_length, framing_vector = _LAYERS.unpack_from(packet)
    vectors = root_vector, framing_vector
    if vectors == _DATA_VECTORS and len(packet) >= _DATA.size:
        return _levels(packet, cid, {_end(_ROOT_AT, root_length), _end(_FRAMING_AT, framing_length)})
    if vectors == _SYNC_VECTORS:
        sequence, address = _SYNC.unpack_from(packet)
        return Sync((cid, address), sequence, _DATA_LOSS_S, holds_merges=True)
    if vectors == _DISCOVERY_VECTORS:
        return None
    raise InputError("it is cut short, or of an unknown kind")


def _levels(packet: bytes, cid: bytes, outer_ends: set[int]) -> Levels | None:
    priority, sync, sequence, options, universe, length, fixed, count, start_code = _DATA.unpack_from(packet)
    end = _DATA.size + count - 1  # the start code is counted
    if outer_ends | {_end(_DMP_AT, length)} != {end} or not _DATA.size <= end <= len(packet):
        raise InputError("its lengths disagree")
    if fixed != _SET_PROPERTIES or count - 1 > _SLOTS:
        raise InputError("it does not hold DMX")
    if universe not in _UNIVERSES or priority > _HIGHEST_PRIORITY:
        raise InputError(f"universe {universe} or priority {priority} is out of range")
    if options & _PREVIEW or (start_code and not options & _TERMINATED):
        return None
    slots = None if options & _TERMINATED else packet[_DATA.size : end]
    group = (cid, sync) if sync else None
    return Levels(universe, cid, slots, sequence, group, priority, outwaits_sync=not options & _FORCE_SYNC)


def _end(layer_at: int, flags_and_length: int) -> int:
    return layer_at + (flags_and_length & 0x0FFF)
