"""Reads the `values` of the `set_pixels` action."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from luxcue.errors import InputError
from luxcue.values.color import parse_color
from luxcue.values.numbers import parse_fraction
from luxcue.values.pixel_values import allowed_shapes, rows_of


def _read_values(value: object, info: ValidationInfo) -> NDArray[np.float32] | None:
    if value is None or "target" not in info.data:
        return None
    count = len(info.data["target"].indices)
    numbers = _with_numbers(value, depth=2) if isinstance(value, list) else value
    if isinstance(value, str):
        numbers = parse_color(value)
    try:
        with np.errstate(over="ignore"):
            rows = rows_of(numbers, count)
    except InputError as cause:
        raise InputError(f"cannot show {cause}; give {allowed_shapes(count)}") from None
    if np.isnan(rows).any():
        raise InputError("a value is NaN; give numbers from 0 to 1")
    return rows.clip(0, 1, out=rows)


def _with_numbers(value: object, depth: int) -> object:
    """In a show file, the numbers are still text."""
    if depth and isinstance(value, list):
        return [_with_numbers(item, depth - 1) for item in value]
    return parse_fraction(value) if isinstance(value, str) else value


_VALUE = {"type": ["number", "string"], "pattern": r"^[\d.]+ ?%$"}
_SCHEMA = {
    "type": ["array", "string", "null"],
    "items": {"anyOf": [_VALUE, {"type": "array", "items": _VALUE}]},
}

PixelValues = Annotated[Any, PlainValidator(_read_values), WithJsonSchema(_SCHEMA)]
"""A row of red, green and blue from 0 to 1 for each pixel of the earlier argument `target`, or None."""
