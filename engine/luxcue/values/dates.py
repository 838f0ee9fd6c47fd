"""Dates, times of day and days as people write them: `2026-06-21 21:00`, `sunset-30min`, `mon..fri`, `12-01..01-06`."""

import datetime as dt
import re
import time
from typing import NamedTuple

from luxcue.errors import InputError
from luxcue.values.numbers import number_text
from luxcue.values.time import parse_time
from luxcue.values.words import fold, nearest, pick, quote, suggest

HOUR_S, DAY_S = 3600, 86_400
SUN_EVENTS = ("dawn", "sunrise", "sunset", "dusk")
"""In the order of the day."""
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_YEARS = range(1969, 9000)
_LEAP_YEAR = 2000
_LONGEST_OFFSET_S = 12 * HOUR_S
_NAMED_TIMES = {"noon": 12 * HOUR_S, "midnight": 0}
_NAMED_DAYS = {"weekdays": range(5), "weekends": range(5, 7), "weekend": range(5, 7)}
_CLOCK_TIME = re.compile(r"(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?\s*(?:([ap])\.?m\.?)?", re.ASCII)
_NAMED_TIME = re.compile(r"([a-z ]+?)\s*(?:([-+–])\s*(.*))?")
_SHORT_PART = re.compile(r"(?<![\d.])\d(?![\d.])")
_MONTH_AND_DAY = re.compile(r"(\d\d?)-(\d\d?)", re.ASCII)
_TIME_FORMS = 'write it like "23:00", sunset or sunrise+30min'


class TimeOfDay(NamedTuple):
    seconds: int
    """Since midnight, as a clock shows them. With `sun`, the offset from that event."""
    sun: str = ""
    """One of `SUN_EVENTS`, or empty for a clock time."""


class MonthDay(NamedTuple):
    month: int
    day: int


def present_date() -> float:
    """The system's wall clock, as a Unix time."""
    return time.time()


def parse_time_of_day(value: object) -> TimeOfDay:
    text = value.isoformat("seconds") if isinstance(value, dt.time) else number_text(value).lower()
    if clock := _CLOCK_TIME.fullmatch(text):
        return TimeOfDay(_clock_seconds(text, clock))
    if not (named := _NAMED_TIME.fullmatch(text)):
        raise InputError(f"{quote(value)} is not a time of day; {_TIME_FORMS}")
    word, sign, offset = fold(named[1]), named[2], named[3]
    if word in _NAMED_TIMES and not sign:
        return TimeOfDay(_NAMED_TIMES[word])
    if word not in SUN_EVENTS:
        fix = suggest(word, SUN_EVENTS) if nearest(word, SUN_EVENTS) else _TIME_FORMS
        raise InputError(f"{quote(value)} is not a time of day; {fix}")
    return TimeOfDay(_offset_seconds(word, sign, offset) if sign else 0, word)


def _clock_seconds(text: str, clock: re.Match[str]) -> int:
    hours, minutes, seconds, half = int(clock[1]), int(clock[2] or 0), int(clock[3] or 0), clock[4]
    if not (clock[2] or half):
        raise InputError(f'{quote(text)} is only a number; write a time of day like "{hours % 24}:00"')
    total = (hours % 12 + 12 * (half == "p") if half else hours) * HOUR_S + minutes * 60 + seconds
    if total > DAY_S or (half and not 1 <= hours <= 12):
        raise InputError(f'{quote(text)} is not a time of day; use "0:00" to "24:00"')
    return total


def _offset_seconds(event: str, sign: str, offset: str) -> int:
    """It needs a unit, because `30` and `0:30` would be read as seconds."""
    if not re.search("[a-z]", offset) or re.search("beat|bar", offset):
        raise InputError(f"an offset needs a unit of time; write it like {event}{sign}30min")
    if (seconds := round(parse_time(offset))) > _LONGEST_OFFSET_S:
        raise InputError(f"{quote(offset)} is too far from {event}; use 12 hours or less")
    return seconds if sign == "+" else -seconds


def parse_weekdays(value: object) -> set[int]:
    """One day or a range, which may run past Sunday. Monday is 0."""
    text = number_text(value)
    if fold(text) in _NAMED_DAYS:
        return set(_NAMED_DAYS[fold(text)])
    ends = [_weekday(name or value) for name in re.split(r"\.\.|[-–]", text, maxsplit=1)]
    return {(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)}


def _weekday(name: object) -> int:
    start = fold(str(name))
    if len(start) >= 3 and (days := [day for day in WEEKDAYS if day.startswith(start)]):
        return WEEKDAYS.index(days[0])
    return WEEKDAYS.index(pick(name, WEEKDAYS, "day"))


def parse_date_range(value: object) -> tuple[MonthDay, MonthDay]:
    """One date or a range, which may run past New Year. Both ends are included."""
    ends = [_month_day(end.strip() or value) for end in number_text(value).split("..", 1)]
    return ends[0], ends[-1]


def _month_day(value: object) -> MonthDay:
    match = _MONTH_AND_DAY.fullmatch(str(value))
    try:
        found = dt.date(_LEAP_YEAR, *map(int, match.groups() if match else (0, 0)))
    except ValueError:
        raise InputError(
            f"{quote(value)} is not a month and a day; write it like 12-24, or 12-01..01-06 for a range"
        ) from None
    return MonthDay(found.month, found.day)


def parse_date(value: object, zone: dt.tzinfo | None) -> float:
    """A date and time as a Unix time. Without an offset from UTC it is in `zone`, or else in the system's zone."""
    text = value.isoformat() if isinstance(value, dt.date) else number_text(value).upper()
    try:
        moment = dt.datetime.fromisoformat(_SHORT_PART.sub(r"0\g<0>", " ".join(text.split())))
    except ValueError:
        moment = dt.datetime.min
    if moment.year not in _YEARS:
        raise InputError(
            f'{quote(value)} is not a date and a time that exist; write it like "2026-06-21 21:00"'
        )
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp()
