"""The light of a show's timeline at any time."""

from luxcue.model.show import ShowModel
from luxcue.render.canvas import Canvas
from luxcue.render.channel_mapper import ChannelMapper
from luxcue.render.compositor import Compositor
from luxcue.render.variables import Variables
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON


def canvas_for(model: ShowModel) -> Canvas:
    """It has emitter planes only if a file or a stream plays on white or amber emitters."""
    rig = model.rig
    dividing = [fixture for fixture in rig.fixtures.values() if fixture.divides_colors]
    if dividing and any(
        clip.effect.is_source and clip.target.geometry.channel_layout.has_white_or_amber
        for clip in model.clips
    ):
        return Canvas(
            rig.pixel_count, (dividing[0].first_pixel, dividing[-1].first_pixel + len(dividing[-1]))
        )
    return Canvas(rig.pixel_count)


class Renderer:
    def __init__(self, model: ShowModel) -> None:
        self._canvas = canvas_for(model)
        self._model, self._variables = model, Variables(model)
        self._timeline = Compositor(model.timeline, self._variables)
        self._output = ChannelMapper(model.rig)

    def render(self, t: float, out: Light) -> None:
        if self._variables.values:
            self._variables.move_to(t)
        if self._model.analysis:
            self._variables.bands.move_to(self._model.within_pass(t + TIME_EPSILON))
        self._timeline.paint_from_clear(self._canvas, t, t)
        self._output.write(self._canvas, out)
