"""Times and spans that come round each day, at a show's location. Plain numbers here are Unix times."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache

from luxcue.model.sun import RISING, SunTime, sun_time
from luxcue.values.dates import DAY_S, HOUR_S, SUN_EVENTS, MonthDay, TimeOfDay

WHOLE_DAY = TimeOfDay(0), TimeOfDay(DAY_S)

_NOON_S, _SMALL_HOURS_S = 12 * HOUR_S, 4 * HOUR_S
_DAYS_AROUND = range(-3, 3)  # with the longest offsets, a span of these days can reach into today or tomorrow
_LONGEST_SEARCH_S = 400 * DAY_S


@dataclass(frozen=True)
class Location:
    position: tuple[float, float] | None = None
    """The latitude and the longitude, in degrees north and east."""
    zone: tzinfo | None = None
    """None is the system's time zone."""

    def local(self, time: float) -> datetime:
        return datetime.fromtimestamp(time, UTC).astimezone(self.zone)

    def as_text(self, time: float) -> str:
        """In ISO 8601, to the second, with the offset from UTC."""
        return self.local(time).isoformat(timespec="seconds")

    def days_around(self, time: float) -> Iterator[date]:
        today = self.local(time).date()
        return (today + timedelta(days) for days in _DAYS_AROUND)

    def find(self, day: date, time: TimeOfDay) -> SunTime:
        """A time of that day. An offset does not move an event that does not happen."""
        if not time.sun:
            return SunTime(self._clock_time(day, time.seconds))
        assert self.position
        # Near the date line, a zone's date can be a day away from the date that its longitude gives.
        zone_offset_s = _midnight(day).replace(tzinfo=UTC).timestamp() - self._clock_time(day, 0)
        shift = round(self.position[1] / 360 - zone_offset_s / DAY_S)
        found = sun_time(*self.position, day + timedelta(shift), time.sun)
        return found if found.stays else SunTime(found.time + time.seconds)

    def _clock_time(self, day: date, seconds: int) -> int:
        """The first moment at which clocks have reached this time.

        So a time that the change to summer time skips comes at the change, and one that occurs twice comes once.
        """
        wanted = _midnight(day) + timedelta(seconds=seconds)
        first, second = (round(wanted.replace(tzinfo=self.zone, fold=fold).timestamp()) for fold in (0, 1))
        if first <= second:
            return first
        moments = range(second, first + 1)
        return moments[bisect_left(moments, wanted, key=lambda time: self.local(time).replace(tzinfo=None))]


@dataclass(frozen=True)
class Days:
    weekdays: frozenset[int] = frozenset(range(7))
    dates: tuple[tuple[MonthDay, MonthDay], ...] = ()
    """Ranges with both ends included. With none, any date will do."""

    def __contains__(self, day: date) -> bool:
        own = MonthDay(day.month, day.day)
        in_ranges = (a <= own <= b if a <= b else not b < own < a for a, b in self.dates)
        return day.weekday() in self.weekdays and (not self.dates or any(in_ranges))


@dataclass(frozen=True, eq=False)
class DailyTime:
    """It does not come on a day when its event of the sun does not happen."""

    location: Location
    time: TimeOfDay
    days: Days

    def next_after(self, time: float) -> float | None:
        """None if it does not come within a day."""
        found = (
            self.location.find(day, self.time) for day in self.location.days_around(time) if day in self.days
        )
        return min((at for at, stays in found if not stays and time < at <= time + DAY_S), default=None)


@dataclass(frozen=True, eq=False)
class DailySpan:
    """It includes its start, and not its end."""

    location: Location
    start: TimeOfDay
    end: TimeOfDay
    days: Days
    """The days on which it begins."""

    def contains(self, time: float) -> bool:
        return any(start <= time < end for start, end in self.around(time))

    def around(self, time: float) -> tuple[tuple[int, int], ...]:
        """Its starts and ends on the days near `time`."""
        return _intervals(self, self.location.local(time).date())

    def on(self, day: date) -> tuple[int, int] | None:
        """Its start and end, if it begins on this day."""
        if day not in self.days:
            return None
        start = self.location.find(day, self.start)
        end = self.location.find(day + timedelta(self._ends_next_day()), self.end)
        # A span that waits for the sun to set, or lasts until it rises, is empty while the sun stays up. The
        # reverse holds while it stays down. In the other cases, the span runs to or from noon or midnight.
        never_begins = start.stays == ("down" if self.start.sun in RISING else "up")
        is_over_already = end.stays == ("up" if self.end.sun in RISING else "down")
        return None if never_begins or is_over_already or start.time >= end.time else (start.time, end.time)

    def _ends_next_day(self) -> bool:
        """This never depends on the date. So `[sunset, 21:00]` is empty in summer, and not 23 hours long."""
        start, end = self.start, self.end
        if start.sun and end.sun:
            return (SUN_EVENTS.index(end.sun), end.seconds) < (SUN_EVENTS.index(start.sun), start.seconds)
        if start.sun:
            return end.seconds < (_SMALL_HOURS_S if start.sun in RISING else _NOON_S)
        if end.sun:
            return end.sun in RISING and start.seconds >= _NOON_S
        return end.seconds < start.seconds


@dataclass(frozen=True)
class CommonSpan:
    """The time that lies inside all of some spans. An edge is a moment at which it begins or ends."""

    spans: tuple[DailySpan, ...]

    def contains(self, time: float) -> bool:
        return all(span.contains(time) for span in self.spans)

    def next_after(self, time: float) -> float | None:
        """The next edge, or None if there is none within a day."""
        is_inside = self.contains(time)
        ends = sorted(end for span in self.spans for interval in span.around(time) for end in interval)
        return next((at for at in ends if time < at <= time + DAY_S and self.contains(at) != is_inside), None)

    def has_edge_between(self, one: float, other: float) -> bool:
        time, last = sorted((one, other))
        if last - time > _LONGEST_SEARCH_S:
            return True
        while time < last:
            if (edge := self.next_after(time)) is not None:
                return edge <= last
            time += DAY_S
        return False


@lru_cache(maxsize=4096)
def _intervals(span: DailySpan, today: date) -> tuple[tuple[int, int], ...]:
    return tuple(filter(None, (span.on(today + timedelta(days)) for days in _DAYS_AROUND)))


def _midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day)
