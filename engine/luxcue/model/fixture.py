"""A fixture: a run of pixels, each on a few of a device's channels."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

EMITTERS = "rgbwa"


@dataclass(frozen=True, eq=False)
class Fixture:
    name: str
    first_pixel: int
    """Pixels are numbered through the whole rig, fixture after fixture."""
    channels: NDArray[np.int32]
    """The rig's channel numbers, a row for each pixel and a column for each letter of `order`."""
    order: str
    gamma: float
    gains: tuple[float, ...]
    positions: NDArray[np.float64]
    placed: bool
    """Whether `positions` were given, and so share one space with other placed fixtures."""

    def __len__(self) -> int:
        return len(self.channels)
