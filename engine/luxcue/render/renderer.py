"""The light of a show's timeline at any time."""

from luxcue.model.show import ShowModel
from luxcue.render.budget import Budget
from luxcue.render.canvas import Canvas
from luxcue.render.channel_mapper import ChannelMapper
from luxcue.render.compositor import Compositor
from luxcue.values.light import Light


class Renderer:
    def __init__(self, model: ShowModel) -> None:
        self._canvas = Canvas(model.rig.pixel_count)
        self._timeline = Compositor(model.timeline)
        self._output = ChannelMapper(model.rig.fixtures.values(), model.rig.channel_count)
        self._budget = Budget.of(model.rig)

    def render(self, t: float, out: Light) -> None:
        self._timeline.paint_from_clear(self._canvas, t, t)
        self._output.write(self._canvas, out)
        if self._budget:
            self._budget.dim(out)
