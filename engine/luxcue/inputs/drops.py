"""Counts dropped input, and logs it at most every five seconds, so that a flood cannot fill the log."""

import logging
import math
from collections.abc import Callable

from luxcue.errors import Error, printable

_LOG_EVERY_S = 5.0

_log = logging.getLogger("luxcue")


class DropCounter:
    def __init__(self, protocol: str, clock: Callable[[], float]) -> None:
        self.count = self._logged_count = 0
        self._protocol, self._clock = protocol, clock
        self._quiet_until = -math.inf

    def add(self, what: str, error: Error) -> None:
        self.count += 1
        if (now := self._clock()) >= self._quiet_until:
            self._quiet_until, self._logged_count = now + _LOG_EVERY_S, self.count
            cause = printable(str(error).partition("\n")[0])
            _log.warning("%s: dropped %s (%d so far): %s", self._protocol, what, self.count, cause)

    def log_total(self) -> None:
        if self.count > self._logged_count:
            _log.warning("%s: %d dropped in all", self._protocol, self.count)
