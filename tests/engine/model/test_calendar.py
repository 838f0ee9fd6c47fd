"""The sun's times are the US Naval Observatory's, from its one-year tables for 2019, in Universal Time."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from pytest import approx

from luxcue.model.calendar import CommonSpan, DailySpan, DailyTime, Days, Location
from luxcue.values.dates import parse_date, parse_time_of_day
from tests.support.wall_clock import wall_clock

# The sunrise and the sunset on the 15th of each month.
ALMANAC = {
    (60, 0): "0848 1531 0739 1650 0618 1801 0445 1917 0323 2031 0236 2125 "
    "0303 2108 0413 1954 0527 1822 0638 1652 0757 1531 0857 1453",
    (29, -81): "1219 2248 1203 2314 1134 2332 1058 2350 1033 0008 1025 0024 "
    "1035 0025 1053 0005 1109 2329 1125 2254 1147 2230 1210 2228",
    (-60, -150): "1312 0707 1435 0554 1548 0431 1703 0259 1813 0141 1903 0058 "
    "1848 0122 1739 0228 1609 0340 1438 0452 1314 0614 1231 0718",
}
LONDON = Location((51.48, 0), ZoneInfo("Europe/London"))
ARCTIC = Location((80, 0), UTC)


def utc(text):
    return parse_date(text, UTC)


def daily(location, time, days=Days()):  # noqa: B008
    return DailyTime(location, parse_time_of_day(time), days)


def span(location, start, end, days=Days()):  # noqa: B008
    return DailySpan(location, parse_time_of_day(start), parse_time_of_day(end), days)


def hours_inside(span, day):
    """Of the 24 hours that begin at noon."""
    noon = parse_date(f"{day} 12:00", span.location.zone)
    return sum(span.contains(noon + 60 * minute) for minute in range(1440)) / 60


@pytest.mark.parametrize("position", ALMANAC)
def test_the_sun_rises_and_sets_within_two_minutes_of_the_almanac(position):
    for index, time in enumerate(ALMANAC[position].split()):
        day, event = f"2019-{index // 2 + 1}-15", ("sunrise", "sunset")[index % 2]
        found = daily(Location(position, UTC), event).next_after(utc(day))
        assert found == approx(utc(f"{day} {time[:2]}:{time[2:]}"), abs=120), (day, event)


@pytest.mark.parametrize(
    ("day", "sunrise", "sunset"),
    [
        ("02-20", None, None),
        ("02-25", "09:56", "14:33"),
        ("03-15", "06:41", "17:42"),
        ("04-10", "02:04", "22:14"),
        ("04-15", None, None),
        ("09-05", "02:35", "21:12"),
        ("10-15", "09:03", "14:25"),
        ("10-22", None, None),
    ],
)
def test_at_80_degrees_north_there_are_days_with_neither(day, sunrise, sunset):
    for event, time in (("sunrise", sunrise), ("sunset", sunset)):
        expected = time and approx(utc(f"2019-{day} {time}"), abs=120)
        assert daily(ARCTIC, event).next_after(utc(f"2019-{day}")) == expected


def test_dawn_and_dusk_are_when_the_sun_is_six_degrees_down():
    """On the equator at an equinox the sun moves a degree in four minutes. It sets at -50/60 of a degree."""
    dawn, sunrise, sunset, dusk = (
        daily(Location((0, 0), UTC), event).next_after(utc("2019-03-21"))
        for event in ("dawn", "sunrise", "sunset", "dusk")
    )
    assert [sunrise - dawn, dusk - sunset] == approx([240 * (6 - 50 / 60)] * 2, abs=3)


def test_beside_the_date_line_a_days_sunset_is_on_that_day():
    kiritimati = Location((1.87, -157.4), ZoneInfo("Pacific/Kiritimati"))
    sunset = kiritimati.find(date(2026, 3, 6), parse_time_of_day("sunset")).time
    assert f"{kiritimati.local(sunset):%d %H}" == "06 18"


@pytest.mark.parametrize("zone", ["Europe/London", None])
def test_a_time_that_summer_time_skips_comes_at_the_change_and_one_that_it_repeats_comes_once(zone):
    with wall_clock((2026, 1, 1, 0, 0, 0), "Asia/Tokyo" if zone else "Europe/London"):
        time = daily(Location(None, zone and ZoneInfo(zone)), "1:30")
        assert time.next_after(utc("2026-03-28 12:00")) == utc("2026-03-29 01:00")
        assert time.next_after(utc("2026-10-24 12:00")) == utc("2026-10-25 00:30")
        assert time.next_after(utc("2026-10-25 01:00")) is None
        assert time.next_after(utc("2026-10-25 12:00")) == utc("2026-10-26 01:30")


@pytest.mark.parametrize(
    ("location", "start", "end", "day", "hours"),
    [
        (LONDON, "22:00", "6:00", "2026-01-10", 8),
        (LONDON, "22:00", "6:00", "2026-03-28", 7),
        (LONDON, "22:00", "6:00", "2026-10-24", 9),
        (LONDON, "0:00", "24:00", "2026-10-24", 24),
        # The almanac has the sun up from 02:36 to 21:25 on 15 June, and from 08:57 to 14:53 on 15 December.
        *(
            (Location((60, 0), UTC), *case)
            for case in [
                ("sunset", "21:00", "2019-06-15", 0),
                ("sunset", "21:00", "2019-12-15", 6.12),
                ("sunset-1h", "21:00", "2019-06-15", 0.58),
                ("sunset", "1:00", "2019-06-15", 3.58),
                ("sunset", "sunrise", "2019-06-15", 5.18),
                ("sunset", "sunset+2h", "2019-06-15", 2),
                ("6:00", "sunrise", "2019-06-15", 0),
                ("6:00", "sunrise", "2019-12-15", 2.97),
                ("23:00", "sunrise", "2019-06-15", 3.6),
                ("sunrise", "7:00", "2019-12-15", 0),
                ("sunrise", "1:00", "2019-12-15", 16.03),
                ("20:00", "sunset", "2019-12-15", 0),
                ("20:00", "sunset", "2019-06-15", 1.42),
            ]
        ),
        (ARCTIC, "sunset", "sunrise", "2019-06-15", 0),
        (ARCTIC, "sunset-30min", "sunrise+30min", "2019-06-15", 0),
        (ARCTIC, "sunset", "2:00", "2019-06-15", 0),
        (ARCTIC, "22:00", "sunrise", "2019-06-15", 0),
        (ARCTIC, "sunrise+1h", "sunset-1h", "2019-06-15", 24),
        (ARCTIC, "sunset+1h", "sunrise-1h", "2019-12-15", 24),
        (ARCTIC, "sunrise", "sunset", "2019-12-15", 0),
        (ARCTIC, "sunrise", "15:00", "2019-12-15", 0),
        (ARCTIC, "8:00", "sunset", "2019-12-15", 0),
        (ARCTIC, "sunset", "23:00", "2019-12-24", 11),
    ],
)
def test_the_length_of_a_span(location, start, end, day, hours):
    assert hours_inside(span(location, start, end), day) == approx(hours, abs=0.04)


def test_a_span_belongs_to_the_day_on_which_it_begins():
    friday_night = span(LONDON, "22:00", "6:00", Days(frozenset([4])))
    assert date(2026, 1, 9).weekday() == 4
    assert [hours_inside(friday_night, f"2026-01-{day}") for day in (8, 9, 10)] == [0, 8, 0]


def test_dates_may_run_past_new_year():
    christmas = Days(dates=(((12, 24), (1, 6)), ((7, 1), (7, 1))))
    days = ["12-23", "12-24", "01-06", "01-07", "06-30", "07-01", "07-02"]
    inside = [day for day in days if datetime.fromisoformat(f"2026-{day}").date() in christmas]
    assert inside == ["12-24", "01-06", "07-01"]


def test_the_polar_night_has_no_edges():
    """The almanac has the last sunset on 21 October at 12:23, and the first sunrise on 21 February at 11:20."""
    night = CommonSpan((span(ARCTIC, "sunset", "sunrise"),))
    assert not night.has_edge_between(utc("2018-10-23"), utc("2019-02-21 10:00"))
    assert night.has_edge_between(utc("2019-02-21 12:00"), utc("2018-10-23"))
