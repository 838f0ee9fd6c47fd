"""One playing of a cue, with its fades. A cue has several at once only with `retrigger: overlap`."""

import math
from dataclasses import dataclass

from luxcue.hal.offloader import Fade
from luxcue.model.cues import Cue
from luxcue.model.timeline import TimePair
from luxcue.playback.clocks import ClockPair
from luxcue.playback.context import RenderContext
from luxcue.playback.cue_instance import Age, CueInstance, CueInstanceState
from luxcue.playback.cue_painters import CopyPainter
from luxcue.playback.layers import LayerList
from luxcue.playback.transition import Transition
from luxcue.playback.transition_state import TransitionState
from luxcue.values.time import Musical


@dataclass(frozen=True)
class CueCopyState:
    instance: CueInstanceState
    opacity: TransitionState
    extended: Age | None = None
    """How long ago it was last extended, if it has been."""


class CueCopy(CopyPainter):
    """Its opacity runs on the cues' clock, so a pause stops a fade where it is."""

    instance: CueInstance

    def __init__(self, instance: CueInstance, context: RenderContext, opacity: Transition) -> None:
        super().__init__(instance, opacity)
        self._cue: Cue = instance.cue
        self._transport = context.transport
        self._extended: TimePair[float] | None = None
        """What the cues' clocks read when it was last extended."""
        self._due: tuple[ClockPair, float] | None = None
        """`due`, and the clocks that it was found for. Any change of tempo or speed replaces those."""

    def save(self, now: float) -> CueCopyState:
        extended = self._extended and Age.since(self._extended, self._transport, now)
        return CueCopyState(self.instance.save(now), self.opacity.save(self._time(now)), extended)

    @classmethod
    def restored(cls, cue: Cue, context: RenderContext, now: float, state: CueCopyState) -> "CueCopy":
        opacity = Transition.restored(context.transport.cues.seconds.read(now), state.opacity)
        copy = cls(CueInstance.restored(cue, context, now, state.instance), context, opacity)
        copy._extended = state.extended.origin(context.transport, now) if state.extended else None
        return copy

    @property
    def is_on(self) -> bool:
        return self.opacity.new == 1

    def is_fading(self, now: float) -> bool:
        return self.opacity.is_moving(self._time(now))

    def is_over(self, now: float) -> bool:
        return not self.is_on and not self.is_fading(now)

    def fade_in(self, now: float, fade: float | None) -> None:
        self._fade_to(now, 1, self._cue.fade_in if fade is None else fade)

    def extend(self, now: float, level: float, fade: float | None) -> None:
        self._extended, self._due = TimePair(*self._transport.cues.read(now)), None
        self.instance.level = level
        self.fade_in(now, fade)

    def release(self, now: float, fade: float | None) -> None:
        if self.is_on or fade is not None:
            self._fade_to(now, 0, self._cue.fade_out if fade is None else fade)

    @property
    def clips_release_at(self) -> float:
        """When it must begin to fade out, to finish as its last clip ends."""
        rate = self._transport.cues.seconds.rate
        return (
            self.instance.ends_at - self._transport.seconds(self._cue.fade_out) / rate if rate else math.inf
        )

    @property
    def due(self) -> float:
        """When it releases itself."""
        if not self.is_on:
            return math.inf
        if not (self._due and self._due[0] is self._transport.cues):
            self._due = self._transport.cues, min(self.clips_release_at, self._duration_ends_at())
        return self._due[1]

    def add_to(self, layer_list: LayerList, now: float, gain: float | None, *, is_alone: bool) -> None:
        fade = self.opacity
        if self.is_fading(now):
            whole = Fade(fade.start, fade.end, rising=self.is_on)
            layer_list.until = min(layer_list.until, self._when(fade.end))
            gain = gain if abs(fade.new - fade.old) == 1 else None
            self.instance.add_to(layer_list, now, gain, whole, is_alone=is_alone)
        elif self.is_on:
            self.instance.add_to(layer_list, now, gain, is_alone=is_alone)

    def _duration_ends_at(self) -> float:
        if (duration := self._cue.duration) is None:
            return math.inf
        musical, began = isinstance(duration, Musical), self._extended or self.instance.origin
        return self._transport.cues.clock(musical).when(began[musical] + duration)

    def _fade_to(self, now: float, opacity: float, full_fade: float) -> None:
        """A fade that starts part-way takes only the matching part of its time."""
        time = self._time(now)
        seconds = self._transport.seconds(full_fade) * abs(opacity - self.opacity.read(time))
        self.opacity = self.opacity.toward(time, opacity, seconds)

    def _time(self, now: float) -> float:
        return self._transport.cues.seconds.read(now)

    def _when(self, time: float) -> float:
        return self._transport.cues.seconds.when(time)
