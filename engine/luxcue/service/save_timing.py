"""Decides when the state file is written: soon after a change, but seldom enough to spare an SD card."""

import math
from dataclasses import dataclass

from luxcue.service.saved_state import SavedState

_BETWEEN_WRITES_S = 1.0
_STILL_S = 1.0
_MOVING_SAVED_EVERY_S = 60.0
_PROMPT_SAVES = 3


@dataclass
class _Movement:
    """Changes of one value, each within a minute of the one before."""

    changed_at: float
    saves: int = 0


class SaveTiming:
    """Cues, steps and masters are saved at once. A value is saved when it has been still for a second.

    A value that is never still, or that has been saved three times with no rest of a minute, keeps moving. It is
    saved once a minute, or with any other change.
    """

    def __init__(self, written: SavedState | None) -> None:
        self._written = self._seen = written
        self._not_before = -math.inf
        self._movements: dict[tuple[str, ...], _Movement] = {}
        self._unsaved_since: float | None = None

    def due(self, now: float, state: SavedState) -> float:
        """Takes the present state, and gives the time at which to write it."""
        for key in _changed(self._seen, state):
            movement = self._movements.get(key)
            is_moving = movement and now < movement.changed_at + _MOVING_SAVED_EVERY_S
            self._movements[key] = _Movement(now, movement.saves if movement and is_moving else 0)
        self._seen = state
        if state == self._written:
            self._unsaved_since = None
            return math.inf
        if self._unsaved_since is None:
            self._unsaved_since = now
        if self._written is None or state.without_values() != self._written.without_values():
            due = now
        else:
            movements = (self._movements[key] for key in _changed(self._written, state))
            prompt = (each.changed_at + _STILL_S for each in movements if each.saves < _PROMPT_SAVES)
            due = min([self._unsaved_since + _MOVING_SAVED_EVERY_S, *prompt])
        return max(due, self._not_before)

    def wrote(self, now: float, state: SavedState) -> None:
        """`state` is the one that `due` was given last."""
        for key in _changed(self._written, state):
            self._movements[key].saves += 1
        self._written, self._unsaved_since = state, None
        self.put_off(now + _BETWEEN_WRITES_S)

    def put_off(self, until: float) -> None:
        self._not_before = until


def _changed(old: SavedState | None, new: SavedState) -> list[tuple[str, ...]]:
    before, after = old.values() if old else {}, new.values()
    return [key for key in before | after if before.get(key) != after.get(key)]
