"""A target: the pixels that a fixture, a group, a slice or a list of those selects."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.channel_source import ChannelLayout
from luxcue.effects.pixels import Geometry
from luxcue.model.fixture import EMITTERS, Fixture


class PixelLayout:
    """The position and the kind of every pixel of a rig."""

    def __init__(self, fixtures: Mapping[str, Fixture]) -> None:
        self.fixtures = fixtures

    def positions(self, indices: NDArray[np.int32]) -> NDArray[np.float64]:
        """Where pixels lie: as placed, if all their fixtures are; otherwise the fixtures side by side."""
        if len(indices) == 1:
            return np.zeros((1, 2))
        positions, owners = self._all_positions[indices], self.owners(indices)
        if self._placed[owners].all():
            return positions
        edge, starts = 0.0, np.flatnonzero(np.diff(owners)) + 1
        for run, owner in zip(np.split(positions, starts), owners[np.r_[0, starts]], strict=True):
            is_reversed_strip = run[0, 0] > run[-1, 0] and not np.ptp(run[:, 1])
            if is_reversed_strip and not self._is_row_from_the_right[owner]:  # it runs the other way
                run[:, 0] *= -1
            run[:, 0] += edge - run[:, 0].min()
            edge = run[:, 0].max() + 1
        return positions

    def channel_layout(self, indices: NDArray[np.int32]) -> ChannelLayout:
        owners = self.owners(indices)
        return ChannelLayout(self._columns[owners], self._widths[owners])

    def lights_among(self, indices: NDArray[np.int32]) -> NDArray[np.int32]:
        """These pixels, without those of fixtures that have `light: false`."""
        return indices if self._is_light.all() else indices[self._is_light[self.owners(indices)]]

    def has_inverted(self, indices: NDArray[np.int32]) -> bool:
        return bool(self._is_inverted.any() and self._is_inverted[self.owners(indices)].any())

    @cached_property
    def lights(self) -> NDArray[np.int32] | None:
        """The pixels that the grand master dims; None if it dims them all."""
        if self._is_light.all():
            return None
        return self.lights_among(np.arange(len(self._all_positions), dtype=np.int32))

    def owners(self, indices: NDArray[np.int32]) -> NDArray[np.intp]:
        """The number of each pixel's fixture."""
        return np.searchsorted(self._first_pixels, indices, side="right") - 1

    def fixture_of(self, pixel: int) -> Fixture:
        return self._in_order[int(self.owners(np.array([pixel], np.int32))[0])]

    @cached_property
    def _in_order(self) -> list[Fixture]:
        return list(self.fixtures.values())

    def _for_each_fixture(self, read: Callable[[Fixture], object]) -> np.ndarray:
        return np.array([read(fixture) for fixture in self.fixtures.values()])

    @cached_property
    def _all_positions(self) -> NDArray[np.float64]:
        return np.concatenate([fixture.positions for fixture in self.fixtures.values()])

    @cached_property
    def _first_pixels(self) -> NDArray[np.int64]:
        return self._for_each_fixture(lambda fixture: fixture.first_pixel)

    @cached_property
    def _placed(self) -> NDArray[np.bool_]:
        return self._for_each_fixture(lambda fixture: fixture.placed)

    @cached_property
    def _is_light(self) -> NDArray[np.bool_]:
        return self._for_each_fixture(lambda fixture: fixture.is_light)

    @cached_property
    def _is_inverted(self) -> NDArray[np.bool_]:
        return self._for_each_fixture(lambda fixture: fixture.is_inverted)

    @cached_property
    def _is_row_from_the_right(self) -> NDArray[np.bool_]:
        return self._for_each_fixture(_is_row_from_the_right)

    @cached_property
    def _widths(self) -> NDArray[np.int64]:
        return self._for_each_fixture(lambda fixture: len(fixture.order))

    @cached_property
    def _columns(self) -> NDArray[np.int64]:
        return self._for_each_fixture(_columns)


def _is_row_from_the_right(fixture: Fixture) -> bool:
    """Whether it is a grid of one row, in which the pixels or the tiles are wired from right to left."""
    x, y = fixture.positions.T
    return bool(fixture.is_grid and not y.any() and (np.diff(x) < 0).any())


def _columns(fixture: Fixture) -> list[int]:
    """Where each emitter is in the order, or -1. A lone emitter stands for red, green and blue."""
    if len(fixture.emitters) == 1:
        return [fixture.order.find(fixture.emitters) if emitter in "rgb" else -1 for emitter in EMITTERS]
    return [fixture.order.find(emitter) for emitter in EMITTERS]


@dataclass(frozen=True, eq=False)
class Target:
    parts: tuple[str, ...]
    """The names and slices as they were written. Reading this list again gives the same pixels."""
    indices: NDArray[np.int32]
    """The rig's pixel numbers, in the target's order and without repeats."""
    layout: PixelLayout
    grid: NDArray[np.int32] | None = None
    """The same numbers by row and column, if it is a grid or a rectangle of one."""

    @cached_property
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
    def selection(self) -> slice | NDArray[np.int32]:
        """The quickest numpy index for its pixels."""
        return self.indices if self.first < 0 else slice(self.first, self.first + len(self.indices))

    @cached_property
    def lights(self) -> NDArray[np.int32]:
        """The pixels that masters dim."""
        return self.layout.lights_among(self.indices)

    @cached_property
    def is_all_light(self) -> bool:
        return len(self.lights) == len(self.indices)

    @cached_property
    def has_inverted(self) -> bool:
        return self.layout.has_inverted(self.indices)

    @property
    def fixture_numbers(self) -> NDArray[np.intp]:
        """For each pixel, a number for its fixture. They count from 0, in the order in which the fixtures appear."""
        _, firsts, owners = np.unique(
            self.layout.owners(self.indices), return_index=True, return_inverse=True
        )
        return np.argsort(np.argsort(firsts))[owners]

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(
            self.layout.positions(self.indices), partial(self.layout.channel_layout, self.indices)
        )
