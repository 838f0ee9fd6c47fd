"""The kind of value that an effect's parameter takes, as read from its annotation."""

from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from luxcue.effects.palettes import Colors
from luxcue.effects.seeds import Seed
from luxcue.values.address import Address
from luxcue.values.color import Color
from luxcue.values.duration_range import DurationRange
from luxcue.values.input_files import InputFile
from luxcue.values.numbers import Level, Speed
from luxcue.values.time import Time

NUMBERS = frozenset(["level", "number", "whole number", "seed"])
PACES = frozenset(["time", "speed"])
"""Only a variable can change these. They change at once, and the effect keeps its phase."""
MOVABLE = NUMBERS | PACES | {"colour", "colours", "text"}
MOVING_FORMS = ("keys", "wave", "variable", "audio")
"""A mapping with one of these keys is a value that moves."""

_PLAIN_KINDS: dict[object, str] = {
    Address: "address",
    Color: "colour",
    DurationRange: "range of times",
    bool: "true or false",
    int: "whole number",
    float: "number",
    str: "text",
    Path: "path",
    list: "list",
    tuple: "list",
}
# These are plain types underneath, and are known by the reader that each is annotated with.
_READ_TYPES = {
    "time": Time,
    "level": Level,
    "colours": Colors,
    "speed": Speed,
    "seed": Seed,
    "file": InputFile,
}
_READ_KINDS = {kind: get_args(annotated)[1] for kind, annotated in _READ_TYPES.items()}


def kind_of(annotation: Any) -> str:
    """In the words that `luxcue effects` prints."""
    bare, notes = unwrap_annotation(annotation)
    for kind, reader in _READ_KINDS.items():
        if reader in notes:
            return kind
    if get_origin(bare) is Literal:
        return ", ".join(map(str, get_args(bare)))
    return _PLAIN_KINDS.get(get_origin(bare) or bare, "any value")


def unwrap_annotation(annotation: Any) -> tuple[Any, list[object]]:
    """The type inside any `Annotated` and `| None`, and the metadata of those `Annotated`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        bare, notes = unwrap_annotation(arguments[0])
        return bare, [*notes, *arguments[1:]]
    choices = [argument for argument in arguments if argument is not NoneType]
    if origin in (Union, UnionType) and len(choices) == 1:
        return unwrap_annotation(choices[0])
    return annotation, []
