from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.kernel import Kernel
from luxcue.values.color import Color

class Pattern(Kernel):
    def __init__(self, colors: Sequence[Color]) -> None: ...

class Rainbow(Kernel):
    def __init__(self, x: NDArray[np.float32], turns: float, period: float) -> None: ...

class Gradient(Kernel):
    def __init__(self, colors: Sequence[Color], along: NDArray[np.float64], period: float | None) -> None: ...

class Wipe(Kernel):
    def __init__(
        self,
        along: NDArray[np.float64],
        old: Color,
        new: Color,
        period: float | None,
        softness: float,
        curve: str,
        loop: bool,
    ) -> None: ...

class Wave(Kernel):
    def __init__(self, along: NDArray[np.float64], color: Color, period: float, length: float) -> None: ...
