"""The light of a show's timeline at any time."""

import numpy as np
from numpy.typing import NDArray

from luxcue.loader.show import Score
from luxcue.render.budget import Budget
from luxcue.render.canvas import Canvas
from luxcue.render.channel_mapper import Output
from luxcue.render.compositor import Stack

Light = NDArray[np.float32]
"""One duty cycle from 0 to 1 for each channel of the rig."""


class Renderer:
    def __init__(self, score: Score) -> None:
        self._canvas = Canvas(score.rig.pixel_count)
        self._timeline = Stack(score.timeline())
        self._output = Output(score.rig.fixtures.values(), score.rig.channel_count)
        self._budget = Budget.of(score.rig)

    def render(self, t: float, out: Light) -> None:
        self._timeline.paint_afresh(self._canvas, t, t)
        self._output.write(self._canvas, out)
        if self._budget:
            self._budget.dim(out)
