import numpy as np
from numpy.typing import NDArray

from luxcue.effects.kernel import Kernel

class Twinkle(Kernel): ...

class NoiseKernel(Kernel):
    def __init__(
        self,
        x: NDArray[np.float64],
        y: NDArray[np.float64],
        extents: tuple[float, float],
        **parameters: object,
    ) -> None: ...

class Fire(NoiseKernel): ...
class Patches(NoiseKernel): ...
