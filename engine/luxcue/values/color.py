"""Colours: CSS names, hex, lists, `rgb(...)`, `hsv(...)`, `hsl(...)` and colour temperatures."""

import colorsys
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import webcolors
from pydantic_core import CoreSchema, core_schema

from luxcue.errors import InputError
from luxcue.values.numbers import number_text, parse_level, parse_number
from luxcue.values.slips import note_slip
from luxcue.values.words import fold, nearest, quote, refuse_a_variable

_HEX = re.compile(r"(?:#|0x)?([0-9a-f]{6})|#([0-9a-f]{3})")
_FUNCTION = re.compile(r"(rgb|hsv|hsb|hsl)\s*\((.*)\)")
_PART = r"\d+(?:\.\d+)?(?: ?%)?"
_SEPARATOR = r"\s*[,;]\s*|\s+"
_PARTS = re.compile(rf"[(\[]?\s*({_PART}(?:(?:{_SEPARATOR}){_PART}){{2}})\s*[)\]]?")
_KELVIN = re.compile(r"(\d+|\d\d?[.,]\d{3})\s*°?\s*(?:k|kelvin)")
_WRITTEN = "|".join(
    [
        _HEX.pattern.replace("a-f", "a-fA-F"),
        _FUNCTION.pattern,
        _PARTS.pattern,
        _KELVIN.pattern.replace("k", "[kK]"),
    ]
)
_KELVIN_RANGE = range(1000, 15001)
_EXTRA_NAMES = {"on": "ffffff", "off": "000000", "amber": "ffbf00", "rebeccapurple": "663399"}
_WHITES = {"warm white": 2700, "neutral white": 4000, "cool white": 6500, "cold white": 6500}
_FORMS = 'use a CSS name, "#ff8000", [255, 128, 0], hsv(30, 100%, 100%) or 2700K'


class Color(NamedTuple):
    """Red, green and blue values from 0 to 1, before gamma."""

    r: float
    """Red."""
    g: float
    """Green."""
    b: float
    """Blue."""

    @staticmethod
    def parse(value: str | Sequence[float | str]) -> "Color":
        """The colour that a show file would read, such as `"teal"`, `"#ff8000"`, `"2700K"` or `(255, 128, 0)`."""
        return parse_color(value)

    @classmethod
    def __get_pydantic_core_schema__(cls, _source: Any, _handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(parse_color)

    @classmethod
    def __get_pydantic_json_schema__(cls, _schema: Any, _handler: Any) -> dict[str, Any]:
        byte = {"type": ["integer", "string"], "minimum": 0, "maximum": 255, "pattern": r"^[\d.]+ ?%$"}
        forms = [
            {"enum": sorted({*_names()})},
            {"type": "string", "pattern": f"^(?:{_WRITTEN})$"},
            {"type": "array", "items": byte, "minItems": 3, "maxItems": 3},
            {"type": ["number", "boolean"]},  # an editor's YAML parser reads 001100 and off as these types
        ]
        return {"title": "color", "anyOf": forms}


BLACK = Color(0.0, 0.0, 0.0)
WHITE = Color(1.0, 1.0, 1.0)


class _Reading(NamedTuple):
    """The warnings are kept beside the colour, so that a cached reading gives them each time."""

    color: Color
    slips: tuple[str, ...] = ()


def parse_color(value: object) -> Color:
    if isinstance(value, Color):
        return Color(*map(parse_level, value))
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        color, slips = _from_rgb(list(value))
    elif isinstance(value, str):
        color, slips = _from_text(value)
    else:
        return _from_name(value)
    for slip in slips:
        note_slip(slip)
    return color


@lru_cache(maxsize=1024)
def _from_text(value: str) -> _Reading:
    text = number_text(value).lower()
    if match := _HEX.fullmatch(text):
        return _Reading(_from_hex(match[1] or "".join(digit * 2 for digit in match[2])))
    if match := _FUNCTION.fullmatch(text):
        parts = _split(match[2])
        return _from_rgb(parts) if match[1] == "rgb" else _from_hue(match[1], parts)
    if match := _PARTS.fullmatch(text):
        return _from_rgb(_split(match[1]))
    if (kelvin := kelvin_in(text)) is not None:
        return _Reading(from_kelvin(kelvin))
    return _Reading(_from_name(value))


def kelvin_in(text: str) -> int | None:
    """The temperature of `2700K` or `warm white`. None for any other text."""
    if match := _KELVIN.fullmatch(number_text(text).lower()):
        return int(re.sub("[.,]", "", match[1]))
    return next((kelvin for name, kelvin in _WHITES.items() if fold(name) == fold(text)), None)


def _split(parts: str) -> list[str]:
    return re.split(_SEPARATOR, parts.replace(" %", "%").strip())


def _names() -> list[str]:
    return [*webcolors.names(), *_EXTRA_NAMES, *_WHITES]


def hex_digits(color: Color) -> str:
    return bytes(round(255 * part) for part in color).hex()


def _from_name(value: object) -> Color:
    name = fold(number_text(value))
    try:
        return _from_hex(_EXTRA_NAMES.get(name) or webcolors.name_to_hex(name)[1:])
    except ValueError:
        close = nearest(name, _names())
    refuse_a_variable(value)
    fix = f"did you mean '{close}'?" if close else _FORMS
    raise InputError(f"{quote(value)} is not a colour; {fix}")


def _from_hex(digits: str) -> Color:
    red, green, blue = bytes.fromhex(digits)
    return Color(red / 255, green / 255, blue / 255)


def _from_rgb(parts: list[Any]) -> _Reading:
    if any(isinstance(part, str) and part.isalpha() for part in parts):
        raise InputError("one colour goes here, not several; write it like orange or [255, 128, 0]")
    if len(parts) != 3:
        raise InputError(f"a colour has three parts, not {len(parts)}; write it like [255, 128, 0]")
    plain = [part for part in parts if not (isinstance(part, str) and "%" in part)]
    if len(plain) < len(parts):
        if any(parse_number(part) for part in plain):
            raise InputError("only some of this colour's parts have a %; write it like rgb(100%, 50%, 0%)")
        return _Reading(Color(*map(parse_level, parts)))
    numbers = [parse_number(part) for part in parts]
    if 0 < max(numbers) <= 1 and any("." in str(part) for part in parts):
        raise InputError(
            "a colour's parts run to 255, not to 1; write it like [255, 128, 0], "
            "or in Python like luxcue.Color(1, 0.5, 0)"
        )
    if not all(number.is_integer() and 0 <= number <= 255 for number in numbers):
        raise InputError("a colour's parts are whole numbers from 0 to 255; write it like [255, 128, 0]")
    color = Color(*(number / 255 for number in numbers))
    if max(numbers) != 1:
        return _Reading(color)
    dim = list(map(int, numbers))
    slip = (
        f"a colour's parts run to 255, so {dim} is almost dark; "
        f'write {[part * 255 for part in dim]} for full light, or "#{bytes(dim).hex()}" to keep this'
    )
    return _Reading(color, (slip,))


def _from_hue(space: str, parts: list[str]) -> _Reading:
    """`space` is hsl, hsv, or hsb, which is another name for hsv."""
    if len(parts) != 3:
        raise InputError(f"{space} has three parts, not {len(parts)}; write it like {space}(30, 100%, 50%)")
    number = parts[0].removesuffix("deg").removesuffix("°")
    degrees, saturation, last = parse_number(number), parse_level(parts[1]), parse_level(parts[2])
    hue = degrees / 360 % 1
    if space == "hsl":
        color = Color(*colorsys.hls_to_rgb(hue, last, saturation))
    else:
        color = Color(*colorsys.hsv_to_rgb(hue, saturation, last))
    if not 0 < degrees < 1 or number != parts[0]:
        return _Reading(color)
    slip = (
        f"a hue runs to 360, so {degrees:g} is red; write {degrees * 360:g}, or {degrees:g}deg to keep this"
    )
    return _Reading(color, (slip,))


def from_kelvin(kelvin: int) -> Color:
    """A black body's colour at full value: Krystek's 1985 fit of the Planckian locus, taken to sRGB."""
    if kelvin not in _KELVIN_RANGE:
        raise InputError(f"{kelvin}K is out of range; use {_KELVIN_RANGE[0]}K to {_KELVIN_RANGE[-1]}K")
    t = kelvin
    u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t**2) / (
        1 + 8.42420235e-4 * t + 7.08145163e-7 * t**2
    )
    v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t**2) / (
        1 - 2.89741816e-5 * t + 1.61456053e-7 * t**2
    )
    x, z = 1.5 * u / v, (4 - u - 10 * v) / (2 * v)  # CIE XYZ with Y = 1
    linear = (
        3.2406 * x - 1.5372 - 0.4986 * z,
        -0.9689 * x + 1.8758 + 0.0415 * z,
        0.0557 * x - 0.2040 + 1.0570 * z,
    )
    return Color(*(_srgb_value(max(part, 0) / max(linear)) for part in linear))


def _srgb_value(linear: float) -> float:
    if linear >= 1:
        return 1.0
    return 12.92 * linear if linear <= 0.0031308 else 1.055 * math.pow(linear, 1 / 2.4) - 0.055
