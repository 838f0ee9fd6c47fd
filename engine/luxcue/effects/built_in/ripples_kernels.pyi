import numpy as np
from numpy.typing import NDArray

from luxcue.effects.kernel import Kernel

class RippleKernel(Kernel):
    def __init__(
        self,
        x: NDArray[np.float64],
        y: NDArray[np.float64],
        extents: tuple[float, float],
        pitch: float,
        loop: bool,
        **parameters: object,
    ) -> None: ...
