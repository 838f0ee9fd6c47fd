"""Fixes the system's date, time and time zone."""

import calendar
import time
from contextlib import contextmanager

import pytest


@contextmanager
def wall_clock(utc, zone):
    """`utc` is (year, month, day, hour, minute, second), and `zone` is a value of TZ."""
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", zone)
            patch.setattr(time, "time", lambda: calendar.timegm(utc))
            time.tzset()
            yield
    finally:
        time.tzset()
