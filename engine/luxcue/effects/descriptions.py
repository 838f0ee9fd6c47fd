"""An effect's parameters in the words of a show file, as read from their annotations."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import webcolors
from pydantic.fields import FieldInfo

from luxcue.effects.definition import EffectDefinition, key_of, unwrap_annotation
from luxcue.effects.palettes import Colors, Palette
from luxcue.effects.seeds import Seed
from luxcue.values.address import Address
from luxcue.values.color import Color
from luxcue.values.duration_range import DurationRange
from luxcue.values.input_files import InputFile
from luxcue.values.numbers import Level, Speed
from luxcue.values.time import Time, format_time

_PLAIN_KINDS: dict[object, str] = {
    Address: "address",
    Color: "colour",
    DurationRange: "range of times",
    bool: "true or false",
    int: "whole number",
    float: "number",
    str: "text",
    Path: "file",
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
_NUMBER_FORMATS: dict[str, Callable[[float], str]] = {
    "time": lambda seconds: format_time(seconds).replace(" ", ""),
    "level": lambda level: f"{100 * level:g}%",
}


@dataclass(frozen=True)
class Parameter:
    key: str
    kind: str
    default: str
    """Empty if there is none to show."""
    required: bool
    description: str


def parameters_of(effect: EffectDefinition) -> list[Parameter]:
    return [_describe(parameter) for parameter in effect.parameters]


def _describe(parameter: inspect.Parameter) -> Parameter:
    bare, notes = unwrap_annotation(parameter.annotation)
    kind = _kind(bare, notes)
    required = parameter.default is parameter.empty
    default = "" if required or parameter.default is None else written(parameter.default, kind)
    texts = [note.description if isinstance(note, FieldInfo) else note for note in notes]
    description = next((text for text in reversed(texts) if isinstance(text, str)), "")
    return Parameter(key_of(parameter), kind, default, required, description)


def _kind(bare: Any, notes: list[object]) -> str:
    for kind, reader in _READ_KINDS.items():
        if reader in notes:
            return kind
    if get_origin(bare) is Literal:
        return ", ".join(map(str, get_args(bare)))
    return _PLAIN_KINDS.get(get_origin(bare) or bare, "any value")


def written(value: object, kind: str) -> str:
    """`value` as a show file would have it."""
    if isinstance(value, Color):
        return _color_name(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return _NUMBER_FORMATS[kind](value) if kind in _NUMBER_FORMATS else str(value).removesuffix(".0")
    if isinstance(value, list | tuple) and not isinstance(value, Palette | DurationRange):
        return f"[{', '.join(written(item, '') for item in value)}]"
    return str(value)


def _color_name(color: Color) -> str:
    digits = bytes(round(255 * part) for part in color).hex()
    try:
        return str(webcolors.hex_to_name(f"#{digits}"))
    except ValueError:
        return digits
