"""A stagger that is played as one clip. Each part of its target plays the clip after a delay of its own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Stagger:
    delays: NDArray[np.float64]
    """One for each part, in rising order from 0. Pixels that have the same delay are one part."""
    parts: NDArray[np.int32] | None
    """The part of each of the target's pixels. None if pixel k is part k."""
    part_duration: float
    in_beats: bool
