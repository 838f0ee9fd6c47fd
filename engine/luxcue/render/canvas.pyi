import numpy as np
from numpy.typing import NDArray

class Canvas:
    planes: NDArray[np.float32]
    count: int
    def __init__(self, count: int) -> None: ...
    def clear(self) -> None: ...
