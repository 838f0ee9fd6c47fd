"""The clips that a playing show leaves out because their effects have failed."""

import logging
from collections import Counter

from luxcue.errors import EffectError
from luxcue.model.track import Clip

_MOST_LOGGED = 3  # a file that is damaged in the middle fails again on every pass of a loop

_log = logging.getLogger("luxcue")


class ClipFailures:
    """Logs that a clip has failed, and that it plays again. Only a clip that plays a file is tried again."""

    def __init__(self) -> None:
        self.messages: dict[Clip, str] = {}
        self._counts: Counter[Clip] = Counter()

    def add(self, clip: Clip, error: EffectError) -> None:
        if clip not in self.messages:
            place = clip.place and f" at {clip.place}"
            self.messages[clip] = f"{error} (its clip{place} is dropped, and the rest plays on)"
            self._counts[clip] += 1
            if self._counts[clip] <= _MOST_LOGGED:
                _log.error("%s", self.messages[clip])

    def remove(self, clip: Clip) -> None:
        del self.messages[clip]
        if self._counts[clip] <= _MOST_LOGGED:
            _log.info("the %s plays again", _name(clip))

    def faults(self) -> dict[str, str]:
        """The messages by the clips' names. Any thread may call this."""
        return {_name(clip): message for clip, message in self.messages.copy().items()}


def _name(clip: Clip) -> str:
    return f"clip at {clip.place}" if clip.place else f"clip {clip.effect.name} on {clip.target.name}"
