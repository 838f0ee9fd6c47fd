"""Numbers, levels, and quantities with units."""

import math
import numbers
import re
import sys
from collections.abc import Mapping
from typing import Annotated

from pydantic import Field, PlainValidator, WithJsonSchema

from luxcue.errors import InputError
from luxcue.values.words import fold, quote

NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
INTEGER = r"[-+]?\d+|0[xX][0-9a-fA-F]+"

_LONGEST_TEXT = 100
_SIGNED = re.compile(rf"[-+]?{NUMBER}")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_WITH_UNIT = re.compile(rf"([-+]?{NUMBER})\s*(.*)")


def written_as(pattern: str, example: str, number: str = "number", **keywords: object) -> WithJsonSchema:
    """Tells editors that a value is a number, or text that matches `pattern`."""
    text = {"pattern": f"^(?:{pattern})$", "patternErrorMessage": f"Write it like {example}."}
    return WithJsonSchema({"type": [number, "string"], **text, **keywords})


def number_text(value: object) -> str:
    """`value` trimmed, if it is text short enough to be a number; otherwise an empty string."""
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
        return ""
    return value.strip().replace("−", "-")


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
        raise InputError(f"{quote(value)} is not a number; write one such as 2 or 0.5")
    if not math.isfinite(number):
        raise InputError(f"{quote(value)} is not a finite number; write one such as 2 or 0.5")
    return number


def parse_integer(value: object) -> int:
    """A whole number, in decimal (`010` is ten) or with `0x` in hexadecimal."""
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,16}", text := number_text(value)):
        return int(text, 16)
    number = parse_number(value)
    if not number.is_integer():
        raise InputError(
            f"{quote(value)} is not a whole number; use {math.floor(number)} or {math.ceil(number)}"
        )
    return int(number)


def parse_fraction(value: object) -> float:
    """A number, or a percentage as a number."""
    text = number_text(value)
    return parse_number(text[:-1]) / 100 if text.endswith("%") else parse_number(value)


def parse_level(value: object) -> float:
    level = parse_fraction(value)
    if 0 <= level <= 1:
        return level
    if 1 < level <= 100 and "%" not in str(value):
        raise InputError(f"{quote(value)} is above 1, the highest level; write {level:g}% or {level / 100:g}")
    raise InputError(f"{quote(value)} is out of range; use 0% to 100%, or 0 to 1")


def quantity(example: str, units: Mapping[str, float]) -> PlainValidator:
    """Reads a positive number with one of `units`. The unit `""` allows a bare number."""

    def parse(value: object) -> float:
        match = _WITH_UNIT.fullmatch(number_text(value))
        number, unit = (match[1], fold(match[2])) if match else (value, "")
        if unit not in units or (isinstance(value, str) and not match):
            raise InputError(f"{quote(value)} lacks a unit that fits here; write it like {example}")
        amount = parse_number(number) * units[unit]
        if not 0 < amount < math.inf:
            raise InputError(f"{quote(value)} must be above zero; write it like {example}")
        return amount

    return PlainValidator(parse)


_WITH_A_UNIT = written_as(rf"{NUMBER} *[A-Za-zΩω]*", "20mA or 1.5k", title="quantity", exclusiveMinimum=0)

Number = Annotated[float, PlainValidator(parse_number), written_as(f"[-+]?{NUMBER}", "2 or 0.5")]
Integer = Annotated[int, PlainValidator(parse_integer), written_as(INTEGER, "2", "integer")]
Count = Annotated[Integer, Field(ge=1, le=1_000_000_000)]
Level = Annotated[
    float,
    PlainValidator(parse_level),
    written_as(rf"{NUMBER} *%?", "50% or 0.5", title="level", minimum=0, maximum=1),
]
"""From 0 to 1, written `0.5` or `50%`."""

Hertz = Annotated[
    float,
    quantity("400kHz", {"": 1, "hz": 1, "k": 1e3, "khz": 1e3, "mhz": 1e6}),
    written_as(rf"{NUMBER} *[kKM]?(?:Hz)?", "400kHz", title="frequency", exclusiveMinimum=0),
]
Milliamps = Annotated[float, quantity("20mA", {"": 1, "ma": 1, "a": 1e3}), _WITH_A_UNIT]
Budget = Annotated[float, quantity("500mA or 2A", {"ma": 1, "a": 1e3}), _WITH_A_UNIT]
"""In milliamps. A number with no unit is refused, because 2 could mean amps or milliamps."""
_OHMS = {
    prefix + ohm: scale for prefix, scale in (("", 1.0), ("k", 1e3)) for ohm in ("", "r", "ω", "ohm", "ohms")
}
Ohms = Annotated[float, quantity("470 or 1.5k", _OHMS), _WITH_A_UNIT]
