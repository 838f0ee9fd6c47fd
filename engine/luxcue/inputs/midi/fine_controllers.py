"""Joins the two messages of a 14-bit controller: controller n has the high 7 bits, and n + 32 the low 7.

By MIDI 1.0, the high byte comes first and sets the low one to 0, and either may be sent alone. Acting on the high byte
at once would make a falling fader dip at each coarse step, so it waits a moment for the low one.
"""

import math

from luxcue.playback.trigger_map import Control

_WAIT_S = 0.03
"""Far longer than the 1 ms between two messages on a cable, to allow for Bluetooth and networks."""
_TOP = 0x3FFF

Move = tuple[Control, float]
"""A control, by the number of its high byte, and its new value from 0 to 1."""


class FineControllers:
    def __init__(self) -> None:
        self._high_bytes: dict[Control, int] = {}
        self._waiting: dict[Control, float] = {}
        """The controls whose high byte has not been acted on, each with the time at which it will be."""
        self.due = math.inf
        """The first of those times."""

    def high_byte(self, control: Control, value: int, now: float) -> list[Move]:
        """If an earlier high byte is still waiting, no low byte is coming for it."""
        moves = [self._move(control, 0)] if control in self._waiting else []
        self._high_bytes[control], self._waiting[control] = value, now + _WAIT_S
        self.due = min(self._waiting.values())
        return moves

    def low_byte(self, control: Control, value: int) -> list[Move]:
        return [self._move(control, value)] if control in self._high_bytes else []

    def expire(self, now: float) -> list[Move]:
        return [self._move(control, 0) for control, due in list(self._waiting.items()) if due <= now]

    def _move(self, control: Control, low_byte: int) -> Move:
        self._waiting.pop(control, None)
        self.due = min(self._waiting.values()) if self._waiting else math.inf
        return control, (self._high_bytes[control] << 7 | low_byte) / _TOP
