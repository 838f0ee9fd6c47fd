from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.kernel import Kernel
from luxcue.values.color import Color

class Twinkle(Kernel):
    def __init__(self, colors: Sequence[Color], period: float, density: float, seed: int) -> None: ...

class Noise(Kernel):
    def __init__(
        self,
        colors: Sequence[Color],
        x: NDArray[np.float64],
        y: NDArray[np.float64],
        axes: Sequence[tuple[float, float, float]],
        shading: tuple[float, float, float],
        period: float,
        seed: int,
    ) -> None: ...
