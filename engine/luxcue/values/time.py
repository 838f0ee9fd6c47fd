"""Times: `1.5`, `250ms`, `1m30s`, `1:30`, `1/4 beat`, `4 bars`."""

import math
import re
from datetime import timedelta
from numbers import Real
from typing import Annotated

from pydantic import AfterValidator, PlainValidator, ValidationInfo

from luxcue import limits
from luxcue.errors import InputError
from luxcue.values.numbers import NUMBER, note_thousands, number_text, parse_number, written_as
from luxcue.values.words import fold, nearest, quote, refuse_a_variable, suggest

DEFAULT_TEMPO = 120.0
BEATS_PER_BAR = 4

TIME_EPSILON = 1e-7
"""The tolerance in seconds at time boundaries, so that 0.3 counts as three steps of 0.1 despite rounding."""

SHORTEST_PERIOD = 1e-4
_BEATS = {"beat": 1, "beats": 1, "bar": BEATS_PER_BAR, "bars": BEATS_PER_BAR}
_SECONDS = {
    name: seconds
    for names, seconds in (
        ("s sec secs second seconds", 1),
        ("ms msec millisecond milliseconds", 1e-3),
        ("min m mins minute minutes", 60),
        ("h hr hrs hour hours", 3600),
        ("d day days", 86400),
    )
    for name in names.split()
}
_TERM = re.compile(rf"({NUMBER})(?:\s*/\s*(\d+))?\s*([a-zµ]+)\s*")
# A fast path for the most common forms. It leaves out milliseconds with decimals, which may need a warning.
_PLAIN = re.compile(r"(\d{1,9}(?:\.\d{1,9}(?=s))?)(m?s)")
_LAST_PART = r"[0-5]?\d(?:[.,]\d+)?"
_NO_LAST_UNIT = re.compile(rf".*\d\s*([a-z]+)\s*{_LAST_PART}")
_NEXT_UNIT: dict[float, str] = {3600: "min", 60: "s"}
_CLOCK = re.compile(r"(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]\d(?:[.,]\d*)?)")
_USUAL_UNITS = ("ms", "s", "min", "h", "beats", "bars")
_UNIT = "|".join([*_SECONDS, *_BEATS])
TIME_PATTERN = (
    rf"\+? *(?:{NUMBER}|{_CLOCK.pattern}|(?:{NUMBER}(?: */ *\d+)? *(?:{_UNIT}) *)+(?:{_LAST_PART})?)"
)
_EXAMPLES = "1.5s, 250ms, 1:30 or 2 beats"
_FORMS = f"write it like {_EXAMPLES}"


class Musical(float):
    """A time in beats or bars, as seconds at the show's tempo. It follows the tempo when that changes."""


def parse_time(value: object, tempo: float = DEFAULT_TEMPO) -> float:
    """`value` in seconds."""
    if isinstance(value, Musical) or (type(value) is float and 0 <= value <= limits.SECONDS):
        return value
    if isinstance(value, str) and (plain := _PLAIN.fullmatch(value)):
        return float(plain[1]) * _SECONDS[plain[2]]
    if isinstance(value, timedelta):
        value = value.total_seconds()
    text = number_text(value).lower().removeprefix("+").lstrip()
    if text[-1:].isdigit() and (short := _NO_LAST_UNIT.fullmatch(text)):  # 1m30 is 1m30s, and 1h30 is 1h30min
        text += _NEXT_UNIT.get(_SECONDS.get(short[1], 0), "")
    if text.startswith("-") or (isinstance(value, Real) and value < 0):
        raise InputError(f"{quote(value)} is negative; use a time of 0 or more")
    if clock := _CLOCK.fullmatch(text):
        seconds = int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
    elif text and not _TERM.sub("", text):
        seconds = _sum_terms(text, tempo)
    elif isinstance(value, Real) or re.fullmatch(NUMBER, text):
        seconds = parse_number(text or value)
    else:
        refuse_a_variable(value)
        raise InputError(f"{quote(value)} is not a time; {_FORMS}")
    if seconds > limits.SECONDS:
        raise InputError(f"{quote(value)} is over 300 years; leave the time out for no end")
    return seconds


def _sum_terms(text: str, tempo: float) -> float:
    seconds, beats = [], []
    for number, divisor, unit in _TERM.findall(text):
        if divisor and not int(divisor):
            raise InputError(f"{quote(text)} divides by zero; {_FORMS}")
        amount = parse_number(number) / int(divisor or 1)
        if unit in _BEATS:
            beats.append(amount * _BEATS[unit])
        elif unit in _SECONDS:
            seconds.append(amount * _SECONDS[unit])
            if _SECONDS[unit] < 1:
                note_thousands(number, unit)
        elif unit == "hz" and amount:
            raise InputError(f"{quote(text)} is a frequency; write its period, {format_time(1 / amount)}")
        else:
            meant = nearest(unit, _USUAL_UNITS) or nearest(unit, _SECONDS)
            fix = suggest(unit, [meant] if meant else _USUAL_UNITS)
            raise InputError(f"unknown unit {quote(unit)} in {quote(text)}; {fix}")
    if seconds and beats:
        raise InputError(f"{quote(text)} mixes beats with clock time; use one or the other")
    return Musical(sum(beats) * 60 / tempo) if beats else sum(seconds)


def format_time(seconds: float) -> str:
    """A time as people read it, in a form that `parse_time` takes."""
    if 0 < seconds < 1:
        return f"{round(seconds * 1000, 1):g} ms"
    if seconds < 60:
        return f"{round(seconds, 3):g} s"
    minutes, rest = divmod(round(seconds, 3), 60)
    hours, minutes = divmod(int(minutes), 60)
    clock = f"{hours}:{minutes:02}" if hours else str(minutes)
    return f"{clock}:{rest:06.3f}".rstrip("0").rstrip(".")


def _at_tempo(value: object, info: ValidationInfo) -> float:
    return parse_time(value, (info.context or {}).get("tempo", DEFAULT_TEMPO))


def check_long_enough(seconds: float) -> float:
    if seconds < SHORTEST_PERIOD:
        raise InputError(f"this time {'is too short' if seconds else 'cannot be zero'}; use 0.1ms or more")
    return seconds


Time = Annotated[
    float, PlainValidator(_at_tempo), written_as(TIME_PATTERN, _EXAMPLES, title="time", minimum=0)
]
"""Seconds, zero or more, written in any of a show's forms for times."""
Period = Annotated[Time, AfterValidator(check_long_enough)]


def _period_or_forever(value: object, info: ValidationInfo) -> float:
    is_forever = value == math.inf if isinstance(value, float) else fold(number_text(value)) == "forever"
    return math.inf if is_forever else check_long_enough(_at_tempo(value, info))


PeriodOrForever = Annotated[
    float,
    PlainValidator(_period_or_forever),
    written_as(f"{TIME_PATTERN}|forever", "1min or forever", exclusiveMinimum=0),
]
