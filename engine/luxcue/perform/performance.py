"""A show being played. Times here are seconds since playing began."""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

from luxcue.render.canvas import Canvas
from luxcue.render.output import Output
from luxcue.render.renderer import Light
from luxcue.render.stack import Stack
from luxcue.show.score import Score
from luxcue.show.track import Clip


class Layer(NamedTuple):
    """One playing of a clip, as the planner needs to know it."""

    clip: Clip
    start: float
    end: float
    gain: float | None
    """What scales it from outside; None while that, or its pace, is changing."""


class Outlook(NamedTuple):
    """The layers from the bottom up, which stay as they are until `until` unless someone acts."""

    layers: list[Layer]
    until: float


class Performance:
    def __init__(self, score: Score, start: float, duration: float) -> None:
        self.score = score
        self.master = 1.0
        self._offset = start
        self._duration = duration
        self._end = score.end
        self._track = score.timeline()
        self._stack = Stack(self._track)
        self._canvas = Canvas(score.rig.pixel_count)
        self._output = Output(score.rig.fixtures.values(), score.rig.channel_count)

    @property
    def ends_at(self) -> float:
        return max(min(self._duration, self._end - self._offset), 0)

    def clips(self) -> list[Clip]:
        return list(self._track.clips())

    def show_time(self, now: float) -> float:
        return self._offset + min(now, self.ends_at)

    def seek(self, now: float, t: float) -> None:
        self._offset = min(t, self._end) - now

    def set_master(self, now: float, level: float) -> None:
        self.master = level

    def render(
        self, now: float, out: Light, retouch: Mapping[Clip, tuple[float, float]] | None = None
    ) -> None:
        self._canvas.clear()
        self._stack.paint(self._canvas, now + self._offset, retouch)
        if self.master < 1:
            self._canvas.scale(self.master)
        self._output.write(self._canvas, out)

    def steady_until(self, now: float, ignored: Collection[Clip]) -> float:
        return self._stack.steady_until(now + self._offset, ignored) - self._offset

    def outlook(self, now: float) -> Outlook:
        offset = self._offset
        spans, _, until = self._track.scene(now + offset)
        layers = [Layer(clip, start - offset, end - offset, self.master) for clip, start, end in spans]
        return Outlook(layers, until - offset if until < math.inf else until)
