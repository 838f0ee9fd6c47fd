"""A decoded picture, and its frames as scaled for each target."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.decoded_files import MemoryBudget
from luxcue.effects.images.decoding import decode_frames
from luxcue.effects.pixels import Pixels

Fit = Literal["contain", "cover", "stretch", "none"]


@dataclass(frozen=True)
class ScaledFrames:
    """An animation on one target. No frame is the same as the one before it, but the last may equal the first."""

    planes: NDArray[np.uint8]
    """By frame; then red, green, blue and opacity; then pixel, in the target's order."""
    ends: NDArray[np.float64]
    """The time at which each frame ends."""
    has_transparency: bool
    ends_as_it_starts: bool


class ImageFile:
    def __init__(self, path: Path, budget: MemoryBudget) -> None:
        self._path, self._budget = path, budget
        self._frames = decode_frames(path, budget)
        self._scaled: dict[tuple[Fit, int, bytes], ScaledFrames] = {}

    def scaled_for(self, pixels: Pixels, fit: Fit) -> ScaledFrames:
        """Targets that have the same cells in the same order share one result."""
        cells = (pixels.row * pixels.width + pixels.column).tobytes()
        key = fit, pixels.width, cells
        if key not in self._scaled:
            self._budget.take(len(cells) + 4 * len(pixels) * len(self._frames), self._path)
            self._scaled[key] = self._scale(pixels, fit)
        return self._scaled[key]

    def _scale(self, pixels: Pixels, fit: Fit) -> ScaledFrames:
        """Pillow reduces the picture. It is enlarged by indexing, as scattered pixels can span a very large grid."""
        from PIL import Image

        size = self._frames[0].image.size
        width, height = _drawn_size(size, (pixels.width, pixels.height), fit)
        reduced = min(width, size[0]), min(height, size[1])
        x, y = pixels.column - (pixels.width - width) // 2, pixels.row - (pixels.height - height) // 2
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        columns = (2 * x[inside] + 1) * reduced[0] // (2 * width)
        rows = (2 * y[inside] + 1) * reduced[1] // (2 * height)

        planes = np.zeros((len(self._frames), 4, len(pixels)), np.uint8)
        ends: list[float] = []
        time = Fraction(0)
        for frame in self._frames:
            own = planes[len(ends)]
            # For RGBA, `resize` multiplies by the opacity first, so a transparent pixel gives no colour to others.
            own[:, inside] = np.asarray(frame.image.resize(reduced, Image.Resampling.BOX))[rows, columns].T
            own[:3, own[3] == 0] = 0
            if ends and np.array_equal(own, planes[len(ends) - 1]):
                ends.pop()
            time += Fraction(frame.seconds)  # an error in the sum would grow with each loop
            ends.append(float(time))
        planes = planes[: len(ends)]
        has_transparency = bool(planes[:, 3].min() < 255)
        return ScaledFrames(planes, np.array(ends), has_transparency, np.array_equal(planes[0], planes[-1]))


def _drawn_size(picture: tuple[int, int], target: tuple[int, int], fit: Fit) -> tuple[int, int]:
    if fit in ("stretch", "none"):
        return target if fit == "stretch" else picture
    scale = (min if fit == "contain" else max)(map(Fraction, target, picture))
    width, height = (max(int(length * scale + Fraction(1, 2)), 1) for length in picture)
    return width, height
