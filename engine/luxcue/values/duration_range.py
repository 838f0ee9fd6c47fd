"""A range of times, such as `20s..2min`, from which an effect picks at random."""

import re
from typing import Any, NamedTuple

from pydantic_core import CoreSchema, core_schema

from luxcue.errors import InputError
from luxcue.values.numbers import NUMBER, number_text
from luxcue.values.slips import note_slip
from luxcue.values.time import (
    DEFAULT_TEMPO,
    TIME_PATTERN,
    Musical,
    check_long_enough,
    format_time,
    parse_time,
)
from luxcue.values.words import quote

_EXAMPLES = "20s..2min, or 5s"
_DASHED = re.compile(r"([\d.,]+ *[a-z]*) *(?:-|–|…|\.{3,}| to ) *(\d.*)")
_WITH_ONE_UNIT = re.compile(rf"{NUMBER}( *[a-z]+)")


class DurationRange(NamedTuple):
    """In seconds. The two are equal if one time was written."""

    shortest: float
    longest: float

    def __str__(self) -> str:
        return "..".join(map(_format_end, dict.fromkeys(self)))

    @classmethod
    def __get_pydantic_core_schema__(cls, _source: Any, _handler: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda value, info: parse_duration_range(value, (info.context or {}).get("tempo", DEFAULT_TEMPO))
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, _schema: Any, _handler: Any) -> dict[str, Any]:
        time = {"type": ["number", "string"], "minimum": 0, "pattern": f"^(?:{TIME_PATTERN})$"}
        text = {
            "pattern": rf"^(?:{TIME_PATTERN})(?: *\.\. *(?:{TIME_PATTERN}))?$",
            "patternErrorMessage": f"Write it like {_EXAMPLES}.",
        }
        pair = {"type": "array", "items": time, "minItems": 2, "maxItems": 2}
        return {"title": "time-range", "anyOf": [time | text, pair]}


def parse_duration_range(value: object, tempo: float = DEFAULT_TEMPO) -> DurationRange:
    """Reads `shortest..longest`, a list of those two, or one time."""
    first, last = _ends(value)
    shortest, longest = parse_time(first, tempo), parse_time(last, tempo)
    with_units = _with_both_units(first, last) if shortest else None
    if shortest and longest and isinstance(shortest, Musical) != isinstance(longest, Musical):
        fix = f"write {with_units}" if with_units else "use one or the other"
        raise InputError(f"this range mixes beats with clock time; {fix}")
    if shortest > longest:
        fix = f"write {with_units}" if with_units else "put the shorter time first"
        raise InputError(
            f"this range runs backwards, from {format_time(shortest)} to {format_time(longest)}; {fix}"
        )
    if with_units:
        note_slip(
            f"{quote(first)} has no unit, so it is read as seconds; write {first}s..{last} or {with_units}"
        )
    return DurationRange(shortest, check_long_enough(longest))


def _ends(value: object) -> tuple[object, object]:
    text = number_text(value)
    if dashed := _DASHED.fullmatch(text):
        raise InputError(f"a range is written with two dots; write {dashed[1].strip()}..{dashed[2]}")
    if isinstance(value, list | tuple):
        ends = list(value)
    else:
        ends = [end.strip() for end in text.split("..")] if ".." in text else [value, value]
    if len(ends) != 2 or any(isinstance(end, str) and not end for end in ends):
        raise InputError(f"a range has two ends; write it like {_EXAMPLES}")
    return ends[0], ends[1]


def _with_both_units(first: object, last: object) -> str | None:
    """For a range like `1..5min`, which was probably meant as `1min..5min`, the latter."""
    match = _WITH_ONE_UNIT.fullmatch(number_text(last))
    if not match or not re.fullmatch(NUMBER, number_text(first)):
        return None
    unit = parse_time(f"1{match[1]}")
    if unit == 1 or float(str(first).replace(",", ".")) * unit > parse_time(last):
        return None
    return f"{first}{match[1]}..{last}"


def _format_end(seconds: float) -> str:
    return f"{seconds / 60:g}min" if seconds and not seconds % 60 else format_time(seconds).replace(" ", "")
