"""The pixels that an effect paints."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.channel_source import ChannelLayout


class Pixels:
    """A clip's target. `x` and `y` give each pixel's place, from 0 to 1; `len()` counts them."""

    def __init__(self, positions: NDArray[np.float64]) -> None:
        size = np.ptp(positions, axis=0)
        scaled = (positions - positions.min(axis=0)) / np.where(size > 0, size, 1)
        self.x: NDArray[np.float64] = np.ascontiguousarray(scaled[:, 0])
        self.y: NDArray[np.float64] = np.ascontiguousarray(scaled[:, 1])
        self.x.flags.writeable = self.y.flags.writeable = False

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def column(self) -> NDArray[np.intp]:
        """Each pixel's column, counted from 0 at the left. Pixels with the same `x` share a column."""
        return _ranks(self.x)

    @cached_property
    def row(self) -> NDArray[np.intp]:
        """Each pixel's row, counted from 0 at the top."""
        return _ranks(self.y)

    @cached_property
    def width(self) -> int:
        """The number of columns. A strip has one for each pixel."""
        return int(self.column.max()) + 1

    @cached_property
    def height(self) -> int:
        """The number of rows."""
        return int(self.row.max()) + 1


def _ranks(places: NDArray[np.float64]) -> NDArray[np.intp]:
    ranks = np.unique(places, return_inverse=True)[1]
    ranks.flags.writeable = False
    return ranks


class Geometry:
    """What built-in effects know of a target. Users' effects get only its `pixels`, which is public."""

    def __init__(
        self, positions: NDArray[np.float64], channel_layout: Callable[[], ChannelLayout] | None = None
    ) -> None:
        self.pixels = Pixels(positions)
        self.x, self.y = self.pixels.x, self.pixels.y
        width, height = np.ptp(positions, axis=0)
        self.size = float(width), float(height)
        self._channel_layout = channel_layout
        self._distances: dict[str, NDArray[np.float64]] = {}

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def channel_layout(self) -> ChannelLayout:
        assert self._channel_layout, "these pixels are on no fixture"
        return self._channel_layout()

    @property
    def is_monochrome(self) -> bool:
        """Whether each pixel is an LED that shows only the brightest of red, green and blue."""
        return bool(self._channel_layout) and self.channel_layout.is_monochrome

    @cached_property
    def x32(self) -> NDArray[np.float32]:
        return self.x.astype(np.float32)

    def along(self, direction: str) -> NDArray[np.float64]:
        """How far each pixel lies in `direction`, from 0 to 1; all 0 if the target has no extent that way."""
        if direction not in self._distances:
            if direction in ("outward", "inward"):
                place = np.hypot((self.x - 0.5) * self.size[0], (self.y - 0.5) * self.size[1])
            else:
                place = self.y if direction in ("down", "up") else self.x
            if direction in ("backward", "up", "inward"):
                place = -place
            # Pixels on a ring differ in radius by rounding alone, which must not be stretched to 0..1.
            extent = np.ptp(place)
            is_flat = extent <= 1e-9 * np.abs(place).max()
            self._distances[direction] = np.zeros(len(self)) if is_flat else (place - place.min()) / extent
        return self._distances[direction]
