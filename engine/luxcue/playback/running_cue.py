"""A cue that has been started by itself."""

import math
from collections.abc import Collection

import numpy as np

from luxcue.loader.cues import Cue
from luxcue.model.track import Clip
from luxcue.playback.clocks import Transition
from luxcue.playback.cue_instance import ClipAdjustments, CueInstance, RenderContext
from luxcue.playback.layers import LayerList, Sweep
from luxcue.render import mixing


class RunningCue:
    """Its opacity runs on the cues' clock, so that a pause holds a fade where it is."""

    def __init__(self, cue: Cue, context: RenderContext) -> None:
        self.cue = cue
        self.priority = cue.priority
        self.partners: set[RunningCue] = set()
        """Cues that began to fade one way while this was fading the other."""
        self._context = context
        self._opacity = Transition.steady(0)

    @property
    def is_on(self) -> bool:
        return self._opacity.new == 1

    @property
    def level(self) -> float:
        """As given to `start`."""
        return self._instance.level / self.cue.level if self.cue.level else 1

    @property
    def instances(self) -> list[CueInstance]:
        return [self._instance]

    def start(self, now: float, level: float, fade: float | None) -> None:
        self._instance = CueInstance(self.cue, self._context, now, level)
        self._fade_to(now, 1, self.cue.fade_in if fade is None else fade)

    def release(self, now: float, fade: float | None) -> None:
        if self.is_on or fade is not None:
            self._fade_to(now, 0, self.cue.fade_out if fade is None else fade)

    def is_fading(self, now: float) -> bool:
        return self._opacity.is_moving(self._time(now))

    def is_over(self, now: float) -> bool:
        return not self.is_on and not self.is_fading(now)

    @property
    def due(self) -> float:
        """A cue whose clips end is released in time to have faded out by then."""
        if not self.is_on:
            return math.inf
        transport = self._context.transport
        rate = transport.cues.seconds.rate
        return self._instance.ends_at - transport.seconds(self.cue.fade_out) / rate if rate else math.inf

    def fire(self, now: float) -> None:
        self.release(now, None)

    def paint(self, now: float, adjustments: ClipAdjustments, above: Collection[object]) -> None:
        opacity = self._opacity.read(self._time(now))
        if opacity == 1:
            self._instance.paint(now, adjustments)
        elif opacity > 0:
            canvas, beneath, extent = self._context.canvas, self._context.beneath, self.cue.extent
            mixing.copy(beneath, canvas, extent)
            self._instance.paint(now, adjustments)
            if covering := [cue for cue in self.partners if cue in above and cue.is_fading(now)]:
                mixing.crossfade_each(canvas, beneath, extent, self._shares(now, opacity, covering))
            else:
                mixing.crossfade(canvas, beneath, extent, opacity, opacity)

    def steady_until(self, now: float, ignored: Collection[Clip]) -> float:
        if self.is_fading(now) and self._context.transport.cues.seconds.rate:
            is_carried = all(clip in ignored for clip in self.cue.clips)
            return self._when(self._opacity.end) if is_carried else now
        return math.inf if self.is_over(now) else self._instance.steady_until(now, ignored)

    def add_to(self, layer_list: LayerList, now: float, gain: float | None) -> None:
        fade = self._opacity
        if self.is_fading(now):
            sweep = Sweep(self._when(fade.start), self._when(fade.end), rising=self.is_on)
            layer_list.until = min(layer_list.until, sweep.end)
            self._instance.add_to(layer_list, now, gain if abs(fade.new - fade.old) == 1 else None, sweep)
        elif self.is_on:
            self._instance.add_to(layer_list, now, gain)

    def _shares(self, now: float, opacity: float, covering: list["RunningCue"]) -> np.ndarray:
        """Under a partner at opacity b this one gets only 1 - b of its own, so it is raised to make up for that."""
        room = np.ones(self._context.canvas.count, np.float32)
        for cue in covering:
            own = np.ones_like(room)
            for target in cue._instance.compositor.covering(*cue._instance.clocks.read(now)):
                own[target.indices] = 1 - cue._opacity.read(self._time(now))
            room *= own
        shares: np.ndarray = np.float32(opacity) / np.maximum(room, np.float32(max(opacity, 1e-9)))
        return shares

    def _fade_to(self, now: float, opacity: float, full_fade: float) -> None:
        """A fade that starts part-way takes that part of its time."""
        time = self._time(now)
        seconds = self._context.transport.seconds(full_fade) * abs(opacity - self._opacity.read(time))
        self._opacity = self._opacity.toward(time, opacity, seconds)

    def _time(self, now: float) -> float:
        return self._context.transport.cues.seconds.read(now)

    def _when(self, time: float) -> float:
        return self._context.transport.cues.seconds.when(time)
