"""Targets: the pixels that fixtures, groups, slices and lists of those pick out."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from luxcue import limits
from luxcue.effects.pixels import Pixels
from luxcue.loader.fixture import EMITTERS, Fixture
from luxcue.values.node import Node
from luxcue.values.words import quote, suggest

_INDEX = r"\s*(-?\d{1,9})?\s*"
_SLICE = re.compile(rf"([^\[]*)\[{_INDEX}(?:(:){_INDEX}(?::{_INDEX})?)?\]")


@dataclass(frozen=True, eq=False)
class Target:
    name: str
    indices: NDArray[np.int32]
    """The rig's pixel numbers, in the target's order and without repeats."""
    layout: "Targets"

    @cached_property
    def first(self) -> int:
        """The first pixel if the rest follow it without a gap; otherwise -1."""
        return int(self.indices[0]) if (np.diff(self.indices) == 1).all() else -1

    @cached_property
    def pixels(self) -> Pixels:
        return Pixels(self.layout.positions(self.indices), partial(self.layout.columns, self.indices))


class Targets:
    """Resolves targets, and gives equal spellings one shared object."""

    def __init__(
        self, fixtures: Mapping[str, Fixture], groups: Mapping[str, Node], broken: Iterable[str]
    ) -> None:
        self._fixtures = fixtures
        self._groups = groups
        self._broken = set(broken)
        self._entered: list[str] = []
        self._known: dict[tuple[str, ...], Target] = {}
        self._pixels_held = 0
        for name, node in groups.items():
            self._named(name, node)

    @property
    def group_names(self) -> list[str]:
        return list(self._groups)

    def read(self, node: Node) -> Target | None:
        """The target that `node` names, or None once its mistakes are reported."""
        members = node.one_or_more()
        if not members:
            node.report("this list is empty; name at least one fixture or group")
        parts = [self._member(member) for member in members]
        found = [part for part in parts if part]
        if not found or len(found) < len(parts):
            return None
        if len(found) == 1:
            return found[0]
        key = tuple(part.name for part in found)
        return self._known.get(key) or self._join(key, found, node)

    def names(self) -> list[str]:
        """Of every fixture and group, those with mistakes included."""
        return [*self._fixtures, *self._groups, *self._broken]

    def any(self) -> Target:
        """Some pixel, to stand in for a target that is not known yet."""
        return Target("", np.zeros(1, np.int32), self)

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
        orders = (fixture.order if len(fixture.order) > 1 else "w" for fixture in self._fixtures.values())
        return np.array([[order.find(emitter) for emitter in EMITTERS] for order in orders], np.int32)

    @cached_property
    def _all_positions(self) -> NDArray[np.float64]:
        return np.concatenate([fixture.positions for fixture in self._fixtures.values()])

    @cached_property
    def _first_pixels(self) -> NDArray[np.int64]:
        return np.array([fixture.first_pixel for fixture in self._fixtures.values()])

    @cached_property
    def _placed(self) -> NDArray[np.bool_]:
        return np.array([fixture.placed for fixture in self._fixtures.values()])

    def _member(self, node: Node) -> Target | None:
        if not isinstance(node.value, str):
            node.report(
                f"{quote(node.value)} is not a target; name a fixture, a group or a slice like bar[0:3]"
            )
            return None
        text = node.value.strip()
        match = _SLICE.fullmatch(text)
        if (text,) in self._known or not match:
            return self._named(text, node)
        whole = self._named(match[1].strip(), node)
        return self._slice(text, whole, match, node) if whole else None

    def _named(self, name: str, node: Node) -> Target | None:
        if (name,) in self._known or name in self._broken:
            return self._known.get((name,))
        if fixture := self._fixtures.get(name):
            indices = np.arange(len(fixture), dtype=np.int32) + fixture.first_pixel
            return self._keep(name, indices, node)
        if name not in self._groups:
            fix = suggest(name, [*self._fixtures, *self._groups])
            node.report(f"no fixture or group is named {quote(name)}; {fix}")
        elif name in self._entered:
            node.report(f"group {quote(name)} contains itself; take it out of {quote(self._entered[-1])}")
        elif len(self._entered) == limits.NESTING:
            node.report(f"groups are nested over {limits.NESTING} deep here; list the fixtures directly")
        else:
            return self._group(name)
        return None

    def _group(self, name: str) -> Target | None:
        self._entered.append(name)
        members = self.read(self._groups[name])
        self._entered.pop()
        if members is None:
            self._broken.add(name)
            return None
        self._known[name,] = Target(name, members.indices, self)
        return self._known[name,]

    def _slice(self, text: str, whole: Target, match: re.Match[str], node: Node) -> Target | None:
        start, stop, step = (int(number) if number else None for number in match.group(2, 4, 5))
        if not match[3]:  # one index is a slice of one
            stop = 0 if start is None else (start + 1 or None)
        if step == 0:
            node.report(f"{quote(text)} has a step of 0; use 1 or more, or -1 to go backward")
        elif (indices := whole.indices[start:stop:step]).size:
            return self._keep(text, np.ascontiguousarray(indices), node)
        else:
            last = len(whole.indices) - 1
            node.report(f"{quote(text)} picks no pixel; those of {quote(whole.name)} are 0 to {last}")
        return None

    def _join(self, key: tuple[str, ...], parts: list[Target], node: Node) -> Target:
        self._hold(sum(len(part.indices) for part in parts), node)
        indices = np.concatenate([part.indices for part in parts])
        _, firsts = np.unique(indices, return_index=True)
        self._known[key] = Target(", ".join(key), indices[np.sort(firsts)], self)
        return self._known[key]

    def _keep(self, name: str, indices: NDArray[np.int32], node: Node) -> Target:
        self._hold(len(indices), node)
        self._known[name,] = Target(name, indices, self)
        return self._known[name,]

    def _hold(self, pixels: int, node: Node) -> None:
        if self._pixels_held + pixels > limits.TARGET_PIXELS:
            node.give_up(
                f"the targets add up to over {limits.TARGET_PIXELS:,} pixels; use fewer different ones"
            )
        self._pixels_held += pixels
