"""The pixels that an effect paints."""

from collections.abc import Callable
from functools import cached_property
from numbers import Integral
from typing import Self

import numpy as np
from numpy.typing import NDArray

from luxcue import limits
from luxcue.effects.channel_source import ChannelLayout
from luxcue.errors import InputError
from luxcue.values.words import quote

_ROUNDING = 2e-7
"""A share of a target's size: more than float32's rounding, and less than a pixel of the longest strip."""


class Pixels:
    """A clip's target. `x` and `y` give each pixel's place, from 0 to 1; `len()` counts them."""

    def __init__(self, positions: NDArray[np.float64]) -> None:
        size = np.ptp(positions, axis=0)
        scaled = (positions - positions.min(axis=0)) / np.where(size > 0, size, 1)
        self.x: NDArray[np.float64] = np.ascontiguousarray(scaled[:, 0])
        """Each pixel's place, from 0 at the left to 1 at the right."""
        self.y: NDArray[np.float64] = np.ascontiguousarray(scaled[:, 1])
        """Each pixel's place, from 0 at the top to 1 at the bottom."""
        self.x.flags.writeable = self.y.flags.writeable = False
        self._size = float(size[0]), float(size[1])

    @classmethod
    def grid(cls, width: int, height: int) -> Self:
        """The pixels of a grid that is wired in rows from the top left, for testing an effect."""
        for side in (width, height):
            if not isinstance(side, Integral) or isinstance(side, bool) or side < 1:
                raise InputError(f"{quote(side)} is not a number of pixels; give an int of 1 or more")
        if (count := int(width) * int(height)) > limits.CHANNELS:
            raise InputError(f"this makes {count:,} pixels; use at most {limits.CHANNELS:,}")
        rows, columns = np.divmod(np.arange(count, dtype=np.float64), width)
        return cls(np.column_stack([columns, rows]))

    @classmethod
    def strip(cls, count: int) -> Self:
        """The pixels of a strip, for testing an effect."""
        return cls.grid(count, 1)

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def column(self) -> NDArray[np.intp]:
        """Each pixel's column, counted from 0 at the left. Pixels with the same `x` share a column."""
        return _ranks(self.x * self._size[0], _ROUNDING * max(self._size))

    @cached_property
    def row(self) -> NDArray[np.intp]:
        """Each pixel's row, counted from 0 at the top."""
        return _ranks(self.y * self._size[1], _ROUNDING * max(self._size))

    @cached_property
    def width(self) -> int:
        """The number of columns. A strip has one for each pixel."""
        return int(self.column.max()) + 1

    @cached_property
    def height(self) -> int:
        """The number of rows."""
        return int(self.row.max()) + 1


def positions_of(pixels: Pixels) -> NDArray[np.float64]:
    """Positions that give these pixels, with their true proportions."""
    width, height = pixels._size  # noqa: SLF001 (the class is public, and is defined here)
    return np.column_stack([pixels.x * width, pixels.y * height])


def _ranks(places: NDArray[np.float64], tolerance: float) -> NDArray[np.intp]:
    """Numbers the different places in order. Places within `tolerance` of each other count as one."""
    different, index = np.unique(places, return_inverse=True)
    is_next = np.diff(different, prepend=different[0]) > tolerance
    ranks = np.cumsum(is_next, dtype=np.intp)[index]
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

    def distance_from_center(self, x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
        """In the rig's units, for places whose `x` and `y` run from 0 to 1."""
        return np.hypot((x - 0.5) * self.size[0], (y - 0.5) * self.size[1])

    def along(self, direction: str) -> NDArray[np.float64]:
        """How far each pixel lies in `direction`, from 0 to 1; all 0 if the target has no extent that way."""
        if direction not in self._distances:
            if direction in ("outward", "inward"):
                place = self.distance_from_center(self.x, self.y)
            else:
                place = self.y if direction in ("down", "up") else self.x
            if direction in ("backward", "up", "inward"):
                place = -place
            # Pixels on a ring differ in radius by rounding alone, which must not be stretched to 0..1.
            extent = np.ptp(place)
            is_flat = extent <= 1e-9 * np.abs(place).max()
            self._distances[direction] = np.zeros(len(self)) if is_flat else (place - place.min()) / extent
        return self._distances[direction]
