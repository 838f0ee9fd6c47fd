"""Parses a mapping that is usually correct, such as an action's arguments."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from luxcue.values.node import KeysModel, checking
from luxcue.values.slips import handling_slips

M = TypeVar("M", bound=KeysModel)


def parse_keys(model: type[M], keys: dict[str, Any], context: Mapping[str, Any], path: str = "") -> M:
    """Raises InputError with the place of each mistake.

    Keeping track of places doubles the time. So it is done in a second pass, and only after a mistake or a warning.
    """
    slips: list[str] = []
    try:
        with handling_slips(slips.append):
            parsed: M | None = model.model_validate(keys, context=context)
    except ValidationError:
        parsed = None
    if parsed is None or slips:
        with checking(keys, path=path) as node:
            parsed = node.parse(model, context=context)
    assert parsed is not None
    return parsed
