"""Brings back the running cues and masters that a reload removed, if another reload soon restores them to the show.

A file that is read while it is still being written can be valid, and lack the cues at its end.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from luxcue.errors import InputError
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.command_cache import CommandCache
from luxcue.playback.partial_state import split
from luxcue.playback.playback import Playback
from luxcue.playback.state import PlaybackState

_KEPT_S = 30.0
_MOST_KEPT = 4


class _OldPlayback(NamedTuple):
    playback: Playback
    commands: CommandCache
    started_at: float
    replaced_at: float


class RemovedParts:
    """Keeps the old playback going, unseen, so that its cues age and obey actions. Times are the engine's."""

    def __init__(self) -> None:
        self._old: list[_OldPlayback] = []

    def keep(
        self, playback: Playback, commands: CommandCache, started_at: float, now: float, new: ShowModel
    ) -> None:
        """Call this when a reload has replaced `playback`. It is kept only if `new` lacks something that it plays."""
        if split(playback.save(now - started_at), new)[1]:
            self._old = [*self._old, _OldPlayback(playback, commands, started_at, now)][-_MOST_KEPT:]

    def clear(self) -> None:
        self._old = []

    def do(self, action: Action, now: float) -> None:
        for old in self._recent(now):
            with suppress(InputError):
                old.playback.act(now - old.started_at, old.commands.resolve(action).apply)

    def states(self, playing: ShowModel, now: float) -> Iterator[PlaybackState]:
        """The parts of the old playbacks that the playing show lacks, oldest first."""
        for old in self._recent(now):
            old.playback.advance(now - old.started_at)
            if parts := split(old.playback.save(now - old.started_at), playing)[1]:
                yield parts

    def _recent(self, now: float) -> list[_OldPlayback]:
        self._old = [old for old in self._old if now < old.replaced_at + _KEPT_S]
        return self._old
