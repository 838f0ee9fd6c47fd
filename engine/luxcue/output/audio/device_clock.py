"""Works out when a sound device's samples reach its DAC."""

from collections import deque
from statistics import median

from luxcue.output.audio.ring import RingReading

_READINGS, _AGREEING = 11, 3
_STEP_S = 0.01
_FILLING_S = 0.05
_LONGEST_DELAY_S = 2.0


class DeviceClock:
    """Each reading gives the time at which sample 0 would have reached the DAC, if the device had kept its exact rate.

    That time drifts with the device's crystal, and steps when the device runs out of samples. The median of the last
    readings is taken, because single ones can be late.
    """

    def __init__(self, rate: int, stated_delay: float) -> None:
        """`stated_delay` is used if the device does not measure the delay to its DAC."""
        self.origin: float | None = None
        """On the runner's clock. It is None until the device has settled."""
        self._rate, self._stated_delay = rate, stated_delay
        self._origins: deque[float] = deque(maxlen=_READINGS)
        self._last_start = -1

    def add(self, reading: RingReading) -> None:
        # A device first fills its buffer, and may then wait for seconds. It cannot know the delay of those samples.
        if reading.start == self._last_start or reading.at < reading.first_at + _FILLING_S:
            return
        delay = reading.delay if 0 < reading.delay < _LONGEST_DELAY_S else self._stated_delay
        self._last_start = reading.start
        self._origins.append(reading.at + delay - reading.start / self._rate)
        if len(newest := list(self._origins)[-_AGREEING:]) < _AGREEING:
            return
        if self.origin is not None and not min(newest) - _STEP_S < self.origin < max(newest) + _STEP_S:
            self._origins = deque(newest, _READINGS)
        self.origin = median(self._origins)
