"""Splits MIDI's byte stream into messages.

mido's Parser is not used for this: it does not support running status, loses a message that a clock tick
interrupts, and has no limit on the size of a SysEx.
"""

from collections.abc import Iterator

from mido import Message

from luxcue import limits

SYSEX, END_OF_SYSEX = 0xF0, 0xF7
UNDEFINED = (0xF4, 0xF5, 0xF9, 0xFD)
_REAL_TIME = 0xF8
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}


def data_bytes(status: int) -> int:
    """How many bytes follow a status other than SysEx."""
    if status < SYSEX:
        return 1 if 0xC0 <= status < 0xE0 else 2
    return _SYSTEM_DATA_BYTES.get(status, 0)


def plain(message: Message) -> Message:
    """`message`, or a note-off if it is a note-on with velocity 0."""
    if message.type == "note_on" and message.velocity == 0:
        return Message("note_off", channel=message.channel, note=message.note, velocity=0)
    return message


class Splitter:
    """Takes bytes in pieces of any size. Stray bytes, and unfinished or oversized messages, are dropped."""

    def __init__(self) -> None:
        self._begun = bytearray()  # between channel messages it holds the running status

    def feed(self, data: bytes) -> Iterator[bytes]:
        """The messages that `data` completes, each with its status byte."""
        begun = self._begun
        for byte in data:
            if byte >= _REAL_TIME:
                if byte not in UNDEFINED:
                    yield bytes([byte])
                continue
            if byte == END_OF_SYSEX or byte in UNDEFINED:
                if byte == END_OF_SYSEX and begun and begun[0] == SYSEX:
                    yield bytes([*begun, byte])
                begun.clear()
                continue
            if byte >= 0x80:
                begun.clear()
            elif not begun:
                continue
            begun.append(byte)
            status = begun[0]
            if status == SYSEX:
                if len(begun) > 1 + limits.SYSEX_BYTES:
                    begun.clear()
            elif len(begun) > data_bytes(status):
                yield bytes(begun)
                del begun[1 if status < SYSEX else 0 :]
