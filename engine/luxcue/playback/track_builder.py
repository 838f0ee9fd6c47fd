"""Collects the actions of a show's MIDI files into an `EventTrack`."""

from array import array

import numpy as np

from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.command_cache import CommandCache
from luxcue.playback.playback import Change
from luxcue.playback.sequencer import EventTrack
from luxcue.values.digests import blake2s

_DIGEST_BYTES = 8


class TrackBuilder:
    """A long file repeats its actions. Each is resolved once by `resolve`, and `add` then places it many times."""

    def __init__(self, model: ShowModel) -> None:
        self.commands = CommandCache(model)
        self.releases: list[Action] = []
        """These release all that the actions can hold."""
        self._model = model
        self._changes: list[Change | None] = [None]
        """By their numbers. Number 0 is a change of tempo."""
        self._digests = bytearray(_DIGEST_BYTES)
        """One for each of `_changes`."""
        tempos = model.tempo_map.changes if model.tempo_map else ()
        self._times = array("d", [each.time for each in tempos])
        self._numbers = array("I", [0] * len(tempos))

    def resolve(self, action: Action) -> int:
        """The number by which `add` takes the action. Raises InputError if the action does not fit the show."""
        self._changes.append(self.commands.change_for(action))
        self._digests += blake2s(repr(action).encode(), digest_size=_DIGEST_BYTES).digest()
        return len(self._changes) - 1

    def add(self, time: float, number: int) -> None:
        self._times.append(time)
        self._numbers.append(number)

    def build(self) -> EventTrack[Change]:
        model = self._model
        # The sort is stable, so a change of tempo comes before the actions that have the same time.
        order = np.argsort(self._times, kind="stable")
        times, numbers = np.asarray(self._times)[order], np.asarray(self._numbers)[order]
        digest = blake2s(repr((model.tempo_map, model.duration, model.is_looping)).encode())
        digest.update(times.data)
        digest.update(np.frombuffer(self._digests, np.uint64)[numbers].data)
        return EventTrack(
            array("d", times.tobytes()),
            [self._changes[number] for number in numbers.data],
            [self.commands.resolve(action).apply for action in self.releases],
            digest.hexdigest(),
        )
