"""Follows another machine's position smoothly, from readings that arrive with jitter.

A straight line is fitted to the readings' times. The show's clock is then moved towards that line by changing only
its rate. So the position does not jump, unless the error exceeds `JUMP_S`, and it does not drift from the readings.
"""

from luxcue.playback.clocks import LinearClock

JUMP_S = 0.25
"""A larger error is corrected by a jump, not by a change of rate."""

_FIT_READINGS, _FIT_READINGS_AT_START = 48, 8  # readings
_OUTLIERS_FOR_NEW_RATE = 4
_NARROWEST_GATE_S, _WIDEST_GATE_S = 0.004, 0.03
_HORIZON_S = 1.0
_TOLERANCE_S = 0.003


class ClockFollower:
    def __init__(self, rate: float, slowest: float, fastest: float) -> None:
        """Rates are in positions a second. `rate` is assumed until readings say otherwise."""
        self.line = LinearClock(0.0, 0.0, rate)
        self._period = 1 / rate
        self._periods = 1 / fastest, 1 / slowest
        self._jitter_s = 0.0
        self.start(0.0, 0.0)

    @property
    def rate(self) -> float:
        return 1 / self._period

    def start(self, now: float, position: float) -> None:
        """Restarts from `position`, at the rate last measured."""
        self._time, self._position, self._count = now, position, _FIT_READINGS_AT_START
        self._outliers: list[tuple[float, float, float]] = []
        self.line = LinearClock(now, position, self.rate)

    def follow(self, now: float, position: float) -> bool:
        """Adds a reading, whose position must be later than the last. Returns whether `line` has changed."""
        self._fit(now, position)
        wanted, reached = position + (now - self._time) * self.rate, self.line.read(now)
        if abs(wanted - reached) > JUMP_S * self.rate:
            self.line = LinearClock(now, wanted, self.rate)
            return True
        rate = self.rate + (wanted - reached) / _HORIZON_S
        miss_s = abs(rate - self.line.rate) * _HORIZON_S * self._period
        if miss_s < _TOLERANCE_S and now < self.line.at + _HORIZON_S:
            return False
        self.line = LinearClock(now, reached, rate)
        return True

    def _fit(self, now: float, position: float) -> None:
        step, self._position = position - self._position, position
        self._time += step * self._period
        lateness = now - self._time
        gate = min(max(4 * self._jitter_s, _NARROWEST_GATE_S), _WIDEST_GATE_S)
        # Delayed readings arrive together, each less late than the one before. That is not a change of rate.
        before = self._outliers[-1][2] if self._outliers else 0.0
        is_catching_up = 0 < lateness < before - step * self._period / 2
        if abs(lateness) < gate or lateness * before < 0 or is_catching_up:
            self._outliers.clear()
        if abs(lateness) >= gate:
            self._outliers.append((now, position, lateness))
        if len(self._outliers) == _OUTLIERS_FOR_NEW_RATE:
            since, first, _ = self._outliers[0]
            self._time, self._period, self._count = (
                now,
                (now - since) / (position - first),
                len(self._outliers),
            )
            self._outliers.clear()
        else:
            # These gains give the least-squares line through the last `count` readings.
            lateness = min(max(lateness, -gate), gate)
            count = self._count = min(self._count + 1, _FIT_READINGS)
            self._time += lateness * 2 * (2 * count - 1) / (count * (count + 1))
            self._period += lateness * 6 / (count * (count + 1)) / step
            self._jitter_s += (abs(lateness) - self._jitter_s) / _FIT_READINGS
        self._period = min(max(self._period, self._periods[0]), self._periods[1])
