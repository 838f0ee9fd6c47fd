"""Builds FSEQ files, byte by byte."""

import struct
import zlib

import zstandard

RAW, ZSTD, ZLIB = range(3)


def counting(frames, channels):
    return [bytes((7 * frame + channel) % 256 for channel in range(channels)) for frame in range(frames)]


def sizeless_zstd(data):
    return zstandard.ZstdCompressor(write_content_size=False).compress(data)


def fseq_bytes(
    frames, *, version=2, step_ms=25, compression=RAW, per_block=4, ranges=(), spare=0, pack=None, song=None
):
    """`spare` empty entries follow the blocks' own. `pack` compresses a block in some other way."""
    if compression == RAW:
        entries, body = [], b"".join(frames)
    else:
        pack = pack or {ZSTD: sizeless_zstd, ZLIB: zlib.compress}[compression]
        blocks = {at: pack(b"".join(frames[at : at + per_block])) for at in range(0, len(frames), per_block)}
        entries = [(at, len(block)) for at, block in blocks.items()] + [(0, 0)] * spare
        body = b"".join(blocks.values())
    rest = bytes(9)
    if version == 2:
        rest = bytes([0, len(entries) >> 8 << 4 | compression, len(entries) & 255, len(ranges)]) + bytes(9)
        rest += b"".join(struct.pack("<II", *entry) for entry in entries)
        rest += b"".join(number.to_bytes(3, "little") for run in ranges for number in run)
    end, note = 19 + len(rest), b"\x0a\x00sptests\0"
    note += b"" if song is None else struct.pack("<H", len(song) + 5) + b"mf" + song + b"\0"
    start = struct.pack("<HBBHIIB", end + len(note), 0, version, end, len(frames[0]), len(frames), step_ms)
    return b"PSEQ" + start + rest + note + body
