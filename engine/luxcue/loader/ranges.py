"""Reads a `range`, and the `space` that goes with it."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from luxcue import limits
from luxcue.effects.palettes import PALETTES
from luxcue.errors import InputError
from luxcue.model.value_range import ValueRange
from luxcue.values.color import Color
from luxcue.values.node import Node
from luxcue.values.time import Musical
from luxcue.values.words import fold, keyword, nearest, quote, suggest

ValueReader = Callable[[object], Any]
"""Parses one value, or raises InputError."""
Space = Annotated[Literal["rgb", "oklab", "hsv"], keyword("rgb", "oklab", "hsv")]

ONLY_FOR_COLORS = "only colours are mixed in a `space`; remove it"


def read_range(node: Node, read: ValueReader) -> tuple[Any, ...] | None:
    """The stops of the range at `node`, or None once its mistakes are reported."""
    mistakes = node.mistakes
    if isinstance(node.value, str) and (palette := PALETTES.get(fold(node.value))):
        return node.attempt(_read_palette, palette, read)
    if isinstance(node.value, str) and nearest(node.value, PALETTES):
        node.report(f"no palette is named {quote(node.value)}; {suggest(node.value, PALETTES)}")
    elif not isinstance(node.value, list | tuple) or len(node.value) < 2 or isinstance(node.value, Color):
        node.report(
            "a range has two or more stops; write it like [10%, 80%], [2s, 100ms] or [red, gold, blue]"
        )
    elif len(node.value) > limits.RANGE_STOPS:
        node.report(f"this range has {len(node.value):,} stops; use at most {limits.RANGE_STOPS}")
    else:
        stops = tuple(stop.attempt(read, stop.value) for stop in node.items())
        if node.mistakes == mistakes and _check_stops(node, stops):
            return stops
    return None


def in_space(stops: tuple[Any, ...], space: str | None, node: Node) -> ValueRange | None:
    """`node` is where the space is written."""
    if space and not isinstance(stops[0], Color):
        node.report_key(ONLY_FOR_COLORS)
        return None
    return ValueRange(stops, space or "rgb")


def can_interpolate(value: object) -> bool:
    return isinstance(value, Color | float | int) and not isinstance(value, bool)


def _read_palette(palette: tuple[Color, ...], read: ValueReader) -> tuple[Color, ...]:
    try:
        if all(isinstance(read(color), Color) for color in palette):
            return tuple(palette)
    except InputError:
        pass
    raise InputError(
        "a palette is a range of colours, and this is not a colour; list values, like [10%, 80%]"
    )


def _check_stops(node: Node, stops: tuple[Any, ...]) -> bool:
    if not all(map(can_interpolate, stops)) or len({isinstance(stop, Color) for stop in stops}) > 1:
        node.report("nothing lies between these; use numbers, times or colours")
    elif len({isinstance(stop, Musical) for stop in stops if stop}) > 1:
        node.report("this range mixes beats with clock time; use one or the other")
    else:
        return True
    return False
