"""A MIDI message may name a cue or a step that the show lacks. It is then logged once and ignored."""

import logging
from collections.abc import Callable

from luxcue.errors import InputError, printable
from luxcue.playback.actions import Action

_MOST_LOGGED = 100
_RELEASES = ("release", "lift")
"""These fail only if a reload has removed what a held key started."""

_log = logging.getLogger("luxcue")


class IgnoredActionLog:
    def __init__(self) -> None:
        self._logged: set[str] = set()

    def attempt(self, do: Callable[[Action], object], action: Action) -> bool:
        """Returns whether `do` accepted the action."""
        try:
            do(action)
        except InputError as error:
            cause = error.problems[0].message
            is_mistake = action.name not in _RELEASES
            if is_mistake and cause not in self._logged and len(self._logged) < _MOST_LOGGED:
                self._logged.add(cause)
                _log.warning("a MIDI message is ignored: %s", printable(cause))
            return False
        return True
