"""Makes a show's tracks: a dark one, the timeline, and each cue. Each is played alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from luxcue.model.cues import Cue
from luxcue.model.cycles import Cycle, cycles_in
from luxcue.model.show import ShowModel
from luxcue.model.track import Repeat, Track, end_of
from luxcue.playback.actions import Action
from luxcue.values.words import quote


@dataclass(frozen=True)
class TrackSource:
    """A show that has only one track's clips."""

    model: ShowModel
    cue: Cue | None = None

    @property
    def label(self) -> str:
        return f"cue {quote(self.cue.name)}" if self.cue else "the timeline"

    @property
    def actions(self) -> list[Action]:
        return [Action("start", cue=self.cue.name)] if self.cue else []

    @property
    def end(self) -> float:
        """When it has gone dark for good. Infinite if it plays on."""
        if cue := self.cue:
            return min(end_of(cue.items), math.inf if cue.duration is None else cue.duration + cue.fade_out)
        return self.model.end

    @property
    def cycles(self) -> list[Cycle]:
        """For a track that has no end."""
        model = self.model
        if self.cue:
            return list(cycles_in(self.cue.items))
        if model.is_looping:
            return [Cycle(0, model.duration)]
        return list(cycles_in(model.items))

    @property
    def earliest_loop_start(self) -> float:
        """A loop cannot start before the cue has faded in, or before the timeline's song has ended."""
        if self.cue:
            return self.cue.fade_in
        return 0 if self.model.is_looping else max(self.model.last_edges)

    def with_settings(self, **settings: object) -> Self:
        return replace(self, model=self.model.with_settings(**settings))

    def restarting_after(self, seconds: float) -> Self:
        if self.cue is None:
            return self.with_settings(loop=True, duration=seconds)
        cue = replace(self.cue, items=(Repeat(Track(self.cue.items), 0.0, math.inf, seconds),))
        return replace(self, model=replace(self.model, cues={cue.name: cue}), cue=cue)


def track_sources(model: ShowModel) -> Iterator[TrackSource]:
    """In the order of their numbers in the header."""
    empty = TrackSource(ShowModel(model.settings, model.rig, variables=model.variables, path=model.path))
    empty = empty.with_settings(loop=False, duration=math.inf)
    yield empty
    timeline = TrackSource(
        replace(empty.model, settings=model.settings, items=model.items, soundtrack=model.soundtrack)
    )
    if model.duration == math.inf:  # it is kept open by triggers or cues, which the track does not have
        timeline = timeline.with_settings(duration=math.inf)
    yield timeline if model.items else empty
    for cue in model.cues.values():
        yield TrackSource(replace(empty.model, cues={cue.name: cue}), cue)
