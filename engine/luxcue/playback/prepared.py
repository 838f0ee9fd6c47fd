"""A show with the slow work done that is needed before it can start."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count

from luxcue.effects.kernel import Kernel
from luxcue.model.show import ShowModel
from luxcue.model.track import Clip
from luxcue.playback.actions import Action
from luxcue.playback.command_cache import CommandCache, ScheduledAction
from luxcue.playback.commands import SyncDate
from luxcue.playback.playback import Playback
from luxcue.playback.state import PlaybackState
from luxcue.playback.track_builder import TrackBuilder
from luxcue.render.failures import ClipFailures
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON

Resume = Callable[[PlaybackState], PlaybackState]
"""Takes the state in which a show starts, and gives it with the parts that were saved before a restart."""


class PreparedShow:
    """Makes playbacks of a model. It can be built while another show plays, and used for any number of playbacks."""

    def __init__(self, model: ShowModel, midi_actions: TrackBuilder | None = None) -> None:
        """`midi_actions` are those of the model's MIDI files. Without them, only their length and tempos are played."""
        self.model = model
        model.analysis  # noqa: B018 (this analyses the song now, and not during a change of show)
        if model.midi_files and not midi_actions:
            midi_actions = TrackBuilder(model)
        self.commands = midi_actions.commands if midi_actions else CommandCache(model)
        self.releases = midi_actions.releases if midi_actions else []
        self.track = midi_actions.build() if midi_actions else None
        self._chased: tuple[float, PlaybackState] | None = None

    def playback(
        self,
        start: float = 0.0,
        duration: float = math.inf,
        actions: Iterable[Action] = (),
    ) -> Playback:
        """A playback that has been started. Raises InputError if an action does not fit the show."""
        actions = list(actions)
        playback = self.new_playback(start, duration, date=self.first_date(actions))
        self.start(playback, actions)
        return playback

    def new_playback(
        self,
        start: float = 0.0,
        duration: float = math.inf,
        *,
        date: float | None = None,
        failures: ClipFailures | None = None,
        kernels: Mapping[Clip, Kernel] | None = None,
    ) -> Playback:
        """A playback at `start` on the timeline, whose start-up triggers and calendar have not fired."""
        playback = Playback(
            self.model,
            0.0 if self.track else start,
            duration,
            track=self.track,
            resolve=self.commands.change_for,
            date=date,
            failures=failures,
            kernels=kernels,
        )
        if state := self.chase(start):
            playback.act(0.0, lambda playback, now: playback.restore(now, state))
        return playback

    def start(self, playback: Playback, actions: Sequence[Action] = (), resume: Resume | None = None) -> None:
        """Fires the start-up triggers, then restores what `resume` gives, then starts the calendar and the actions."""
        for action in actions:
            self.commands.resolve(action)

        def start_triggers(playback: Playback, now: float) -> None:
            playback.triggers.start_up(now)
            if resume:
                playback.restore(now, resume(playback.save(now)))
                playback.cue_stack.end_releases(now)  # of spans that ended while the player was off
            playback.triggers.start(now)

        playback.act(0.0, start_triggers)
        playback.schedule_all((action.at, ScheduledAction(action, self.commands)) for action in actions)

    def first_date(self, actions: Iterable[Action]) -> float | None:
        """The date that the actions give for time 0. Triggers must not fire for the present date before it is set."""
        commands = (self.commands.resolve(action) for action in actions if getattr(action, "at", 0) == 0)
        return next((command.date for command in commands if isinstance(command, SyncDate)), None)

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

    def frames(
        self, start: float, length: float | None, actions: Iterable[Action], fps: float | None = None
    ) -> Iterator[Light]:
        """The light of each frame, for `length` seconds or else to the end of the show."""
        return _frames(self.playback(start, actions=actions), length, fps or self.model.settings.fps)


def _frames(playback: Playback, length: float | None, fps: float) -> Iterator[Light]:
    for t in (frame / fps for frame in count()):
        playback.advance(t)
        if t + TIME_EPSILON >= (playback.ends_at if length is None else length):
            return
        light = playback.model.rig.dark.copy()
        if t + TIME_EPSILON < playback.ends_at:
            playback.render(t, light)
        yield light
