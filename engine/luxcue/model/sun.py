"""When the sun rises and sets. Times are Unix times.

astral gives the sun's height, and each event is searched for between a solar noon and a solar midnight. astral's own
`sunset` looks within a calendar date, which can hold no sunset or two where the sun sets near midnight.
"""

from bisect import bisect_left
from datetime import UTC, date, datetime
from functools import lru_cache
from typing import Literal, NamedTuple

RISING = ("dawn", "sunrise")

# The height of the sun's centre in degrees, as almanacs define each event. Dawn and dusk are the civil ones.
_HEIGHTS = {"dawn": -6.0, "sunrise": -50 / 60, "sunset": -50 / 60, "dusk": -6.0}


class SunTime(NamedTuple):
    time: int
    """If the event does not happen, the noon or midnight at which the sun comes nearest to it."""
    stays: Literal["up", "down", ""] = ""
    """Why the event does not happen."""


@lru_cache(maxsize=1024)
def sun_time(latitude: float, longitude: float, day: date, event: str) -> SunTime:
    """`day` is the date in UTC of the solar noon, at a longitude from -180 to 180."""
    from astral import Observer, sun  # only shows that follow the sun wait for this import

    observer = Observer(latitude, longitude)

    def noon(days_later: int) -> int:
        return round(sun.noon(observer, date.fromordinal(day.toordinal() + days_later)).timestamp())

    def is_up(time: int) -> bool:
        return sun.elevation(observer, datetime.fromtimestamp(time, UTC), False) >= _HEIGHTS[event]

    direction = -1 if event in RISING else 1
    highest = noon(0)
    lowest = (highest + noon(direction)) // 2
    if not is_up(highest):
        return SunTime(highest, "down")
    if is_up(lowest):
        return SunTime(lowest, "up")
    seconds = range(highest, lowest + direction, direction)
    return SunTime(seconds[bisect_left(seconds, True, key=lambda time: not is_up(time))])
