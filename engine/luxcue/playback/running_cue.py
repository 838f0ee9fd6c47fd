"""A cue that was started by itself, and not as a step of a list."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from luxcue import limits
from luxcue.model.cues import Cue
from luxcue.playback.context import RenderContext
from luxcue.playback.cue_copy import CueCopy, CueCopyState
from luxcue.playback.cue_instance import CueInstance
from luxcue.playback.cue_painters import CuePainter
from luxcue.playback.layers import LayerList
from luxcue.playback.transition import Transition
from luxcue.values.time import TIME_EPSILON


@dataclass(frozen=True)
class RunningCueState(CueCopyState):
    """The inherited fields are those of the newest copy."""

    crossfades_with: tuple[str, ...] = ()
    earlier: Annotated[tuple[CueCopyState, ...], Field(max_length=limits.CUE_COPIES - 1)] = ()


class RunningCue(CuePainter):
    """It has one copy or more. The newest lies on top, is the last to end, and says whether the cue is on."""

    copies: list[CueCopy]

    def __init__(self, cue: Cue, context: RenderContext) -> None:
        super().__init__()
        self.cue = cue
        self.priority = cue.priority
        self._context = context

    def save(self, now: float) -> RunningCueState:
        *earlier, newest = (copy.save(now) for copy in self.copies)
        names = tuple(sorted(cue.name for cue in self.crossfades_with))
        return RunningCueState(newest.instance, newest.opacity, newest.extended, names, tuple(earlier))

    def restore(self, now: float, state: RunningCueState) -> None:
        cues = self._context.model.cues
        self.copies = [
            CueCopy.restored(self.cue, self._context, now, each) for each in (*state.earlier, state)
        ]
        self.crossfades_with = {cues[name] for name in state.crossfades_with if name in cues}

    @property
    def newest(self) -> CueCopy:
        return self.copies[-1]

    @property
    def is_on(self) -> bool:
        return self.newest.is_on

    @property
    def instances(self) -> list[CueInstance]:
        return [copy.instance for copy in self.copies]

    def start(self, now: float, level: float, fade: float | None) -> None:
        newest, retrigger = self.newest if self.copies else None, self.cue.retrigger
        if newest and newest.is_over(now):
            newest = None
        # If its clips are ending, there is nothing to run on.
        if newest and retrigger == "extend" and newest.clips_release_at > now + TIME_EPSILON:
            newest.extend(now, level, fade)
            return
        opacity = newest.opacity if newest and retrigger != "overlap" else Transition.steady(0)
        copy = CueCopy(CueInstance(self.cue, self._context, now, level), self._context, opacity)
        copy.fade_in(now, fade)
        self.copies = [*self.copies, copy][-limits.CUE_COPIES if retrigger == "overlap" else -1 :]

    def release(self, now: float, fade: float | None) -> None:
        for copy in self.copies:
            copy.release(now, fade)

    def is_fading(self, now: float) -> bool:
        return self.newest.is_fading(now)

    def is_over(self, now: float) -> bool:
        return self.copies[-1].is_over(now) and all(copy.is_over(now) for copy in self.copies[:-1])

    def remove_finished(self, now: float) -> None:
        """Removes the earlier copies that have faded out."""
        if len(self.copies) > 1:
            self.copies[:-1] = [copy for copy in self.copies[:-1] if not copy.is_over(now)]

    @property
    def due(self) -> float:
        """When a copy next releases itself. They do so in the order in which they began."""
        for copy in self.copies:
            if copy.is_on:
                return copy.due
        return math.inf

    def fire(self, now: float) -> None:
        next(copy for copy in self.copies if copy.is_on).release(now, None)

    def add_to(self, layer_list: LayerList, now: float, gain: float | None) -> None:
        copies = [copy for copy in self.copies if not copy.is_over(now)]
        for copy in copies:
            copy.add_to(layer_list, now, gain, is_alone=len(copies) == 1)
