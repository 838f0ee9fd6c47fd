"""An FSEQ file's header, checked against the file's size. All numbers are little-endian."""

import os
import struct
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from luxcue import limits
from luxcue.errors import InputError

# Mark, data offset, minor and major version, variable headers' offset, channels, frames, step in ms.
START = struct.Struct("<4sHBBHIIB")
VERSION_2_BYTES = 32
MOST_BYTES = 65_535
_VERSION_1_BYTES = 28
_BLOCK = struct.Struct("<II")
_RANGE_BYTES = 6
# The start of a variable header: its length, with these four bytes, and its code.
_VARIABLE_HEADER = struct.Struct("<H2s")
_MEDIA_FILE = b"mf"


class Compression(IntEnum):
    NONE = 0
    ZSTD = 1
    ZLIB = 2


class Block(NamedTuple):
    frames: range
    extent: range
    """The offsets of its bytes in the file."""


@dataclass(frozen=True)
class Header:
    frame_bytes: int
    frame_count: int
    step_ms: int
    compression: Compression
    blocks: list[Block]
    ranges: list[range]
    """The channels that a frame holds, numbered from 0, in the order in which they are stored."""
    song: str | None
    """The name of the sound file that it was made for, without any folder."""


def read_header(head: bytes, file_bytes: int) -> Header:
    """`head` is the start of the file, up to `MOST_BYTES` of it."""
    if head[:4] not in (b"PSEQ", b"FSEQ") or len(head) < _VERSION_1_BYTES:
        raise InputError("it is not an FSEQ file")
    _, data_at, minor, major, headers_at, channels, frames, step_ms = START.unpack_from(head)
    if major not in (1, 2):
        raise InputError(f"it is version {major}.{minor}, and only versions 1 and 2 are known")
    if not (channels and frames and step_ms):
        raise InputError(f"it has {frames} frames of {channels} channels, {step_ms} ms apart")
    if channels > limits.SOURCE_CHANNELS:
        raise InputError(f"it has over {limits.SOURCE_CHANNELS:,} channels")
    if not (_VERSION_1_BYTES if major == 1 else VERSION_2_BYTES) <= data_at <= len(head):
        raise InputError(f"its frames cannot start at byte {data_at}")

    compression, entries, ranges = _tables(head[:data_at]) if major == 2 else (Compression.NONE, [], [])
    if ranges and sum(map(len, ranges)) != channels:
        raise InputError(f"its sparse ranges do not add up to its {channels} channels")
    if compression is Compression.NONE:
        blocks = [Block(range(frames), range(data_at, data_at + frames * channels))]
    else:
        blocks = _blocks(entries or [(0, file_bytes - data_at)], data_at, frames, channels)
    if (needed := blocks[-1].extent.stop) > file_bytes:
        raise InputError(f"it is cut short, at {file_bytes:,} of {needed:,} bytes")
    song = _song_name(head[headers_at:data_at])
    return Header(channels, frames, step_ms, compression, blocks, ranges or [range(channels)], song)


def song_header(name: str) -> bytes:
    """The variable header that names a song, padded so that the frames start at a multiple of four."""
    text = os.fsencode(name) + b"\0"
    header = _VARIABLE_HEADER.pack(_VARIABLE_HEADER.size + len(text), _MEDIA_FILE) + text
    return header + bytes(-len(header) % 4)


def _song_name(headers: bytes) -> str | None:
    """Damage here is ignored, because the frames can still be played."""
    at = 0
    while at + _VARIABLE_HEADER.size <= len(headers):
        length, code = _VARIABLE_HEADER.unpack_from(headers, at)
        if code == _MEDIA_FILE:
            path = headers[at + _VARIABLE_HEADER.size : at + length].partition(b"\0")[0]
            name = path.replace(b"\\", b"/").rpartition(b"/")[2]  # the path may be from Windows
            return os.fsdecode(name) or None
        at += max(length, _VARIABLE_HEADER.size)
    return None


def _tables(head: bytes) -> tuple[Compression, list[tuple[int, int]], list[range]]:
    """The compression, the first frame and the length of each block in use, and the sparse ranges."""
    kind, block_count = head[20] & 0x0F, (head[20] & 0xF0) << 4 | head[21]
    if kind > max(Compression):
        raise InputError(f"its compression, number {kind}, is unknown")
    ranges_at = VERSION_2_BYTES + block_count * _BLOCK.size
    end = ranges_at + head[22] * _RANGE_BYTES
    if end > len(head):
        raise InputError("its tables run into its frames")
    entries = [entry for entry in _BLOCK.iter_unpack(head[VERSION_2_BYTES:ranges_at]) if entry[1]]
    numbers = [int.from_bytes(head[at : at + 3], "little") for at in range(ranges_at, end, 3)]
    ranges = [range(start, start + count) for start, count in zip(numbers[::2], numbers[1::2], strict=True)]
    return Compression(kind), entries, ranges


def _blocks(entries: list[tuple[int, int]], at: int, frames: int, channels: int) -> list[Block]:
    starts = [start for start, _ in entries]
    if starts[0] != 0 or starts != sorted(starts):
        raise InputError("its blocks are out of order")
    blocks = []
    for (start, length), stop in zip(entries, [*starts[1:], frames], strict=True):
        if held := range(start, min(stop, frames)):
            # A seek unpacks a block from its start, so this bounds the time that any frame takes.
            if max(len(held) * channels, length) > limits.FSEQ_BLOCK_BYTES:
                raise InputError(f"it has a compressed block of over {limits.FSEQ_BLOCK_BYTES:,} bytes")
            blocks.append(Block(held, range(at, at + length)))
        at += length
    return blocks
