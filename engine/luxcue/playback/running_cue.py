"""A cue that was started by itself, and not as a step of a list."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from luxcue import limits
from luxcue.model.cues import Cue
from luxcue.model.track import Clip
from luxcue.playback.context import ClipAdjustments, RenderContext
from luxcue.playback.cue_copy import CueCopy, CueCopyState
from luxcue.playback.cue_instance import CueInstance
from luxcue.playback.layers import LayerList
from luxcue.playback.transition import Transition
from luxcue.render import mixing
from luxcue.values.time import TIME_EPSILON


@dataclass(frozen=True)
class RunningCueState(CueCopyState):
    """The inherited fields are those of the newest copy."""

    crossfades_with: tuple[str, ...] = ()
    earlier: Annotated[tuple[CueCopyState, ...], Field(max_length=limits.CUE_COPIES - 1)] = ()


class RunningCue:
    """It has one copy or more. The newest lies on top, is the last to end, and says whether the cue is on."""

    def __init__(self, cue: Cue, context: RenderContext) -> None:
        self.cue = cue
        self.priority = cue.priority
        self.crossfades_with: set[Cue] = set()
        """Cues that faded in while this one faded out, or the reverse."""
        self._context = context
        self._copies: list[CueCopy] = []

    def save(self, now: float) -> RunningCueState:
        *earlier, newest = (copy.save(now) for copy in self._copies)
        names = tuple(sorted(cue.name for cue in self.crossfades_with))
        return RunningCueState(newest.instance, newest.opacity, newest.extended, names, tuple(earlier))

    def restore(self, now: float, state: RunningCueState) -> None:
        cues = self._context.model.cues
        self._copies = [
            CueCopy.restored(self.cue, self._context, now, each) for each in (*state.earlier, state)
        ]
        self.crossfades_with = {cues[name] for name in state.crossfades_with if name in cues}

    @property
    def newest(self) -> CueCopy:
        return self._copies[-1]

    @property
    def is_on(self) -> bool:
        return self.newest.is_on

    @property
    def instances(self) -> list[CueInstance]:
        return [copy.instance for copy in self._copies]

    def start(self, now: float, level: float, fade: float | None) -> None:
        newest, retrigger = self.newest if self._copies else None, self.cue.retrigger
        if newest and newest.is_over(now):
            newest = None
        # If its clips are ending, there is nothing to run on.
        if newest and retrigger == "extend" and newest.clips_release_at > now + TIME_EPSILON:
            newest.extend(now, level, fade)
            return
        opacity = newest.opacity if newest and retrigger != "overlap" else Transition.steady(0)
        copy = CueCopy(CueInstance(self.cue, self._context, now, level), self._context, opacity)
        copy.fade_in(now, fade)
        self._copies = [*self._copies, copy][-limits.CUE_COPIES if retrigger == "overlap" else -1 :]

    def release(self, now: float, fade: float | None) -> None:
        for copy in self._copies:
            copy.release(now, fade)

    def is_fading(self, now: float) -> bool:
        return self.newest.is_fading(now)

    def is_over(self, now: float) -> bool:
        return all(copy.is_over(now) for copy in reversed(self._copies))

    def remove_finished(self, now: float) -> None:
        """Removes the earlier copies that have faded out."""
        if len(self._copies) > 1:
            self._copies[:-1] = [copy for copy in self._copies[:-1] if not copy.is_over(now)]

    @property
    def due(self) -> float:
        """When a copy next releases itself. They do so in the order in which they began."""
        return next((copy.due for copy in self._copies if copy.is_on), math.inf)

    def fire(self, now: float) -> None:
        next(copy for copy in self._copies if copy.is_on).release(now, None)

    def paint(self, now: float, adjustments: ClipAdjustments, above: Collection[object]) -> None:
        context, newest, extent = self._context, self.newest, self.cue.extent
        canvas, beneath = context.canvas, context.beneath
        seconds, musical = context.transport.cues.read(now)
        gain = newest.instance.overrides.level.read(now)
        for copy in self._copies:
            opacity = copy.opacity.read(seconds)
            if opacity == 1:
                copy.instance.paint_at(now, seconds, musical, gain, adjustments)
            elif opacity > 0:
                mixing.copy(beneath, canvas, extent)
                copy.instance.paint_at(now, seconds, musical, gain, adjustments)
                if copy is newest and (covering := self._covering(now, above)):
                    mixing.crossfade_each(canvas, beneath, extent, self._shares(now, opacity, covering))
                else:
                    mixing.crossfade(canvas, beneath, extent, opacity, opacity)

    def steady_until(self, now: float, ignored: Collection[Clip]) -> float:
        until = math.inf
        for copy in reversed(self._copies):
            if (until := min(until, copy.steady_until(now, ignored))) <= now + TIME_EPSILON:
                break
        return until

    def add_to(self, layer_list: LayerList, now: float, gain: float | None) -> None:
        copies = [copy for copy in self._copies if not copy.is_over(now)]
        for copy in copies:
            copy.add_to(layer_list, now, gain, is_alone=len(copies) == 1)

    def _covering(self, now: float, above: Collection[object]) -> list[CueCopy]:
        """The cues above this one that it is in a crossfade with."""
        others = (each for each in above if isinstance(each, RunningCue) and each.cue in self.crossfades_with)
        return [each.newest for each in others if each.is_fading(now)]

    def _shares(self, now: float, opacity: float, covering: list[CueCopy]) -> np.ndarray:
        """This cue's opacity at each pixel, divided by 1 - b where a cue above covers it at opacity b."""
        room = np.ones(self._context.canvas.count, np.float32)
        seconds = self._context.transport.cues.seconds.read(now)
        for copy in covering:
            own = np.ones_like(room)
            for target in copy.instance.compositor.covering(*copy.instance.clocks.read(now)):
                own[target.indices] = 1 - copy.opacity.read(seconds)
            room *= own
        shares: np.ndarray = np.float32(opacity) / np.maximum(room, np.float32(max(opacity, 1e-9)))
        return shares
