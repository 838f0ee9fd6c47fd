"""Reads a show's `location`, and the keys of a trigger that name times of day and days."""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, tzinfo
from typing import Annotated, TypeVar

from pydantic import Field, PlainValidator, WithJsonSchema

from luxcue.errors import InputError
from luxcue.loader.show_names import AlreadyReported
from luxcue.model.calendar import WHOLE_DAY, CommonSpan, DailySpan, DailyTime, Days, Location
from luxcue.model.triggers import TriggerSource
from luxcue.values.dates import HOUR_S, TimeOfDay, parse_date_range, parse_time_of_day, parse_weekdays
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Number, number_text
from luxcue.values.words import fold, nearest, quote

T = TypeVar("T")

LIMIT_KEYS = ("between", "days", "dates")
"""They go with any kind of trigger."""

_POSITION = "location: {latitude: 51.5, longitude: -0.1}"
_FAR_FROM_ZONE_HOURS = 4  # western China, at three hours, is the farthest
_ANY_DATE = datetime(2026, 1, 1)


def _parse_zone(value: object) -> tzinfo:
    from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

    if isinstance(value, tzinfo):
        return value
    name = number_text(value)
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        known = {fold(zone): zone for zone in sorted(available_timezones())}
    if fold(name) in known:
        return ZoneInfo(known[fold(name)])
    cities = {zone.rpartition("/")[2]: zone for zone in known.values()}
    written = name.rpartition("/")[2]
    city = nearest(written, [city for city in cities if city[:1] == written[:1].upper()])
    fix = f"did you mean '{cities[city]}'?" if city else "use a name like Europe/London"
    raise InputError(f"unknown time zone {quote(value)}; {fix}")


class LocationKeys(KeysModel):
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    timezone: Annotated[tzinfo, PlainValidator(_parse_zone), WithJsonSchema({"type": "string"})] | None = None


def read_location(node: Node) -> Location | None:
    """None once its mistakes are reported."""
    if node.value is None:
        return None if node.is_in_doubt else Location()
    if not (keys := node.parse(LocationKeys)):
        return None
    if keys.latitude is not None and keys.longitude is not None:
        _warn_if_far_from_zone(node["longitude"], keys.longitude, keys.timezone)
        return Location((keys.latitude, keys.longitude), keys.timezone)
    if keys.latitude is None and keys.longitude is None:
        return Location(None, keys.timezone)
    node.report(f"a place needs both a latitude and a longitude; write it like {_POSITION}")
    return None


def _warn_if_far_from_zone(node: Node, longitude: float, zone: tzinfo | None) -> None:
    offset = zone.utcoffset(_ANY_DATE) if zone else None
    hours_apart = (
        0 if offset is None else math.remainder(longitude / 15 - offset.total_seconds() / HOUR_S, 24)
    )
    if abs(hours_apart) > _FAR_FROM_ZONE_HOURS:
        node.warn(
            f"this longitude is far from the time zone {zone}; check it, and write it negative west of Greenwich"
        )


def read_calendar_keys(trigger: Node, source: TriggerSource, location: Location | None) -> TriggerSource:
    """Adds the trigger's `time` or `during`, and its limits, to its source. Mistakes are reported.

    `days` and `dates` choose the days of the trigger's own time or span. If it has neither, they choose the days on
    which its `between` begins.
    """
    if not any(key in trigger for key in (*LIMIT_KEYS, "time", "during")):
        return source
    if location is None:
        raise AlreadyReported
    weekdays = _read_each(trigger, "days", parse_weekdays)
    days = Days(dates=tuple(_read_each(trigger, "dates", parse_date_range)))
    days = replace(days, weekdays=frozenset().union(*weekdays)) if weekdays else days
    between = _read_ends(trigger["between"], location) if "between" in trigger else None
    every_day = DailySpan(location, *between, Days()) if between else None
    if source.kind == "time":
        time = _read_time(trigger["time"], location)
        if time and every_day:
            _warn_if_never_inside(trigger["time"], time, every_day)
        return source._replace(schedule=time and DailyTime(location, time, days), limit=every_day)
    if source.kind == "during":
        ends = _read_ends(trigger["during"], location)
        others = [every_day] if every_day else []
        return source._replace(schedule=ends and CommonSpan((DailySpan(location, *ends, days), *others)))
    return source._replace(limit=DailySpan(location, *(between or WHOLE_DAY), days))


def _warn_if_never_inside(node: Node, time: TimeOfDay, span: DailySpan) -> None:
    follows_sun = time.sun or span.start.sun or span.end.sun
    if not (follows_sun or span.contains(span.location.find(_ANY_DATE.date(), time).time)):
        node.warn("this time lies outside `between`, so it never fires; change one of them")


def _read_each(trigger: Node, key: str, parse: Callable[[object], T]) -> list[T]:
    if key not in trigger:
        return []
    if not (items := trigger[key].one_or_more()):
        trigger[key].report("this list is empty, so the trigger would never fire; add to it, or remove it")
    return [found for item in items if (found := item.attempt(parse, item.value))]


def _read_time(node: Node, location: Location) -> TimeOfDay | None:
    if isinstance(node.value, list | tuple):
        node.report("this takes one time of day; use a trigger for each time, or `during` for a span")
        return None
    time = node.attempt(parse_time_of_day, node.value)
    if time and time.sun and not location.position:
        node.report(f"{time.sun} depends on where the lights are; add a line like `{_POSITION}`")
        return None
    return time


def _read_ends(node: Node, location: Location) -> tuple[TimeOfDay, TimeOfDay] | None:
    if not (isinstance(node.value, list | tuple) and len(node.value) == 2):
        node.report('a span is a list of its start and its end; write it like [sunset, "23:30"]')
        return None
    if not ((start := _read_time(node[0], location)) and (end := _read_time(node[1], location))):
        return None
    if start == end:
        node.report('this span ends as it starts; for whole days, write ["0:00", "24:00"]')
        return None
    return start, end
