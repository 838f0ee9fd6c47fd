"""Reads a rig's fixtures."""

import re
from collections.abc import Mapping
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema

from luxcue.errors import InputError
from luxcue.model.fixture import EMITTERS, Fixture
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Count, Integer, Level, Number
from luxcue.values.words import Flag, as_list, fold, quote


def _parse_order(value: object) -> str:
    order = fold(value) if isinstance(value, str) else ""
    if not order or not set(order) <= set(EMITTERS) or len(set(order)) < len(order):
        raise InputError(
            f"{quote(value)} is not a channel order; use r, g, b, w and a once at most, like grb"
        )
    return order


def _parse_grid(value: object) -> tuple[int, int]:
    text = "x".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    match = re.fullmatch(r"\s*0*([1-9]\d{0,6})\s*[xX×*]\s*0*([1-9]\d{0,6})\s*", text)
    if not match:
        raise InputError(f"{quote(value)} is not a grid; write its width and height like 8x4")
    return int(match[1]), int(match[2])


def _is_pair(row: object) -> bool:
    return (
        row.shape == (2,) if isinstance(row, np.ndarray) else isinstance(row, list | tuple) and len(row) == 2
    )


def _pairs(value: object) -> object:
    """Refuses a list of the wrong form as a whole, where each of its items would get a message."""
    rows = value.tolist() if isinstance(value, np.ndarray) else value
    if isinstance(rows, list | tuple) and not any(map(_is_pair, rows)):
        raise InputError("positions are an [x, y] for each pixel; write them like [[0, 0], [1, 0.5]]")
    return rows


_ORDER = WithJsonSchema({"type": "string", "pattern": f"^[{EMITTERS}{EMITTERS.upper()}]{{1,5}}$"})
_GRID = WithJsonSchema({"type": ["string", "array"], "pattern": r"^\d+ *[xX×*] *\d+$"})
_Coordinate = Annotated[Number, Field(ge=-(10**9), le=10**9)]


class Balance(KeysModel):
    """How much of its light each emitter keeps."""

    r: Level = 1.0
    g: Level = 1.0
    b: Level = 1.0
    w: Level = 1.0
    a: Level = 1.0


class FixtureKeys(KeysModel):
    device: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)]
    channel: Annotated[Integer, Field(ge=0)] = 0
    order: Annotated[str, PlainValidator(_parse_order), _ORDER] = "w"
    count: Count | None = None
    grid: Annotated[tuple[int, int], PlainValidator(_parse_grid), _GRID] | None = None
    serpentine: Flag = False
    positions: (
        Annotated[list[tuple[_Coordinate, _Coordinate]], BeforeValidator(_pairs), Field(min_length=1)] | None
    ) = None
    gamma: Annotated[Number, Field(ge=0.1, le=10)] = 2.2
    balance: Balance | None = None


def build_fixture(
    name: str, keys: FixtureKeys, node: Node, devices: Mapping[str, range], first_pixel: int
) -> Fixture | None:
    """The fixture on the channels of its `devices`, or None once its mistakes are reported."""
    count = _pixel_count(keys, node)
    if count is None:
        return None
    needed, available = count * len(keys.order), sum(map(len, devices.values()))
    if keys.channel + needed > available:
        fitting = (available - keys.channel) // len(keys.order)
        fix = (
            f"use fewer pixels ({fitting} would fit)"
            if fitting > 0
            else "use a lower `channel`, counted from 0"
        )
        node.report(
            f"{quote(name)} needs channels {keys.channel} to {keys.channel + needed - 1}, but those of "
            f"{' and '.join(map(quote, devices))} end at {available - 1}; {fix}, "
            "or list the devices that it runs on to, like `device: [a, b]`"
        )
        return None
    channels = np.concatenate(
        [np.arange(run.start, run.stop, dtype=np.int32) for run in _cut(devices, keys, needed)]
    )
    return Fixture(
        name,
        first_pixel,
        channels.reshape(count, -1),
        keys.order,
        keys.gamma,
        gains=tuple(getattr(keys.balance, emitter, 1.0) for emitter in keys.order),
        positions=_positions(keys, count),
        placed=keys.positions is not None,
    )


def _cut(devices: Mapping[str, range], keys: FixtureKeys, needed: int) -> list[range]:
    """The part of each device that the fixture takes."""
    runs, start = [], keys.channel
    for channels in devices.values():
        runs.append(channels[max(start, 0) : max(start + needed, 0)])
        start -= len(channels)
    return runs


def _pixel_count(keys: FixtureKeys, node: Node) -> int | None:
    mistakes = node.mistakes
    laid_out = keys.grid[0] * keys.grid[1] if keys.grid else len(keys.positions or ())
    if keys.grid and keys.positions:
        node["positions"].report_key("a fixture has a grid or positions, not both; remove one")
    elif laid_out and keys.count not in (None, laid_out):
        node["count"].report(f"the count is {keys.count}, but {laid_out} pixels are laid out; remove `count`")
    if keys.serpentine and not keys.grid:
        node["serpentine"].report_key("only a grid can be serpentine; add one, like `grid: 8x4`")
    return (laid_out or keys.count or 1) if node.mistakes == mistakes else None


def _positions(keys: FixtureKeys, count: int) -> NDArray[np.float64]:
    if keys.positions:
        return np.array(keys.positions, np.float64)
    width = keys.grid[0] if keys.grid else count
    row, column = np.divmod(np.arange(count), width)
    if keys.serpentine:
        column = np.where(row % 2, width - 1 - column, column)
    return np.column_stack([column, row]).astype(np.float64)
