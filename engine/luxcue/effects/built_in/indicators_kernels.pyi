import numpy as np
from numpy.typing import NDArray

from luxcue.effects.kernel import Kernel
from luxcue.effects.uniform_kernel import UniformKernel

class BarKernel(Kernel):
    def __init__(self, steps: NDArray[np.intc], **parameters: object) -> None: ...

class SpectrumKernel(Kernel):
    def __init__(self, steps: NDArray[np.intc], heights: NDArray[np.intc], **parameters: object) -> None: ...

class MorseKernel(UniformKernel): ...
