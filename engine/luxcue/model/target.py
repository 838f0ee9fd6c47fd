"""A target: the pixels that a fixture, a group, a slice or a list of those selects."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.pixels import Geometry
from luxcue.model.fixture import EMITTERS, Fixture


class PixelLayout:
    """The position and the channel order of every pixel of a rig."""

    def __init__(self, fixtures: Mapping[str, Fixture]) -> None:
        self.fixtures = fixtures

    def positions(self, indices: NDArray[np.int32]) -> NDArray[np.float64]:
        """Where pixels lie: as placed, if all their fixtures are; otherwise the fixtures side by side."""
        if len(indices) == 1:
            return np.zeros((1, 2))
        positions = self._all_positions[indices]
        owners = np.searchsorted(self._first_pixels, indices, side="right") - 1
        if self._placed[owners].all():
            return positions
        edge = 0.0
        for run in np.split(positions, np.flatnonzero(np.diff(owners)) + 1):
            if run[0, 0] > run[-1, 0] and not np.ptp(run[:, 1]):  # a reversed strip runs the other way
                run[:, 0] *= -1
            run[:, 0] += edge - run[:, 0].min()
            edge = run[:, 0].max() + 1
        return positions

    def columns(self, indices: NDArray[np.int32]) -> NDArray[np.int32]:
        """Which of each pixel's channels has each emitter, or -1. A lone channel counts as white."""
        return self._fixture_columns[np.searchsorted(self._first_pixels, indices, side="right") - 1]

    @cached_property
    def _fixture_columns(self) -> NDArray[np.int32]:
        orders = (fixture.order if len(fixture.order) > 1 else "w" for fixture in self.fixtures.values())
        return np.array([[order.find(emitter) for emitter in EMITTERS] for order in orders], np.int32)

    @cached_property
    def _all_positions(self) -> NDArray[np.float64]:
        return np.concatenate([fixture.positions for fixture in self.fixtures.values()])

    @cached_property
    def _first_pixels(self) -> NDArray[np.int64]:
        return np.array([fixture.first_pixel for fixture in self.fixtures.values()])

    @cached_property
    def _placed(self) -> NDArray[np.bool_]:
        return np.array([fixture.placed for fixture in self.fixtures.values()])


@dataclass(frozen=True, eq=False)
class Target:
    parts: tuple[str, ...]
    """The names and slices as they were written. Reading this list again gives the same pixels."""
    indices: NDArray[np.int32]
    """The rig's pixel numbers, in the target's order and without repeats."""
    layout: PixelLayout

    @property
    def name(self) -> str:
        return ", ".join(self.parts)

    @property
    def is_named(self) -> bool:
        """Whether it is one whole fixture or group."""
        return len(self.parts) == 1 and not self.parts[0].endswith("]")

    @cached_property
    def first(self) -> int:
        """The first pixel if the rest follow it without a gap; otherwise -1."""
        return int(self.indices[0]) if (np.diff(self.indices) == 1).all() else -1

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(self.layout.positions(self.indices), partial(self.layout.columns, self.indices))
