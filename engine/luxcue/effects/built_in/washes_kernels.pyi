import numpy as np
from numpy.typing import NDArray

from luxcue.effects.kernel import Kernel

class Pattern(Kernel): ...

class Rainbow(Kernel):
    def __init__(self, x: NDArray[np.float32], turns: float, **parameters: object) -> None: ...

class Gradient(Kernel):
    def __init__(self, along: NDArray[np.float64], **parameters: object) -> None: ...

class Wipe(Kernel):
    def __init__(self, along: NDArray[np.float64], curve: str, loop: bool, **parameters: object) -> None: ...

class Wave(Kernel):
    def __init__(self, along: NDArray[np.float64], **parameters: object) -> None: ...
