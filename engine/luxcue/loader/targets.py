"""Reads targets: the names of fixtures and groups, slices of those, and lists."""

import re
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Self
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from luxcue import limits
from luxcue.errors import InputError
from luxcue.model.fixture import Fixture
from luxcue.model.rig import Rig
from luxcue.model.target import PixelLayout, Target
from luxcue.values.names import as_defined, unquoted
from luxcue.values.node import Node, checking
from luxcue.values.words import quote, suggest

_INDEX = r"\s*(?:-?\d{1,9}\s*)?"
_RANGE = rf"{_INDEX}(?::{_INDEX}){{0,2}}"
_SLICE = re.compile(rf"([^\[]*)\[({_RANGE}(?:,{_RANGE})?)\]")


class TargetReader:
    """Equal spellings give one shared `Target`. The pixels of all its targets together are limited."""

    def __init__(self, layout: PixelLayout) -> None:
        self.groups: dict[str, Target] = {}
        self._layout = layout
        self._group_nodes: Mapping[str, Node] = {}
        self._broken: set[str] = set()
        """Fixtures and groups whose mistakes have been reported."""
        self._entered: list[str] = []
        """The groups that are being read, outermost first."""
        self._known: MutableMapping[tuple[str, ...], Target] = {}
        self._parts: dict[tuple[str, bytes], Target] = {}
        self._pixel_total = 0

    @classmethod
    def for_actions(cls, rig: Rig) -> Self:
        """A reader for a playing show. It keeps a target, and counts its pixels, only while something uses it."""
        reader = cls(rig.layout)
        reader.groups = dict(rig.groups)
        reader._known = WeakValueDictionary({group.parts: group for group in rig.groups.values()})
        return reader

    def read_groups(self, nodes: Mapping[str, Node], broken_fixtures: Iterable[str]) -> None:
        self._group_nodes, self._broken = nodes, set(broken_fixtures)
        for name, node in nodes.items():
            self._named(name, node)
        self.groups = {name: self.groups[name] for name in nodes if name in self.groups}  # in written order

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

    def known(self, written: object) -> Target | None:
        """The target, if `written` is exactly the name of one that has been read."""
        return self._known.get((written,)) if isinstance(written, str) else None

    def find(self, parts: Sequence[str]) -> Target | None:
        """The target with these `Target.parts`, or None if this rig has no such target."""
        if known := self._known.get(tuple(parts)):
            return known
        with suppress(InputError), checking(parts) as node:
            return self.read(node)
        return None

    def names(self) -> list[str]:
        """The names of every fixture and group, including those with mistakes."""
        return [*self._layout.fixtures, *self._group_nodes, *self._broken]

    def _defined_name(self, name: str) -> str:
        """`name` as the rig writes it."""
        if (name,) in self._known or name in self._layout.fixtures:
            return name
        return as_defined(name, self._defined_names)

    @cached_property
    def _defined_names(self) -> set[str]:
        return {*self.names(), *self.groups}

    def placeholder(self) -> Target:
        """One pixel, for checking a clip whose real target is not known."""
        return Target(("",), np.zeros(1, np.int32), self._layout)

    def part(self, whole: Target, pixels: NDArray[np.intp], node: Node) -> Target:
        """These pixels of `whole`, for a stagger. Its name is for people only."""
        name = whole.name if whole.is_named else f"({whole.name})"
        listed = f"{pixels[0]}" if len(pixels) == 1 else f"{pixels[0]} and {len(pixels) - 1} more"
        return self._part(f"{name}[{listed}]", whole.indices[pixels], node)

    def part_on_fixture(self, whole: Target, pixels: NDArray[np.intp], node: Node) -> Target:
        """The same for all the pixels that `whole` has on one fixture."""
        indices = whole.indices[pixels]
        if not self._layout.fixtures:  # `whole` is the placeholder
            return whole
        fixture = self._layout.fixture_of(int(indices[0]))
        is_whole = np.array_equal(indices, np.arange(len(fixture)) + fixture.first_pixel)
        own = self._named(fixture.name, node) if is_whole else None
        return own or self._part(f"{fixture.name} in {whole.name}", indices, node)

    def _part(self, name: str, indices: NDArray[np.int32], node: Node) -> Target:
        if (key := (name, indices.tobytes())) not in self._parts:
            self._count(len(indices), node)
            self._parts[key] = Target((name,), indices, self._layout)
        return self._parts[key]

    def _member(self, node: Node) -> Target | None:
        if not isinstance(node.value, str):
            node.report(
                f"{quote(node.value)} is not a target; name a fixture, a group or a slice like bar[0:3]"
            )
            return None
        text = node.value.strip()
        match = _SLICE.fullmatch(unquoted(text))
        if not match:
            return self._named(self._defined_name(text), node)
        name = self._defined_name(match[1].strip())
        text = match[0].replace(match[1].strip(), name, 1)
        ranges = match[2].split(",")
        if len(ranges) == 2:  # however it is spaced, it has one master
            text = f"{name}[{', '.join(''.join(each.split()) for each in ranges)}]"
        if known := self._known.get((text,)):
            return known
        whole = self._named(name, node)
        if whole is None or (picked := node.attempt(_pick, text, whole, ranges)) is None:
            return None
        return self._keep((text,), picked.flatten(), node, picked if picked.ndim == 2 else None)

    def _named(self, name: str, node: Node) -> Target | None:
        if (known := self._known.get((name,))) or name in self._broken:
            return known
        if fixture := self._layout.fixtures.get(name):
            indices = np.arange(len(fixture), dtype=np.int32) + fixture.first_pixel
            return self._keep((name,), indices, node, _by_cell(fixture, indices) if fixture.is_grid else None)
        if "[" in name:
            node.report(
                f"{quote(name)} is not a slice; write one like bar[0:3], or like wall[0:8, 4:] for a grid"
            )
        elif name not in self._group_nodes:
            fix = suggest(name, [*self._layout.fixtures, *(self._group_nodes or self.groups)])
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
        members = self.read(self._group_nodes[name])
        self._entered.pop()
        if members is None:
            self._broken.add(name)
            return None
        group = self.groups[name] = self._known[name,] = replace(members, parts=(name,))
        return group

    def _join(self, key: tuple[str, ...], parts: list[Target], node: Node) -> Target:
        self._count(sum(len(part.indices) for part in parts), node)
        indices = np.concatenate([part.indices for part in parts])
        _, firsts = np.unique(indices, return_index=True)
        target = self._known[key] = Target(key, indices[np.sort(firsts)], self._layout)
        return target

    def _keep(
        self, key: tuple[str, ...], indices: NDArray[np.int32], node: Node, grid: NDArray[np.int32] | None
    ) -> Target:
        self._count(len(indices), node)
        target = self._known[key] = Target(key, indices, self._layout, grid)
        return target

    def _count(self, pixels: int, node: Node) -> None:
        fix = "use fewer different ones"
        if self._pixel_total + pixels > limits.TARGET_PIXELS and isinstance(self._known, WeakValueDictionary):
            in_use = (target for target in self._known.values() if target.name not in self.groups)
            self._pixel_total = sum(len(target.indices) for target in in_use)
            fix = "set some masters back to 100%, or lift some pixels"
        if self._pixel_total + pixels > limits.TARGET_PIXELS:
            node.give_up(f"the targets add up to over {limits.TARGET_PIXELS:,} pixels; {fix}")
        self._pixel_total += pixels


def _by_cell(fixture: Fixture, indices: NDArray[np.int32]) -> NDArray[np.int32]:
    column, row = fixture.positions.astype(np.intp).T
    grid = np.empty((row.max() + 1, column.max() + 1), np.int32)
    grid[row, column] = indices
    return grid


def _pick(text: str, whole: Target, ranges: list[str]) -> NDArray[np.int32]:
    """The pixels that one range picks; or, by row and column, those that a range of columns and one of rows pick."""

    def along(written: str, count: int, thing: str) -> slice:
        if len(ranges) == 2 and not written.strip():
            raise InputError(f"{quote(text)} names no {thing}; write : for all of them")
        start, *others = (int(number) if number.strip() else None for number in written.split(":"))
        if not others:  # one index is a slice of one
            others = [0 if start is None else (start + 1 or None)]
        if (picked := slice(start, *others)).step == 0:
            raise InputError(f"{quote(text)} has a step of 0; use 1 or more, or -1 to go backward")
        if not range(count)[picked]:
            raise InputError(
                f"{quote(text)} picks no {thing}; those of {quote(whole.name)} are 0 to {count - 1}"
            )
        return picked

    if len(ranges) == 1:
        return whole.indices[along(ranges[0], len(whole.indices), "pixel")]
    if whole.grid is None:
        raise InputError(
            f"{quote(whole.name)} is not a grid, so it has no columns and rows; use one range, like {whole.name}[0:3]"
        )
    height, width = whole.grid.shape
    columns, rows = along(ranges[0], width, "column"), along(ranges[1], height, "row")
    return whole.grid[rows, columns]
