"""Some of an FSEQ file's channels, at any frame."""

import threading
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from luxcue import limits
from luxcue.effects.channel_source import ChannelFrame, describe_channels
from luxcue.errors import EffectError, InputError, printable
from luxcue.fseq.file import FseqFile, ReadFailed, open_fseq
from luxcue.fseq.header import Block, Compression
from luxcue.fseq.unpacking import Unpacker
from luxcue.values.paths import find_path

# A player renders ahead, and goes back to the present at each action. Frames are kept for longer than that lead.
_KEPT_MS = 100


class FseqSource:
    """Reads the file that is at the path now, so a file that is touched or replaced plays on."""

    def __init__(self, path: Path, channels: range) -> None:
        try:
            header = open_fseq(path).header
        except InputError as error:
            raise InputError(f"cannot play {path}: {error}; check the file, or export it again") from error
        if channels.start >= (last := max(run.stop for run in header.ranges)):
            raise InputError(f"{path} ends at channel {last}; use a lower `first`")
        self.warning = _missing_channels(path, header.ranges, channels)
        self.song = find_path(f"./{header.song}", path.parent) if header.song else None
        """Where the song that the file names would be, if it lay beside the file."""
        self.step_s = header.step_ms / 1000
        self.length_s = header.frame_count * header.step_ms / 1000
        self._path, self._channels, self._step_ms = path, channels, header.step_ms
        self._damage: tuple[FseqFile, range, str] | None = None
        """Frames of a file that could not be unpacked, and why. Trying again for each frame could take seconds."""

    def frame(self, number: int) -> ChannelFrame:
        try:
            data = self._read(open_fseq(self._path), number)
        except InputError as error:
            raise EffectError(printable(f"cannot play frame {number} of {self._path}: {error}")) from error
        return ChannelFrame(data, ((0, len(data)),)) if data else ChannelFrame()

    def _read(self, file: FseqFile, number: int) -> bytes:
        number = number * self._step_ms // file.header.step_ms  # a new file may have another frame rate
        if number >= file.header.frame_count:
            return b""
        if self._damage and self._damage[0] is file and number in self._damage[1]:
            raise InputError(self._damage[2])
        try:
            return _cursor(file, self._channels).frame(number)
        except InputError as error:
            if not isinstance(error, ReadFailed):
                self._damage = file, range(number, file.block_with(number).frames.stop), str(error)
            raise


def _missing_channels(path: Path, held: Sequence[range], wanted: range) -> str | None:
    is_held = np.zeros(len(wanted), bool)
    for run in held:
        is_held[max(run.start - wanted.start, 0) : max(run.stop - wanted.start, 0)] = True
    if is_held.all():
        return None
    return (
        f"the target takes {describe_channels([wanted])}, and {path.name} has only {describe_channels(held)}, "
        f"so {'a part of it' if is_held.any() else 'it'} stays dark; change `first` or the target"
    )


class _Cursor:
    """A position in a file, so that reading the next frame unpacks only that frame."""

    def __init__(self, file: FseqFile, channels: range) -> None:
        self._file, self._channel_count = file, len(channels)
        self._recent: dict[int, bytes] = {}
        self._open: tuple[Block, Unpacker] | None = None
        self._lock = threading.Lock()
        self._pieces: list[tuple[range, int]] = []
        """Bytes of a stored frame, and where they go among `channels`."""
        stored_at = 0
        for run in file.header.ranges:
            if shared := range(max(run.start, channels.start), min(run.stop, channels.stop)):
                start = stored_at + shared.start - run.start
                self._pieces.append((range(start, start + len(shared)), shared.start - channels.start))
            stored_at += len(run)

    def frame(self, number: int) -> bytes:
        with self._lock:
            if number not in self._recent:
                if len(self._recent) > _KEPT_MS // self._file.header.step_ms + 1:
                    del self._recent[next(iter(self._recent))]
                self._recent[number] = self._assemble(number)
            return self._recent[number]

    def _assemble(self, number: int) -> bytes:
        block, data = self._file.block_with(number), bytearray(self._channel_count)
        frame_at = (number - block.frames.start) * self._file.header.frame_bytes
        for piece, to in self._pieces:
            data[to : to + len(piece)] = self._read(block, frame_at + piece.start, len(piece))
        return bytes(data)

    def _read(self, block: Block, at: int, count: int) -> bytes:
        if self._file.header.compression is Compression.NONE:
            return self._file.read(block.extent[at : at + count])
        before, self._open = self._open, None  # an unpacker that fails is of no more use
        goes_on = before and before[0] == block and before[1].position <= at
        unpacker = before[1] if before and goes_on else self._file.unpack(block)
        unpacker.skip_to(at)
        data = unpacker.read(count)
        self._open = block, unpacker
        return data


_cursor = lru_cache(limits.FSEQ_CURSORS)(_Cursor)
