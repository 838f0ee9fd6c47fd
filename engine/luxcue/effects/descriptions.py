"""An effect's parameters in the words of a show file, as read from their annotations."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

import webcolors
from pydantic.fields import FieldInfo

from luxcue.effects.definition import EffectDefinition, key_of
from luxcue.effects.kinds import kind_of, unwrap_annotation
from luxcue.effects.palettes import Palette
from luxcue.values.color import Color, hex_digits
from luxcue.values.duration_range import DurationRange
from luxcue.values.time import format_time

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
    kind, notes = kind_of(parameter.annotation), unwrap_annotation(parameter.annotation)[1]
    required = parameter.default is parameter.empty
    default = "" if required or parameter.default is None else written(parameter.default, kind)
    texts = [note.description if isinstance(note, FieldInfo) else note for note in notes]
    description = next((text for text in reversed(texts) if isinstance(text, str)), "")
    return Parameter(key_of(parameter), kind, default, required, description)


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
    digits = hex_digits(color)
    try:
        return str(webcolors.hex_to_name(f"#{digits}"))
    except ValueError:
        return digits
