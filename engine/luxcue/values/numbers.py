"""Numbers, levels, and quantities with units."""

import math
import numbers
import re
import sys
from collections.abc import Collection, Mapping
from typing import Annotated

from pydantic import Field, PlainValidator, WithJsonSchema

from luxcue import limits
from luxcue.errors import InputError
from luxcue.values.names import unquoted
from luxcue.values.slips import note_slip
from luxcue.values.words import fold, quote, refuse_a_variable

NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
INTEGER = r"[-+]?\d+|0[xX][0-9a-fA-F]+"
DATASHEET_INTEGER = rf"{INTEGER}|[0-9a-fA-F]+[hH]|0[bB][01]+|[01]+[bB]"

_LONGEST_TEXT = 100
_SIGNED = re.compile(rf"[-+]?{NUMBER}")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_DOTTED_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_WITH_UNIT = re.compile(rf"([-+]?{NUMBER})\s*(.*)")
_LETTER_FOR_POINT = re.compile(r"(\d+|(?=r))([rkm])(\d+)(\D*)", re.IGNORECASE)  # 1k2 is 1.2k
_LEAST_LIKELY_PERCENTAGE = 5  # a smaller level above 1 was more likely meant as "a little more than full"


def written_as(pattern: str, example: str, number: str = "number", **keywords: object) -> WithJsonSchema:
    """Tells editors that a value is a number, or text that matches `pattern`."""
    text = {"pattern": f"^(?:{pattern})$", "patternErrorMessage": f"Write it like {example}."}
    return WithJsonSchema({"type": [number, "string"], **text, **keywords})


def number_text(value: object) -> str:
    """`value` trimmed, if it is text short enough to be a number; otherwise an empty string."""
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
        return ""
    return value.strip() if value.isascii() else unquoted(value).strip().replace("−", "-")


def parse_number(value: object) -> float:
    """A finite number. A comma is a decimal point; one that could also be a thousands separator is an error."""
    if type(value) is float and math.isfinite(value):
        return value
    text = number_text(value)
    if _THOUSANDS.fullmatch(text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise InputError(f"{quote(text)} could mean {whole} or {decimal}; write one of those")
    if _SIGNED.fullmatch(text):
        number = float(text.replace(",", "."))
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and abs(value) > sys.float_info.max else float(value)
    else:
        refuse_a_variable(value)
        raise InputError(f"{quote(value)} is not a number; write one such as 2 or 0.5")
    if not math.isfinite(number):
        raise InputError(f"{quote(value)} is not a finite number; write one such as 2 or 0.5")
    return number


def note_thousands(value: object, unit: str = "") -> None:
    """Warns of a number like `1.000`, which is a thousand in many countries. Call it where a thousand is plausible."""
    if _DOTTED_THOUSANDS.fullmatch(text := number_text(value)):
        small, large = f"{float(text):g}{unit}", text.replace(".", "") + unit
        note_slip(f"{quote(text + unit)} is read as {small}, not as {large}; write one of those")


def parse_integer(value: object) -> int:
    """A whole number, in decimal (`010` is ten) or with `0x` in hexadecimal."""
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,16}", text := number_text(value)):
        return int(text, 16)
    number = parse_number(value)
    if not number.is_integer():
        fix = f"use {math.floor(number)} or {math.ceil(number)}"
        if _DOTTED_THOUSANDS.fullmatch(text):
            fix = f"write {text.replace('.', '')}, with no separator"
        raise InputError(f"{quote(value)} is not a whole number; {fix}")
    if "." in text:
        note_thousands(text)
    return int(number)


def parse_datasheet_integer(value: object) -> int:
    """Also takes `60h`, `1100000b` and `0b1100000`. Use it only where `1h` cannot be meant as an hour."""
    text = number_text(value).lower()
    if re.fullmatch(r"[0-9a-f]{1,16}h", text):
        return int(text[:-1], 16)
    if re.fullmatch(r"0b[01]+|[01]+b", text):
        return int(text.removesuffix("b"), 2)
    return parse_integer(value)


def parse_fraction(value: object) -> float:
    """A number, or a percentage as a number."""
    text = number_text(value)
    return parse_number(text[:-1]) / 100 if text.endswith("%") else parse_number(value)


def parse_level(value: object) -> float:
    level = parse_fraction(value)
    if 0 <= level <= 1:
        return level
    fix = "use 0% to 100%, or 0 to 1"
    if not 1 < level <= 100 or "%" in str(value):
        raise InputError(f"{quote(value)} is out of range; {fix}")
    if level >= _LEAST_LIKELY_PERCENTAGE:
        fix = f"write {level:g}% or {level / 100:g}"
    raise InputError(f"{quote(value)} is above 1, the highest level; {fix}")


def _split_unit(value: object) -> tuple[object, str]:
    """The number, and the unit as written. If `value` does not start with a number, it is returned with no unit."""
    text = number_text(value)
    if coded := _LETTER_FOR_POINT.fullmatch(text):
        return float(f"{coded[1]}.{coded[3]}"), coded[2] + coded[4]
    match = _WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match else (value, "")


def _parse_quantity(example: str, units: Mapping[str, float], value: object) -> float:
    number, unit = _split_unit(value)
    scale = units.get(fold(unit))
    if scale is None or (isinstance(number, str) and not _SIGNED.fullmatch(number)):
        raise InputError(f"{quote(value)} lacks a unit that fits here; write it like {example}")
    amount = parse_number(number) * scale
    if not 0 < amount < math.inf:
        raise InputError(f"{quote(value)} must be above zero; write it like {example}")
    if scale == 1:  # with a larger unit, as in 32.768kHz, three decimals are usual
        note_thousands(number, unit)
    return amount


def quantity(example: str, units: Mapping[str, float]) -> PlainValidator:
    """Reads a positive number with one of `units`. The unit `""` allows a bare number."""
    return PlainValidator(lambda value: _parse_quantity(example, units, value))


def _parse_current(value: object) -> float:
    milliamps = _parse_quantity("20mA", {"": 1, **_MILLIAMPS}, value)
    if milliamps < 1 and not _split_unit(value)[1]:
        note_slip(
            f"{quote(value)} has no unit, so it is read as {milliamps:g} mA; "
            f"write {milliamps:g}A if you mean amps, or else {milliamps:g}mA"
        )
    return milliamps


def _parse_rate(units: Collection[str], value: object) -> float:
    """A number that may be followed by one of `units`."""
    number, unit = _split_unit(value)
    return parse_number(number if fold(unit) in units else value)


def _parse_fps(value: object) -> float:
    fps = _parse_rate(("fps", "hz"), value)
    if fps * 1000 <= limits.FPS:
        note_thousands(*_split_unit(value))
    return fps


_WITH_A_UNIT = written_as(
    rf"(?:{NUMBER}|\d*[rRkK]\d+) *[A-Za-zΩω]*", "20mA or 1.5k", title="quantity", exclusiveMinimum=0
)
_MILLIAMPS = {
    **dict.fromkeys(("ma", "milliamp", "milliamps"), 1.0),
    **dict.fromkeys(("a", "amp", "amps"), 1e3),
}

Number = Annotated[float, PlainValidator(parse_number), written_as(f"[-+]?{NUMBER}", "2 or 0.5")]
Integer = Annotated[int, PlainValidator(parse_integer), written_as(INTEGER, "2", "integer")]
Count = Annotated[Integer, Field(ge=1, le=1_000_000_000)]
Level = Annotated[
    float,
    PlainValidator(parse_level),
    written_as(rf"{NUMBER} *%?", "50% or 0.5", title="level", minimum=0, maximum=1),
]
"""From 0 to 1, written `0.5` or `50%`."""

Speed = Annotated[
    float,
    PlainValidator(lambda value: _parse_rate(("/s", "px/s"), value)),
    written_as(rf"\+?{NUMBER} *(?:(?:px)?/s)?", "12 or 12/s"),
    Field(ge=0.001, le=10_000),
]
"""Pixels a second. It sets an effect's pace, as a time does."""

Hertz = Annotated[
    float,
    quantity("400kHz", {"": 1, "hz": 1, "k": 1e3, "khz": 1e3, "m": 1e6, "mhz": 1e6}),
    written_as(
        rf"(?:{NUMBER} *[kKM]?|\d+[kKM]\d+ *)(?:Hz)?", "400kHz", title="frequency", exclusiveMinimum=0
    ),
]
FrameRate = Annotated[
    float,
    PlainValidator(_parse_fps),
    written_as(rf"\+?{NUMBER} *(?:fps|FPS|Hz)?", "30 or 30fps"),
]
Bpm = Annotated[
    float,
    PlainValidator(lambda value: _parse_rate(("bpm",), value)),
    written_as(rf"\+?{NUMBER} *(?:bpm|BPM)?", "120 or 120 bpm"),
    Field(ge=1, le=1000),
]
Milliamps = Annotated[float, PlainValidator(_parse_current), _WITH_A_UNIT]
Budget = Annotated[float, quantity("500mA or 2A", _MILLIAMPS), _WITH_A_UNIT]
"""In milliamps. A number with no unit is refused, because 2 could mean amps or milliamps."""
_OHMS = {
    prefix + ohm: scale for prefix, scale in (("", 1.0), ("k", 1e3)) for ohm in ("", "r", "ω", "ohm", "ohms")
}
Ohms = Annotated[float, quantity("470 or 1.5k", _OHMS), _WITH_A_UNIT]
