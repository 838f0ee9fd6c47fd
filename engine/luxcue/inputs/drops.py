"""Counts the input that is dropped, and tells of it now and then, so that a flood cannot fill the log."""

import logging
import math
from collections.abc import Callable

from luxcue.errors import Error, printable

_TELL_EVERY_S = 5.0

_log = logging.getLogger("luxcue")


class DropCounter:
    def __init__(self, protocol: str, clock: Callable[[], float]) -> None:
        self.count = self._told_of = 0
        self._protocol, self._clock = protocol, clock
        self._quiet_until = -math.inf

    def add(self, what: str, error: Error) -> None:
        self.count += 1
        if (now := self._clock()) >= self._quiet_until:
            self._quiet_until, self._told_of = now + _TELL_EVERY_S, self.count
            cause = printable(str(error).partition("\n")[0])
            _log.warning("%s: dropped %s (%d so far): %s", self._protocol, what, self.count, cause)

    def sum_up(self) -> None:
        if self.count > self._told_of:
            _log.warning("%s: %d dropped in all", self._protocol, self.count)
