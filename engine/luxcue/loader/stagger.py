"""Reads a clip's `stagger`, and divides the clip's target into parts with their delays."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from luxcue import limits
from luxcue.loader.targets import TargetReader
from luxcue.model.target import Target
from luxcue.values.node import KeysModel, Node
from luxcue.values.time import Musical, Time, parse_time
from luxcue.values.words import keyword

_Direction = Literal["forward", "backward", "down", "up", "outward", "inward", "random"]
_SAME_PLACE = 1e-9


class StaggerKeys(KeysModel):
    each: Time | None = None
    over: Time | None = None
    direction: Annotated[_Direction, keyword(*get_args(_Direction))] = "forward"
    by: Annotated[Literal["pixel", "fixture"], keyword("pixel", "fixture")] = "pixel"

    @property
    def in_beats(self) -> bool:
        return isinstance(self.each or self.over, Musical)


class Division(NamedTuple):
    """A target's units are its pixels, or its fixtures."""

    keys: StaggerKeys
    units: NDArray[np.intp]
    """The unit of each pixel."""
    steps: NDArray[np.intp]
    """The step of each unit. The units of one step start together."""
    delays: NDArray[np.float64]
    """The delay of each step, in rising order."""

    @property
    def part_count(self) -> int:
        """How many `parts` gives."""
        return len(self.steps if self.keys.by == "fixture" else self.delays)

    def parts(self, target: Target, targets: TargetReader, node: Node) -> Iterator[tuple[Target, float]]:
        """A target for each fixture, or for the pixels of each step; and its delay."""
        is_by_fixture = self.keys.by == "fixture"
        owners = self.units if is_by_fixture else self.steps
        order = np.argsort(owners, kind="stable")
        for number, pixels in enumerate(np.split(order, np.flatnonzero(np.diff(owners[order])) + 1)):
            delay = float(self.delays[self.steps[number] if is_by_fixture else number])
            if is_by_fixture:
                yield targets.part_on_fixture(target, pixels, node), delay
            else:
                yield targets.part(target, pixels, node), delay


def read_stagger(node: Node, context: Mapping[str, Any]) -> StaggerKeys | None:
    """None if it is empty, or once its mistakes are reported."""
    if node.value is None:
        if node.is_blank:
            node.warn("'stagger' has no value, so it is ignored; give it one, or remove the key")
        return None
    if not isinstance(node.value, Mapping):
        each = node.attempt(parse_time, node.value, context["tempo"])
        return None if each is None else StaggerKeys(each=each)
    keys = node.parse(StaggerKeys, context=context)
    if keys and (keys.each is None) == (keys.over is None):
        cause = "this stagger has no time" if keys.each is None else "this stagger has both `each` and `over`"
        node.report(
            f"{cause}; give `each` for the delay between parts, or `over` for that from first to last"
        )
        return None
    return keys


def divide(target: Target, keys: StaggerKeys, seed: int, node: Node) -> Division | None:
    """`seed` is for a random order."""
    units = target.fixture_numbers if keys.by == "fixture" else np.arange(len(target.indices))
    places = _places(target, units, keys.direction, seed)
    order = np.argsort(places, kind="stable")
    is_new = np.r_[True, np.diff(places[order]) > _SAME_PLACE * np.abs(places).max()]
    steps = np.empty(len(places), np.intp)
    steps[order] = np.cumsum(is_new) - 1
    delays: NDArray[np.float64]
    distances = places[order][is_new] - places.min()
    if keys.each is not None:
        delays = np.arange(len(distances), dtype=np.float64) * float(keys.each)
    else:
        delays = distances / (distances[-1] or 1) * (keys.over or 0)
    if delays[-1] > limits.SECONDS:
        node.report("the last part would start after 300 years; use a shorter delay")
        return None
    if len(distances) == 1 and len(target.indices) > 1:
        cause = (
            "the target has one fixture"
            if len(places) == 1
            else f"the target has no extent `{keys.direction}`"
        )
        fix = "name more fixtures, or remove `by: fixture`" if len(places) == 1 else "use another `direction`"
        node.warn(f"{cause}, so all of it starts at once; {fix}")
    return Division(keys, units, steps, delays)


def _places(target: Target, units: NDArray[np.intp], direction: str, seed: int) -> NDArray[np.float64]:
    """How far each unit lies in `direction`."""
    count = int(units.max()) + 1
    if direction == "random":
        import random  # few shows need it

        # `random` is the one method whose results Python promises to keep.
        generator = random.Random(seed)
        return np.argsort(np.argsort([generator.random() for _ in range(count)])).astype(float)
    if direction in ("forward", "backward"):
        places = np.arange(count, dtype=float)
    else:
        geometry, sizes = target.geometry, np.bincount(units)
        x, y = (np.bincount(units, each) / sizes for each in (geometry.x, geometry.y))
        places = y if direction in ("down", "up") else geometry.distance_from_center(x, y)
    return -places if direction in ("backward", "up", "inward") else places
