"""The type of a random effect's `seed`."""

from typing import Annotated

from pydantic import Field, PlainValidator

from luxcue.errors import InputError
from luxcue.values.numbers import INTEGER, parse_integer, written_as
from luxcue.values.words import fold, quote

LAST_SEED = 2**32 - 1


class _AutoSeed(int):
    def __repr__(self) -> str:
        return "auto"


AUTO: int = _AutoSeed(0)
"""Each playing of the clip sets a seed of its own. Until then, a kernel takes this as 0."""


def _parse_seed(value: object) -> int:
    if isinstance(value, _AutoSeed) or (isinstance(value, str) and fold(value) == "auto"):
        return AUTO
    try:
        if 0 <= (seed := parse_integer(value)) <= LAST_SEED:
            return seed
    except InputError:
        pass
    raise InputError(f"{quote(value)} is not a seed; use auto, or a whole number from 0 to {LAST_SEED}")


Seed = Annotated[
    int,
    PlainValidator(_parse_seed),
    written_as(f"{INTEGER}|auto", "7 or auto", "integer", minimum=0, maximum=LAST_SEED),
    Field(description="a number for a fixed pattern; auto differs from clip to clip and from pass to pass"),
]
