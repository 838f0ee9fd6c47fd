"""The pixels that an effect paints."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.channel_source import ChannelLayout


class Pixels:
    """A clip's target. `x` and `y` give each pixel's place, from 0 to 1; `len()` counts them."""

    def __init__(
        self, positions: NDArray[np.float64], _channel_columns: Callable[[], NDArray[np.int32]] | None = None
    ) -> None:
        self._channel_columns = _channel_columns
        low = positions.min(axis=0)
        size = positions.max(axis=0) - low
        scaled = (positions - low) / np.where(size > 0, size, 1)
        self.x: NDArray[np.float64] = np.ascontiguousarray(scaled[:, 0])
        self.y: NDArray[np.float64] = np.ascontiguousarray(scaled[:, 1])
        self.x.flags.writeable = self.y.flags.writeable = False
        self._size = (float(size[0]), float(size[1]))
        self._distances: dict[str, NDArray[np.float64]] = {}

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def _layout(self) -> ChannelLayout:
        assert self._channel_columns, "these pixels are on no fixture"
        return ChannelLayout(self._channel_columns())

    @cached_property
    def _x32(self) -> NDArray[np.float32]:
        return self.x.astype(np.float32)

    @cached_property
    def _columns(self) -> int:
        return int(np.count_nonzero(np.diff(np.sort(self.x)))) + 1

    def _along(self, direction: str) -> NDArray[np.float64]:
        """How far each pixel lies in `direction`, from 0 to 1; all 0 if the target has no extent that way."""
        if direction not in self._distances:
            if direction in ("outward", "inward"):
                place = np.hypot((self.x - 0.5) * self._size[0], (self.y - 0.5) * self._size[1])
            else:
                place = self.y if direction in ("down", "up") else self.x
            if direction in ("backward", "up", "inward"):
                place = -place
            # Pixels on a ring differ in radius by rounding alone, which must not be stretched to 0..1.
            extent = np.ptp(place)
            is_flat = extent <= 1e-9 * np.abs(place).max()
            self._distances[direction] = np.zeros(len(self)) if is_flat else (place - place.min()) / extent
        return self._distances[direction]
