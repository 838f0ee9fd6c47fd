"""Converts values to and from the types that JSON has."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from luxcue.values.color import Color
from luxcue.values.time import Musical


def to_plain(value: object, tempo: float) -> Any:
    """JSON alone would turn a time in beats into seconds, and a colour into a list that reads as 0 to 255."""
    if isinstance(value, Musical):
        return f"{value * tempo / 60!r} beats"
    if isinstance(value, Color):
        return {part: float(level) for part, level in value._asdict().items()}
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [to_plain(item, tempo) for item in value]
    if isinstance(value, dict):
        return {key: to_plain(item, tempo) for key, item in value.items()}
    return value


def from_plain(value: object) -> object:
    """The reverse of `to_plain`, for colours. The parsers read the other forms as they are."""
    if isinstance(value, list):
        return [from_plain(item) for item in value]
    if isinstance(value, dict):
        return color_or_mapping({key: from_plain(item) for key, item in value.items()})
    return value


def color_or_mapping(fields: dict[str, Any]) -> object:
    return Color(**fields) if fields.keys() == set(Color._fields) else fields
