import numpy as np
from numpy.typing import NDArray

from luxcue.render.canvas import Canvas

def paint_steady(canvas: Canvas, extent: tuple[int, int], values: NDArray[np.float32]) -> None: ...
def paint_fading(
    canvas: Canvas,
    extent: tuple[int, int],
    old: NDArray[np.float32],
    new: NDArray[np.float32],
    ends: NDArray[np.float64],
    rates: NDArray[np.float32],
    now: float,
) -> None: ...
