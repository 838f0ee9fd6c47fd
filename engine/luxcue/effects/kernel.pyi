import numpy as np
from numpy.typing import NDArray

from luxcue.effects.shapes import Shape

class Kernel:
    shape: Shape | None
    def steady_until(self, t: float, duration: float) -> float: ...
    def leaves_dark(self, first: int, count: int) -> bool: ...
    def values(self, count: int, t: float, duration: float = ...) -> NDArray[np.float32]: ...
