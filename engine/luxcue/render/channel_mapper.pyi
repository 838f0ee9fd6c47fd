from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from luxcue.model.fixture import Fixture
from luxcue.render.canvas import Canvas

class ChannelMapper:
    def __init__(self, fixtures: Collection[Fixture], channel_count: int) -> None: ...
    def write(self, canvas: Canvas, out: NDArray[np.float32]) -> None: ...
