"""A message may ask for what the show lacks. That is worth one line of the log, and never stops the show."""

import logging
from collections.abc import Callable

from luxcue.errors import InputError, printable
from luxcue.playback.actions import Action

_MOST_TOLD = 100

_log = logging.getLogger("luxcue")


class IgnoredActionLog:
    def __init__(self) -> None:
        self._told: set[str] = set()

    def attempt(self, do: Callable[[Action], object], action: Action) -> bool:
        """Whether `do` took the action."""
        try:
            do(action)
        except InputError as error:
            cause = error.problems[0].message
            if cause not in self._told and len(self._told) < _MOST_TOLD:
                self._told.add(cause)
                _log.warning("a MIDI message is ignored: %s", printable(cause))
            return False
        return True
