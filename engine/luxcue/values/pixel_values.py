"""Values for a target's pixels, as a user's effect returns them and as `set_pixels` takes them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from luxcue.errors import InputError


def numbers_in(values: object) -> NDArray[Any]:
    """`values` as an array of any shape. The error's message is a noun phrase that says what they are instead."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        raise InputError("rows of unequal length") from None
    if array.dtype.kind not in "biuf":
        raise InputError("nothing" if values is None else "values that are not real numbers")
    return array


def rows_of(values: object, count: int) -> NDArray[np.float32]:
    """A new (count, 3) array, which is not clamped. Errors are as for `numbers_in`."""
    array = numbers_in(values)
    if array.shape not in ((count, 3), (3,)):
        if array.shape not in ((count,), (count, 1)):
            raise InputError(f"shape {array.shape}")
        array = array.reshape(count, 1)
    rows = np.empty((count, 3), np.float32)
    rows[:] = array
    return rows


def allowed_shapes(count: int) -> str:
    greys = "(3, 1)" if count == 3 else f"({count},)"
    return f"numbers in shape ({count}, 3), or (3,) for one colour, or {greys} for one value a pixel"
