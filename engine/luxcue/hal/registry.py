"""The types of device and bus that installed packages offer."""

from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from luxcue.errors import InputError
from luxcue.hal.hardware import Bus, Device
from luxcue.installed import EntryPoint, entry_points_in
from luxcue.values.node import Node
from luxcue.values.words import pick, quote

Hardware = TypeVar("Hardware", Device, Bus)


def read_hardware(node: Node, kind: type[Hardware]) -> tuple[str, Hardware] | None:
    """A bus or a device with the name of its type, or None once its mistakes are reported."""
    offered = _offered(kind.entry_points)
    if "type" not in node:
        node.report(f"'type' is missing; write {{type: ...}} with one of: {', '.join(offered)}")
        return None
    name = node["type"].attempt(pick, node["type"].value, offered, f"{kind.__name__.lower()} type")
    model: type[Hardware] | None = node["type"].attempt(_load, offered[name]) if name else None
    part = node.parse(model, skip=["type"]) if model else None
    return (name, part) if name and part else None


def installed_types(kind: type[Hardware]) -> dict[str, type[Hardware]]:
    """Every type of bus or device that is installed and can be loaded."""
    types = {}
    for name, entry in _offered(kind.entry_points).items():
        with suppress(InputError):
            types[name] = _load(entry)
    return types


@cache
def _offered(group: str) -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points_in(group)}


def _load(entry: EntryPoint) -> Any:
    try:
        return entry.load()
    except ImportError as error:
        raise InputError(
            f"type {quote(entry.name)} cannot be loaded ({error}); reinstall its package"
        ) from error
