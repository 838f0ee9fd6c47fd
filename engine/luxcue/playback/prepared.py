"""A show with the slow work done that is needed before it can start."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

from luxcue.effects.kernel import Kernel
from luxcue.model.show import ShowModel
from luxcue.model.track import Clip
from luxcue.playback.actions import Action
from luxcue.playback.command_cache import CommandCache, ScheduledAction
from luxcue.playback.playback import Change, Playback
from luxcue.playback.sequencer import EventTrack
from luxcue.playback.state import PlaybackState
from luxcue.render.failures import ClipFailures
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON


class PreparedShow:
    """Makes playbacks of a model. It can be built while another show plays, and used for any number of playbacks."""

    def __init__(
        self, model: ShowModel, midi_actions: Iterable[Action] = (), releases: Sequence[Action] = ()
    ) -> None:
        """`midi_actions` are those of the model's MIDI files, and `releases` release all that they can hold.

        Without them, only the files' length and tempos are played.
        """
        self.model = model
        self.commands = CommandCache(model)
        self.releases = releases
        self.track = self._event_track(midi_actions) if model.midi_files else None
        self._chased: tuple[float, PlaybackState] | None = None

    def playback(
        self,
        start: float = 0.0,
        duration: float = math.inf,
        actions: Iterable[Action] = (),
        *,
        failures: ClipFailures | None = None,
        kernels: Mapping[Clip, Kernel] | None = None,
    ) -> Playback:
        """A playback that starts at `start` on the timeline. Raises InputError if an action does not fit the show."""
        scheduled = []
        for action in actions:
            self.commands.resolve(action)
            scheduled.append((action.at, ScheduledAction(action, self.commands)))
        position = 0.0 if self.track else start
        playback = Playback(
            self.model, position, duration, track=self.track, failures=failures, kernels=kernels
        )
        if state := self.chase(start):
            playback.act(0.0, lambda playback, now: playback.restore(now, state))
        playback.schedule_all(scheduled)
        return playback

    def chase(self, start: float) -> PlaybackState | None:
        """The state after the MIDI files have played up to `start`; None if there is nothing to play.

        This is slow for long files, so the last result is kept.
        """
        if not (self.track and start):
            return None
        if (chased := self._chased) is None or chased[0] != start:
            playback = Playback(self.model, track=self.track)
            playback.advance(start)
            chased = self._chased = start, playback.save(start)
        return chased[1]

    def frames(self, start: float, length: float | None, actions: Iterable[Action]) -> Iterator[Light]:
        """The light of each frame, for `length` seconds or else to the end of the show."""
        return _frames(self.playback(start, actions=actions), length)

    def _event_track(self, actions: Iterable[Action]) -> EventTrack[Change]:
        model = self.model
        digest = hashlib.blake2s(repr((model.tempo_map, model.duration, model.is_looping)).encode())
        # The sort is stable, so a change of tempo comes before the actions that have the same time.
        events: list[tuple[float, Change | None]] = (
            [(each.time, None) for each in model.tempo_map.changes] if model.tempo_map else []
        )
        for action in actions:
            events.append((action.at, self.commands.resolve(action).apply))
            digest.update(repr(action).encode())
        releases = [self.commands.resolve(action).apply for action in self.releases]
        return EventTrack(sorted(events, key=lambda event: event[0]), releases, digest.hexdigest())


def _frames(playback: Playback, length: float | None) -> Iterator[Light]:
    fps = playback.model.settings.fps
    for t in (frame / fps for frame in count()):
        playback.advance(t)
        if t + TIME_EPSILON >= (playback.ends_at if length is None else length):
            return
        light = playback.model.rig.dark.copy()
        if t + TIME_EPSILON < playback.ends_at:
            playback.render(t, light)
        yield light
