"""The type of a frame."""

import numpy as np
from numpy.typing import NDArray

Light = NDArray[np.float32]
"""One duty cycle from 0 to 1 for each channel of the rig."""
