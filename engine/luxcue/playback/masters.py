"""What acts on the whole picture, after the timeline and the cues: keys on pixels, then the masters."""

import math
from typing import NamedTuple

from luxcue.loader.targets import Target
from luxcue.playback.clocks import Transition
from luxcue.playback.layers import LayerList
from luxcue.render import mixing
from luxcue.render.canvas import Canvas
from luxcue.values.color import Color


class _PressedPixel(NamedTuple):
    target: Target
    color: Color
    level: Transition


class Masters:
    def __init__(self) -> None:
        self.master = Transition.steady(1)
        self.blackout = False
        self.groups: dict[Target, Transition] = {}
        self._keys: dict[int, _PressedPixel] = {}

    def set_master(self, now: float, group: Target | None, level: float, fade: float) -> None:
        if group is None:
            self.master = self.master.toward(now, level, fade)
        else:
            self.groups[group] = self.groups.get(group, Transition.steady(1)).toward(now, level, fade)

    def press(self, target: Target, pixel: int, color: Color, level: float) -> None:
        self._keys[int(target.indices[pixel])] = _PressedPixel(target, color, Transition.steady(level))

    def lift(self, now: float, target: Target | None, pixel: int | None, fade: float) -> None:
        """With no pixel, all of the target's; with no target, all there are."""
        one = None if target is None or pixel is None else int(target.indices[pixel])
        for index in list(self._keys) if one is None else self._keys.keys() & {one}:
            key = self._keys[index]
            if key.level.new and (one is not None or target is None or index in target.indices):
                self._keys[index] = key._replace(level=key.level.toward(now, 0, fade))

    def tidy(self, now: float) -> None:
        """Forgets the keys that have faded out."""
        self._keys = {index: key for index, key in self._keys.items() if key.level.new or now < key.level.end}

    def paint(self, canvas: Canvas, now: float) -> None:
        for index, key in self._keys.items():
            mixing.light_pixel(canvas, index, key.color, key.level.read(now))
        for group, transition in self.groups.items():
            if (level := transition.read(now)) < 1:
                mixing.dim_pixels(canvas, group.indices, level)
        if (level := 0 if self.blackout else self.master.read(now)) < 1:
            mixing.dim(canvas, level)

    def steady_until(self, now: float) -> float:
        if not (self._keys or self.groups):
            return now if self.master.is_moving(now) else math.inf
        transitions = (self.master, *self.groups.values(), *(key.level for key in self._keys.values()))
        return now if any(transition.is_moving(now) for transition in transitions) else math.inf

    def add_to(self, layer_list: LayerList, now: float) -> float | None:
        """Returns the gain of everything beneath, unless that is changing."""
        if not (self._keys or self.groups or self.master.is_moving(now)):
            return 0.0 if self.blackout else self.master.new
        touching = [(key.target, key.level) for key in self._keys.values() if key.level.read(now)]
        touching += [
            (group, transition)
            for group, transition in self.groups.items()
            if transition.new < 1 or transition.is_moving(now)
        ]
        layer_list.disturbed += dict.fromkeys(target for target, _ in touching)
        transitions = (self.master, *(transition for _, transition in touching))
        layer_list.until = min(
            [layer_list.until, *(transition.end for transition in transitions if transition.is_moving(now))]
        )
        return 0.0 if self.blackout else None if self.master.is_moving(now) else self.master.new
