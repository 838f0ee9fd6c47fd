"""A bounded queue of MIDI messages. When it is full it still accepts releases, so that no light stays on."""

import queue
from collections.abc import Sequence

from luxcue import limits

_NOTE_OFF, _NOTE_ON, _CONTROL, _RESET = 0x80, 0x90, 0xB0, 0xFF
_SWITCH_ON, _FIRST_MODE_CONTROL = 64, 120


class Backlog:
    """One thread may put while another takes. When full, it accepts only releases, and each of them only once."""

    def __init__(self) -> None:
        self._messages: queue.SimpleQueue[Sequence[int]] = queue.SimpleQueue()
        self._queued_releases: set[tuple[int, ...]] = set()
        """The releases queued since the last message that could have pressed anything."""

    def put(self, message: Sequence[int]) -> None:
        if self._messages.qsize() < limits.MIDI_BACKLOG:
            self._queued_releases.clear()
        elif _is_release(message) and (key := tuple(message[:2])) not in self._queued_releases:
            self._queued_releases.add(key)
        else:
            return
        self._messages.put(message)

    def take(self, wait_s: float) -> Sequence[int] | None:
        try:
            return self._messages.get(timeout=wait_s)
        except queue.Empty:
            return None


def _is_release(message: Sequence[int]) -> bool:
    """Whether it is a note-off, a pedal or switch release, a mode message such as All Notes Off, or a reset."""
    if len(message) != 3:
        return list(message) == [_RESET]
    kind, number, value = message[0] & 0xF0, message[1], message[2]
    if kind == _CONTROL:
        return value < _SWITCH_ON or number >= _FIRST_MODE_CONTROL
    return kind == _NOTE_OFF or (kind == _NOTE_ON and value == 0)
