"""Reads the tracks of a Standard MIDI File as ticks and bytes.

mido's track reader is not used: it rejects a whole file for one unusual event, and its errors give no offset.
"""

from array import array

from luxcue import limits
from luxcue.midi.chunks import END_OF_TRACK, Chunk, MidiFileError
from luxcue.midi.stream import END_OF_SYSEX, SYSEX, UNDEFINED, Splitter, data_bytes

META = 0xFF
_LONGEST_NUMBER_BYTES = 4
_CLIPPED = bytes(min(byte, 127) for byte in range(256))
_STATUSES = [(bytes([status]), data_bytes(status)) for status in range(256)]
_SYSTEM_MESSAGES = set(range(SYSEX, META)) - {SYSEX, END_OF_SYSEX, *UNDEFINED}
_CUT_OFF = "the file is cut off in the middle of a track"
_EXPORT_LESS = "export only the tracks that drive the lights"


class TrackReader:
    def __init__(self, data: bytes) -> None:
        self.ticks = array("q")
        self.events: list[bytes] = []
        """One for each tick. A meta event is META, its type and its data, with no length."""
        self._data = data
        self._skipped = self._sysex_bytes = 0

    def add(self, tick: int, event: bytes) -> None:
        self.ticks.append(tick)
        self.events.append(event)

    def read(self, chunk: Chunk, tick: int) -> int:
        """Adds the events of a track that starts at `tick`. Returns the tick at which it ends."""
        data, ticks, events, (at, end, _) = self._data, self.ticks, self.events, chunk
        # Running status. The standard says that SysEx and meta events cancel it, but real files rely on keeping it.
        running = 0
        packets = Splitter()
        while at < end:
            if (delta := data[at]) < 0x80:  # most times take one byte, and need no call
                at += 1
            else:
                delta, at = self._number(at, chunk)
            tick += delta
            if at == end:
                raise _overrun(at, chunk)
            if (status := data[at]) >= 0x80:
                at += 1
            elif not (status := running):
                raise MidiFileError(at, "an event has no status byte")
            if status < SYSEX or status in _SYSTEM_MESSAGES:
                running = status if status < SYSEX else running
                head, count = _STATUSES[status]
                if at + count > end:
                    raise _overrun(at, chunk)
                ticks.append(tick)
                events.append(head + data[at : at + count].translate(_CLIPPED))
                at += count
            elif status == META:
                if at == end:
                    raise _overrun(at, chunk)
                if data[at] == END_OF_TRACK[1]:
                    return tick
                body, after = self._counted(at + 1, chunk)
                self.add(tick, data[at - 1 : at + 1] + body)
                at = after
            elif status in (SYSEX, END_OF_SYSEX):  # the latter carries the rest of a SysEx, or any bytes
                packet, at = self._counted(at, chunk)
                self._add_packet(bytes([SYSEX]) + packet if status == SYSEX else packet, packets, tick, at)
            else:
                self._skipped += 1
            if len(events) + self._skipped > limits.MIDI_EVENTS:
                raise MidiFileError(at, f"the file has over {limits.MIDI_EVENTS:,} events", _EXPORT_LESS)
        if chunk.cut_short:
            raise MidiFileError(end, _CUT_OFF)
        return tick

    def _add_packet(self, packet: bytes, packets: Splitter, tick: int, at: int) -> None:
        self._sysex_bytes += len(packet)
        if self._sysex_bytes > limits.MIDI_SYSEX_BYTES:
            raise MidiFileError(
                at, f"the file has over {limits.MIDI_SYSEX_BYTES:,} bytes of SysEx", _EXPORT_LESS
            )
        messages = list(packets.feed(packet))
        for message in messages:
            self.add(tick, message)
        self._skipped += not messages

    def _counted(self, at: int, chunk: Chunk) -> tuple[bytes, int]:
        """Reads a length and that many bytes. Returns the bytes and the offset after them."""
        count, at = self._number(at, chunk)
        if at + count > chunk.end:
            raise _overrun(at, chunk)
        return self._data[at : at + count], at + count

    def _number(self, at: int, chunk: Chunk) -> tuple[int, int]:
        """Reads a variable-length quantity. Returns its value and the offset after it.

        Each byte carries seven bits, and the top bit is set in all bytes but the last.
        """
        number, start = 0, at
        while at < chunk.end:
            byte = self._data[at]
            number, at = number << 7 | byte & 0x7F, at + 1
            if byte < 0x80:
                return number, at
            if at - start == _LONGEST_NUMBER_BYTES:
                raise MidiFileError(start, "a time or a length is over four bytes long")
        raise _overrun(at, chunk)


def _overrun(at: int, chunk: Chunk) -> MidiFileError:
    return (
        MidiFileError(chunk.end, _CUT_OFF)
        if chunk.cut_short
        else MidiFileError(at, "an event runs past the end of its track")
    )
