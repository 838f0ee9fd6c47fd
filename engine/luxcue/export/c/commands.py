"""The player's commands, and a frame as commands and values.

A compiled show has two tables. The commands say what to write and when. The values are the bytes to write, which the
player reads in order. The frames of a fade or a wash differ only in their values, so they can share their commands.

    WRITE + address, register, pieces     Writes an I2C message.
    SHIFT, sin, sclk, lat, edges, pieces  Shifts bytes into a chain.
    WAIT, ms                              Makes the next command due that much later.
    FRACTION, 256ths                      The same, for part of a millisecond.
    SKIP, ms                              The same, as many times as leaves the next command due.
    PAUSE, ms                             Lets that much real time pass, even if the show is late.
    VALUES, offset                        Reads the next values from there.
    COPY, distance, count                 Does that many earlier commands, which include no jump, and comes back.
    REPEAT + level, distance, count       Goes back, until the commands since there have been done that many times.
    LOOP, distance, 0                     Goes back.
    READY, 0                              Ends the chips' set-up.
    END, 0                                Ends a track.

From WAIT on, the first operand is a number of seven bits in each byte, the highest first. The top bit is set in all but
its last byte. Every other operand is one byte. A distance counts back from the end of its own command.

A piece is a length and the flags of `PieceBits`. It takes that many values. With OLD, a further byte says how far back
they begin among the values that have been read; if the piece is longer than that, they repeat.
"""

import math
from collections.abc import Iterable, Iterator
from enum import IntEnum, auto
from functools import cache
from typing import NamedTuple

from luxcue.export.c.captured import CapturedFrame
from luxcue.hal.writes import BusPause, ChainWrite, I2cWrite

LEVELS = 3
"""How deep repeats can nest. `luxcue_player` in api.h has a counter for each level."""


class Opcode(IntEnum):
    REPEAT = 0
    LOOP = LEVELS
    COPY = auto()
    VALUES = auto()
    PAUSE = auto()
    READY = auto()
    END = auto()
    SHIFT = auto()
    WAIT = auto()
    FRACTION = auto()
    SKIP = auto()
    WRITE = 0x80


class PieceBits(IntEnum):
    LENGTH = 0x1F
    OLD = 0x20
    LAST = 0x40
    STOP = 0x80
    """On the last piece: a STOP follows the message, or LAT falls after the bytes."""


_FARTHEST_BACK = 255
_LONGEST_WAIT_MS = 60_000  # the player takes any time over 65.5 s ahead for one that is long past
_LONGEST_PAUSE_MS = 125
_CHAIN_BYTES = 30  # in one command: whole words, and no more than a piece can take


class EncodedFrame(NamedTuple):
    commands: tuple[bytes, ...]
    values: bytes

    @property
    def size(self) -> int:
        return sum(map(len, self.commands)) + len(self.values)


def encode_frames(frames: Iterable[CapturedFrame]) -> list[EncodedFrame]:
    """A long wait becomes several frames that write nothing."""
    encode, encoded = cache(_encode_frame), []
    for writes, wait_ms in frames:
        long_waits, rest_ms = divmod(wait_ms, _LONGEST_WAIT_MS)
        if writes or rest_ms:
            encoded.append(encode(CapturedFrame(writes, rest_ms)))
        encoded += [encode(CapturedFrame((), _LONGEST_WAIT_MS))] * long_waits
    return encoded


def _encode_frame(frame: CapturedFrame) -> EncodedFrame:
    commands: list[bytes] = []
    values = bytearray()
    for write in frame.writes:
        match write:
            case I2cWrite(address, data, stop):
                pieces = _pieces(data[1:], values, word=1, shortest=3, stop=stop)
                commands.append(bytes([Opcode.WRITE + address, data[0]]) + pieces)
            case ChainWrite(pins, data, edges):
                for start in range(0, len(data), _CHAIN_BYTES):
                    is_last = start + _CHAIN_BYTES >= len(data)
                    pieces = _pieces(
                        data[start : start + _CHAIN_BYTES], values, word=2, shortest=2, stop=is_last
                    )
                    commands.append(bytes([Opcode.SHIFT, *pins, edges if is_last else 0]) + pieces)
            case BusPause(seconds):
                commands += _pauses(math.ceil(round(1000 * seconds, 6)))
    if frame.wait_ms:
        commands.append(command(Opcode.WAIT, frame.wait_ms))
    return EncodedFrame(tuple(commands), bytes(values))


def command(opcode: int, number: int = 0) -> bytes:
    return bytes([opcode]) + encode_number(number)


def jump(opcode: int, distance: int, count: int = 0) -> bytes:
    """`distance` counts back from the command's start. The operand counts from its end, so it includes its own size."""
    encoded = b""
    while len(longer := command(opcode, distance + len(encoded)) + bytes([count])) != len(encoded):
        encoded = longer
    return longer


def end_of_pass(loop_ms: float) -> Iterator[bytes]:
    """The commands that come before a LOOP. A pass leaves the chips as it found them, so a late player skips passes.

    It skips many at a time first, which is quick. Each step is rounded to 1 ms, so a loop that has a fraction gets
    more sizes of step, and takes fewer steps.
    """
    if fraction := min(round(256 * (loop_ms % 1)), 255):
        yield command(Opcode.FRACTION, fraction)
    for passes in (4096, 256, 16, 1) if fraction else (4096, 1):
        if (ms := round(passes * loop_ms)) < 2**32:
            yield command(Opcode.SKIP, ms)


def encode_number(number: int) -> bytes:
    parts = [number & 0x7F]
    while number := number >> 7:
        parts.insert(0, number & 0x7F | 0x80)
    return bytes(parts)


def _pauses(ms: int) -> Iterator[bytes]:
    """Each PAUSE has 2 ms added, because Arduino's counter can step by 2 just after the player has read it."""
    for done in range(0, ms, _LONGEST_PAUSE_MS):
        yield command(Opcode.PAUSE, min(ms - done, _LONGEST_PAUSE_MS) + 2)


def _pieces(data: bytes, values: bytearray, *, word: int, shortest: int, stop: bool) -> bytes:
    """Encodes `data` as pieces, in whole words of `word` bytes.

    A part that is already in the frame's `values`, and has at least `shortest` bytes, becomes an OLD piece. The rest is
    added to `values`.
    """
    pieces: list[list[int]] = []
    place = 0
    while place < len(data):
        length, back = _longest_match(data[place:], values, shortest)
        if length := length - length % word:
            pieces.append([PieceBits.OLD | length, back])
        else:
            if not pieces or pieces[-1][0] & PieceBits.OLD:
                pieces.append([0])
            length = word
            pieces[-1][0] += word
            values += data[place : place + word]
        place += length
    pieces = pieces or [[0]]
    pieces[-1][0] |= PieceBits.LAST | (PieceBits.STOP if stop else 0)
    return bytes(byte for piece in pieces for byte in piece)


def _longest_match(data: bytes, values: bytearray, shortest: int) -> tuple[int, int]:
    """Finds the longest start of `data` that `values` has. Returns its length and how far back it is, or (0, 0)."""
    best, place = (0, 0), len(values)
    while (
        best[0] < len(data)
        and (place := values.rfind(data[0], max(len(values) - _FARTHEST_BACK, 0), place)) >= 0
    ):
        back, length = len(values) - place, 1
        while length < len(data) and data[length] == values[place + length % back]:
            length += 1
        if length >= shortest and length > best[0]:
            best = length, back
    return best
