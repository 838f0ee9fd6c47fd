from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from luxcue.render.canvas import Canvas
from luxcue.show.fixture import Fixture

class Output:
    def __init__(self, fixtures: Collection[Fixture], channel_count: int) -> None: ...
    def write(self, canvas: Canvas, out: NDArray[np.float32]) -> None: ...
