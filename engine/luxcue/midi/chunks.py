"""Finds the header and the tracks of a Standard MIDI File, trusting none of its counts and lengths."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from luxcue import limits

END_OF_TRACK = b"\xff\x2f\x00"
_CHUNK_HEADER_BYTES = 8
_SMPTE_FPS = {24: 24, 25: 25, 29: 30_000 / 1001, 30: 30}


class MidiFileError(Exception):
    """Why a file cannot be read, and where."""

    def __init__(self, offset: int, cause: str, fix: str = "copy or export the file again") -> None:
        super().__init__(f"{cause}; {fix}")
        self.offset = offset


class Chunk(NamedTuple):
    """A track's events, as offsets in the file."""

    start: int
    end: int
    cut_short: bool


class FileLayout(NamedTuple):
    sequential: bool
    """Type 2, whose tracks play in turn."""
    smpte: bool
    division: float
    """Ticks in a second if `smpte`, and otherwise in a beat."""
    tracks: list[Chunk]
    missing_tracks: int


def read_layout(data: bytes) -> FileLayout:
    start, end = _unwrap(data)
    if not data.startswith(b"MThd", start):
        cause = "this is not a MIDI file, which starts with 'MThd'" if data else "the file is empty"
        raise MidiFileError(start, cause, "export the song as a Standard MIDI File (.mid)")
    if end - start < _CHUNK_HEADER_BYTES + 6:
        raise MidiFileError(end, "the file ends inside its header")
    kind, count, high, low = struct.unpack_from(">HHbB", data, start + _CHUNK_HEADER_BYTES)
    if kind > 2:
        raise MidiFileError(start + 8, f"there is no MIDI file type {kind}", "export the song as type 0 or 1")
    division = _SMPTE_FPS.get(-high, 0) * low if high < 0 else high * 256 + low
    if not division:
        raise MidiFileError(start + 12, "the header gives no valid length for a tick")
    tracks = list(_find_tracks(data, start + _CHUNK_HEADER_BYTES + 6, end))
    if not tracks:
        raise MidiFileError(end, "the file ends before its first track")
    return FileLayout(kind == 2, high < 0, division, tracks, max(0, count - len(tracks)))


def _unwrap(data: bytes) -> tuple[int, int]:
    """The start and end of the MIDI data. In an .rmi file, that is RIFF's `data` chunk."""
    if data[:4] != b"RIFF" or data[8:12] != b"RMID":
        return 0, len(data)
    at = 12
    while (body := at + _CHUNK_HEADER_BYTES) <= len(data):
        name, size = struct.unpack_from("<4sI", data, at)
        if name == b"data":
            return body, min(body + size, len(data))
        at = body + size + size % 2
    raise MidiFileError(len(data), "the RIFF file ends before its MIDI data")


def _find_tracks(data: bytes, at: int, end: int) -> Iterator[Chunk]:
    def next_track(start: int) -> int:
        found = data.find(b"MTrk", start, end)
        return end if found < 0 else found

    chunks = 0
    while (body := at + _CHUNK_HEADER_BYTES) <= end:
        chunks += 1
        if chunks > limits.MIDI_TRACKS:
            raise MidiFileError(
                at, f"the file has over {limits.MIDI_TRACKS:,} tracks", "merge or remove some"
            )
        name, size = struct.unpack_from(">4sI", data, at)
        claimed = body + size
        if name != b"MTrk":  # a vendor-specific chunk, or padding
            at = claimed if name.isalnum() and claimed <= end else next_track(at + 1)
            continue
        fits = claimed <= end and (
            data.endswith(END_OF_TRACK, body, claimed) or data.startswith(b"MTrk", claimed)
        )
        at = claimed if fits or claimed == end else next_track(body)
        yield Chunk(body, at, cut_short=at == end < claimed)
