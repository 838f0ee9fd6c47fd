"""What a trigger listens for."""

import re
from collections.abc import Callable
from typing import NamedTuple

from luxcue.errors import InputError
from luxcue.values.node import Node
from luxcue.values.notes import parse_note
from luxcue.values.numbers import parse_integer
from luxcue.values.words import fold, parse_flag, quote

SOURCES = ("note", "cc", "program", "bend", "pressure", "marker")
CHANNELS = range(16)

_DASHED_RANGE = re.compile(r"\s*(\w[#b]?\d*)\s*[-–]\s*(\w[#b]?\d+|\d)\s*")


class TriggerSource(NamedTuple):
    kind: str
    channels: range = CHANNELS
    """Counted from 0, as on the wire."""
    numbers: range = range(1)
    """Notes, controllers or programs. Other kinds have only number 0."""
    text: str = ""


def marker_text(text: str) -> str:
    """The form in which markers are compared."""
    return " ".join(text.casefold().split())


def read_source(node: Node, kind: str) -> TriggerSource | None:
    """The source of the trigger at `node`, or None once its mistakes are reported."""
    mistakes, own = node.mistakes, node[kind]
    channels = node["channel"].attempt(_parse_channels, node["channel"].value) if "channel" in node else None
    source = TriggerSource(kind, channels or CHANNELS)
    if kind == "marker":
        source = source._replace(text=marker_text(own.value) if isinstance(own.value, str) else "")
        if not source.text:
            own.report(f"{quote(own.value)} is not a marker's text; write it as the MIDI file has it")
        if "channel" in node:
            node["channel"].report_key("a marker has no channel; remove this")
    elif kind in ("bend", "pressure"):
        if own.attempt(parse_flag, own.value) is False:
            own.report(f"this trigger would hear nothing; write `{kind}: true`, or remove it")
    elif numbers := own.attempt(_parse_range, own.value, parse_note if kind == "note" else _parse_data):
        source = source._replace(numbers=numbers)
    return source if node.mistakes == mistakes else None


def _parse_channels(value: object) -> range:
    if isinstance(value, str) and fold(value) == "any":
        return CHANNELS
    try:
        channel = parse_integer(value) - 1
    except InputError:
        channel = -1
    if channel not in CHANNELS:
        raise InputError(f"{quote(value)} is not a MIDI channel; use 1 to 16, or any")
    return range(channel, channel + 1)


def _parse_data(value: object) -> int:
    if not 0 <= (number := parse_integer(value)) <= 127:
        raise InputError(f"{quote(value)} is outside MIDI's numbers; use 0 to 127")
    return number


def _parse_range(value: object, parse: Callable[[object], int]) -> range:
    """One number, or `low..high` with both ends included."""
    if isinstance(value, list | tuple):
        raise InputError("a list does not fit here; write one number, or a range like 36..51")
    if not isinstance(value, str) or ".." not in value:
        dashed = _DASHED_RANGE.fullmatch(value) if isinstance(value, str) else None
        if dashed and dashed[1][-1].isdigit():
            raise InputError(f"a range is written with two dots; write {dashed[1]}..{dashed[2]}")
        number = parse(value)
        return range(number, number + 1)
    first, _, last = (part.strip() for part in value.partition(".."))
    low, high = parse(first), parse(last)
    if low > high:
        raise InputError(f"{quote(value)} runs backwards; write {last}..{first}")
    return range(low, high + 1)
