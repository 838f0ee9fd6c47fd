"""Reads one track of a Standard MIDI File as ticks and bytes.

mido's own track reader is not used: it gives up on a whole file for one odd event, and names no offset.
"""

from collections.abc import Iterator

from luxcue.control.midi.chunks import END_OF_TRACK, Chunk, Damage
from luxcue.control.midi.stream import END_OF_SYSEX, SYSEX, UNDEFINED, Splitter, data_bytes

META = 0xFF
_LONGEST_NUMBER_BYTES = 4
_CLIPPED = bytes(min(byte, 127) for byte in range(256))


class Track:
    def __init__(self, data: bytes, chunk: Chunk) -> None:
        self._data, self._chunk = data, chunk
        self.offset = chunk.start
        self.tick = 0
        """How far reading has come; in the end, the track's length."""

    def __iter__(self) -> Iterator[bytes]:
        """Each event, which falls on `tick`. A meta event is META, its type and its data, with no length."""
        data, end = self._data, self._chunk.end
        running = 0  # the standard has SysEx and meta events cancel it, but files count on it to last
        packets = Splitter()
        while self.offset < end:
            self.tick += self._number()
            if data.startswith(END_OF_TRACK[:2], self.offset, end):
                return
            status = self._take(1)[0]
            if status < 0x80:
                self.offset -= 1
                if not running:
                    raise Damage(self.offset, "an event has no status byte")
                status = running
            if status == META:
                kind = self._take(1)
                yield bytes([META]) + kind + self._take(self._number())
            elif status in (SYSEX, END_OF_SYSEX):  # the latter carries the rest of a SysEx, or any bytes
                packet = self._take(self._number())
                yield from packets.feed(bytes([SYSEX]) + packet if status == SYSEX else packet)
            elif status not in UNDEFINED:
                running = status if status < SYSEX else running
                yield bytes([status]) + self._take(data_bytes(status)).translate(_CLIPPED)
        if self._chunk.cut_short:
            raise Damage(end, "the file is cut off in the middle of a track")

    def _take(self, count: int) -> bytes:
        start = self.offset
        self.offset += count
        if self.offset > self._chunk.end:
            if self._chunk.cut_short:
                raise Damage(self._chunk.end, "the file is cut off in the middle of a track")
            raise Damage(start, "an event runs past the end of its track")
        return self._data[start : self.offset]

    def _number(self) -> int:
        """A variable-length quantity: seven bits a byte, with the top bit set in all but the last."""
        number = 0
        for _ in range(_LONGEST_NUMBER_BYTES):
            byte = self._take(1)[0]
            number = number << 7 | byte & 0x7F
            if byte < 0x80:
                return number
        raise Damage(self.offset - _LONGEST_NUMBER_BYTES, "a time or a length is over four bytes long")
