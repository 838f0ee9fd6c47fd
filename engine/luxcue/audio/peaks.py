"""A song's outline, for drawing."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from luxcue.audio.file import AudioFile

_MOST_PEAKS, _SHORTEST_STEP_S = 30_000, 0.005
_SAMPLES_AT_ONCE = 65_536


class Peaks(NamedTuple):
    heights: list[int]
    """The highest sample in each step, as a percentage of the song's highest."""
    step_s: float


@lru_cache(maxsize=2)
def find_peaks(file: AudioFile) -> Peaks:
    """Raises InputError at any damage."""
    step = math.ceil(max(file.length / _MOST_PEAKS, _SHORTEST_STEP_S * file.rate))
    peaks = np.concatenate(
        [
            np.maximum.reduceat(np.abs(block).ravel(), range(0, block.size, step * block.shape[1]))
            for block in file.blocks(math.ceil(_SAMPLES_AT_ONCE / step) * step)
        ]
    )
    return Peaks(np.rint(100 * peaks / (peaks.max() or 1)).astype(int).tolist(), step / file.rate)
