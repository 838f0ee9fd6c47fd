import numpy as np
from numpy.typing import NDArray

def quantise(light: NDArray[np.float32], out: bytearray | memoryview | NDArray[np.uint8]) -> bool: ...
