import datetime as dt
from zoneinfo import ZoneInfo

import pytest

from luxcue import InputError
from luxcue.values.dates import parse_date, parse_date_range, parse_time_of_day, parse_weekdays


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("23:00", (82_800, "")),
        (" 6:05:07", (21_907, "")),
        ("24:00", (86_400, "")),
        ("7:30 PM", (70_200, "")),
        ("12am", (0, "")),
        ("12 p.m.", (43_200, "")),
        ("Noon", (43_200, "")),
        ("midnight", (0, "")),
        (dt.time(1, 2), (3720, "")),
        ("Sunset", (0, "sunset")),
        ("sun set - 30min", (-1800, "sunset")),
        ("dawn+1h30", (5400, "dawn")),
        ("dusk −5 s", (-5, "dusk")),
    ],
)
def test_times_of_day(written, expected):
    assert parse_time_of_day(written) == expected


@pytest.mark.parametrize(
    ("written", "days"),
    [("Mon", {0}), ("tues..THURSDAY", {1, 2, 3}), ("fri-mon", {4, 5, 6, 0}), ("weekends", {5, 6})],
)
def test_days(written, days):
    assert parse_weekdays(written) == days


def test_date_ranges():
    assert parse_date_range("12-01 .. 1-6") == ((12, 1), (1, 6))
    assert parse_date_range("02-29") == ((2, 29), (2, 29))


@pytest.mark.parametrize(
    "written",
    [
        "2001-09-09 02:46:40",
        "2001-9-9  2:46:40",
        "2001-09-09t01:46:40z",
        "2001-09-08T21:46:40.0-04:00",
        dt.datetime(2001, 9, 9, 2, 46, 40),
        dt.datetime(2001, 9, 9, 1, 46, 40, tzinfo=dt.UTC),
    ],
)
def test_dates(written):
    """Unix time reached 10⁹ at 01:46:40 UTC on that day."""
    assert parse_date(written, ZoneInfo("Europe/London")) == 1e9


@pytest.mark.parametrize(
    ("parse", "written", "message"),
    [
        (parse_time_of_day, "23", 'like "23:00"'),
        (parse_time_of_day, "24:01", '"0:00" to "24:00"'),
        (parse_time_of_day, "13pm", '"0:00" to "24:00"'),
        (parse_time_of_day, "23.30", "is not a time of day"),
        (parse_time_of_day, None, "is not a time of day"),
        (parse_time_of_day, "sunst", "did you mean 'sunset'"),
        (parse_time_of_day, "sunset-30", "sunset-30min"),
        (parse_time_of_day, "sunset+0:30", "needs a unit"),
        (parse_time_of_day, "sunset+2 bars", "needs a unit"),
        (parse_time_of_day, "sunset+13h", "12 hours or less"),
        (parse_weekdays, "wendsday", "did you mean 'wednesday'"),
        (parse_weekdays, "t", "unknown day"),
        (parse_weekdays, 3, "unknown day"),
        (parse_date_range, "24-12", "not a month and a day"),
        (parse_date_range, "02-30", "not a month and a day"),
        (parse_date_range, "2026-12-24", "not a month and a day"),
        (lambda text: parse_date(text, None), "21:00", "not a date and a time"),
        (lambda text: parse_date(text, None), "0001-01-01", "not a date and a time"),
    ],
)
def test_mistakes(parse, written, message):
    with pytest.raises(InputError, match=message):
        parse(written)
