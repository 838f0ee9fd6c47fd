"""Packs captured tracks into the player's tables, using what repeats in them.

1. Frames that repeat back to back are written once, under a REPEAT.
2. Values that are in the table already are read from there.
3. Frames that differ only in their values share a REPEAT too.
4. Commands that are in the table already become a COPY.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain

from luxcue.export.c.captured import CapturedFrame, CapturedTrack
from luxcue.export.c.commands import (
    LEVELS,
    EncodedFrame,
    Opcode,
    command,
    encode_frames,
    encode_number,
    end_of_pass,
    jump,
)
from luxcue.export.c.runs import find_runs
from luxcue.hal.writes import Write

_Commands = tuple[bytes, ...]

_SHORTEST_SHARED_VALUES = 12  # a jump to them and a jump back take up to 8 bytes
_LARGEST_AVR_ARRAY = 32_767
_LONGEST_COPY = 255
_COPY_CANDIDATES = 32
_USES_TO_KEEP_WHOLE = 3


class Tables:
    def __init__(self, set_up: Sequence[Write], tracks: Sequence[CapturedTrack]) -> None:
        self._values, self._commands = _ValueTable(), _CommandTable()
        self.starts = b""
        """The offset of each track in `commands`. The set-up is at 0."""
        self.sizes: list[int] = []
        """The bytes that the set-up and then each track add. Shared bytes are counted in the first that uses them."""
        encoded = [
            (encode_frames(track.frames), encode_frames(track.loop), track.loop_ms) for track in tracks
        ]
        self._uses = Counter(
            _writes_in(frame.commands) for frame in {each for *parts, _ in encoded for each in chain(*parts)}
        )

        self._add_frames(encode_frames([CapturedFrame(tuple(set_up), 0)]))
        self._finish(command(Opcode.READY))
        for frames, loop, loop_ms in encoded:
            self.starts += encode_number(self._start_block())
            self._add_frames(frames)
            if loop:
                start = self._start_block()
                self._add_frames(loop)
                self._commands.add(tuple(end_of_pass(loop_ms)))
            self._finish(self._commands.jump_to(Opcode.LOOP, start) if loop else command(Opcode.END))

    @property
    def commands(self) -> bytes:
        return bytes(self._commands.data)

    @property
    def values(self) -> bytes:
        return bytes(self._values.data)

    @property
    def size(self) -> int:
        return len(self.starts) + len(self._commands.data) + len(self._values.data)

    @property
    def fit_an_avr(self) -> bool:
        return max(len(self._commands.data), len(self._values.data)) <= _LARGEST_AVR_ARRAY

    def _finish(self, last: bytes) -> None:
        self._commands.add_control(last)
        self.sizes.append(self.size - sum(self.sizes))

    def _start_block(self) -> int:
        """Returns the offset of a place that the player can jump to, whichever value it was to read next."""
        self._values.next_offset = None
        return self._commands.start_block()

    def _add_frames(self, frames: Sequence[EncodedFrame], level: int = 0) -> None:
        if level == LEVELS - 1:
            self._add_with_new_values(frames, level)
            return
        for body, times in find_runs(frames, lambda frame: frame.size):
            if times == 1:
                self._add_with_new_values(body, level)
            else:
                start = self._start_block()
                self._add_frames(body, level + 1)
                self._add_repeat(start, times, level)

    def _add_with_new_values(self, frames: Sequence[EncodedFrame], level: int) -> None:
        moves = self._values.add([frame.values for frame in frames])
        commands = [(*move, *frame.commands) for move, frame in zip(moves, frames, strict=True)]
        for body, times in find_runs(commands, lambda each: sum(map(len, each))):
            start = self._commands.start_block() if times > 1 else 0
            for each in body:
                # A COPY cannot hold another, so commands that many frames will copy are written out once.
                self._commands.add(
                    each, keep_whole=self._uses.pop(_writes_in(each), 0) >= _USES_TO_KEEP_WHOLE
                )
            if times > 1:
                self._add_repeat(start, times, level)

    def _add_repeat(self, start: int, times: int, level: int) -> None:
        self._commands.add_control(self._commands.jump_to(Opcode.REPEAT + level, start, times))


def _writes_in(commands: _Commands) -> _Commands:
    return tuple(each for each in commands if each[0] not in (Opcode.VALUES, Opcode.WAIT))


class _ValueTable:
    def __init__(self) -> None:
        self.data = bytearray()
        self.next_offset: int | None = None
        """Where the player will read next. None if that is not known."""
        self._offsets: dict[bytes, int] = {}

    def add(self, frames: Sequence[bytes]) -> Iterable[_Commands]:
        """Takes the values of consecutive frames. Gives each frame's VALUES command, if it needs one."""
        everything = b"".join(frames)
        for values, end in zip(frames, accumulate(map(len, frames)), strict=True):
            start, expected = end - len(values), self.next_offset
            if not values:
                yield ()
                continue
            offset = expected
            if offset is None or not self.data.startswith(values, offset):
                coming = everything[start : max(end, start + _SHORTEST_SHARED_VALUES)]
                offset = self._offsets.get(coming)
                if offset is None or not self.data.startswith(coming, offset):
                    offset = self._offsets[coming] = len(self.data)
                    self.data += values
            self.next_offset = offset + len(values)
            yield () if offset == expected else (command(Opcode.VALUES, offset),)


class _CommandTable:
    def __init__(self) -> None:
        self.data = bytearray()
        self._waiting: list[bytes] = []
        """Commands that are not in `data` yet, so that one COPY can take those of several frames."""
        self._written: list[tuple[bytes | None, int]] = []
        """Each command in `data` with its offset. It is None for one that cannot be copied."""
        self._indices: defaultdict[bytes, list[int]] = defaultdict(list)

    def add(self, commands: _Commands, *, keep_whole: bool = False) -> None:
        if keep_whole:
            self._flush()
            for each in commands:
                self._write(each)
        else:
            self._waiting += commands

    def start_block(self) -> int:
        self._flush()
        return len(self.data)

    def jump_to(self, opcode: int, target: int, count: int = 0) -> bytes:
        """The jump as it must be if it is the next command."""
        self._flush()
        return jump(opcode, len(self.data) - target, count)

    def add_control(self, encoded: bytes) -> None:
        self._flush()
        self._written.append((None, len(self.data)))
        self.data += encoded

    def _write(self, encoded: bytes) -> None:
        self._indices[encoded].append(len(self._written))
        self._written.append((encoded, len(self.data)))
        self.data += encoded

    def _flush(self) -> None:
        commands, self._waiting = self._waiting, []
        place = 0
        while place < len(commands):
            saving, count, copy = max(self._copies(commands, place), default=(0, 1, b""))
            if saving > 0:
                self.add_control(copy)
            else:
                self._write(commands[place])
            place += count if saving > 0 else 1

    def _copies(self, commands: Sequence[bytes], place: int) -> Iterable[tuple[int, int, bytes]]:
        """Each COPY that could replace commands from `place` on, as (bytes saved, commands replaced, the COPY)."""
        indices = self._indices[commands[place]]
        for first in {*indices[:_COPY_CANDIDATES], *indices[-_COPY_CANDIDATES:]}:
            most = min(_LONGEST_COPY, len(commands) - place, len(self._written) - first)
            count = size = 0
            while count < most and self._written[first + count][0] == commands[place + count]:
                size += len(commands[place + count])
                count += 1
            copy = jump(Opcode.COPY, len(self.data) - self._written[first][1], count)
            yield size - len(copy), count, copy
