"""Keeps one open sound device supplied with samples."""

import numpy as np

from luxcue.errors import DeviceError
from luxcue.output.audio.device import SoundDevice
from luxcue.output.audio.device_clock import DeviceClock
from luxcue.output.audio.mixer import Mixer
from luxcue.output.audio.schedule import AudioSchedule

START_S = 3.0
"""A Bluetooth speaker, or a sound server that has been idle, can take seconds to start."""
_STALLED_S = 1.0
_AHEAD_S, _BLOCK_S = 0.5, 0.1
_CHANGE_S = 0.05  # for the thread to wake, seek in the file, and mix a block
_FAR_OUT_S = 0.05


class AudioStream:
    """Samples are mixed half a second ahead, so that a busy interpreter or a slow disk cannot interrupt the sound.

    When the schedule changes, the samples that the device has not taken yet are mixed again.

    If the device `leads`, each sample has a fixed sound time, and `lag` tells how far the light must move.
    Otherwise the samples' times follow the device's clock, and the mixer makes up the difference.
    """

    def __init__(self, device: SoundDevice, now: float, *, leads: bool) -> None:
        self.mixer = Mixer(device.rate)
        self.lag = 0.0
        """By how much the sound is later than it should be."""
        self._device, self._leads, self._opened_at = device, leads, now
        self._clock = DeviceClock(device.rate, device.stated_delay)
        self._mixed: AudioSchedule | None = None
        """The schedule that the samples in the ring agree with."""
        self._first_time = 0.0
        """The sound time of sample 0."""
        self._silent_at: float | None = None

    @property
    def is_running(self) -> bool:
        return self._clock.origin is not None

    def close(self) -> None:
        self._device.close()
        self.mixer.close()

    def fade_out(self, now: float) -> float:
        """Returns the seconds until the device is silent, and can be closed with no click."""
        if self._silent_at is None:
            self._silent_at = self.soonest() or now
            silence = np.zeros((round(_CHANGE_S * self._device.rate), 2), np.float32)
            self._device.ring.write(self._device.ring.reading().stop, silence)
            self._mixed = None
        return self._silent_at - now

    def soonest(self) -> float | None:
        """When a change of schedule that is made now can reach the DAC. Any thread may call this."""
        if (origin := self._clock.origin) is None:
            return None
        return origin + self._device.ring.reading().stop / self._device.rate + _CHANGE_S

    def fill(self, schedule: AudioSchedule, now: float) -> bool:
        """Mixes one block if there is room, and returns whether there was. Raises DeviceError if the device is lost."""
        ring, rate = self._device.ring, self._device.rate
        reading = ring.reading()
        self._clock.add(reading)
        origin = self._clock.origin
        if now > (self._opened_at + START_S if origin is None else reading.at + _STALLED_S):
            raise DeviceError("the sound device takes no sound; check its cable, or the sound server")
        if origin is None:
            return False
        self.lag = origin - schedule.epoch - self._first_time
        is_far_out = self._mixed is None or abs(self.lag) > _FAR_OUT_S
        if is_far_out or not self._leads:
            self._first_time, self.lag = origin - schedule.epoch, 0.0
        start = ring.written
        if is_far_out or self._has_changed(schedule, reading.stop, start):
            self.mixer.restart()
            start = reading.stop
        self._mixed, self._silent_at = schedule, None
        if start > reading.stop + _AHEAD_S * rate:
            return False
        ring.write(start, self.mixer.mix(schedule, self._first_time + start / rate, round(_BLOCK_S * rate)))
        return True

    def _has_changed(self, schedule: AudioSchedule, start: int, stop: int) -> bool:
        """Whether the new schedule would sound different in these samples."""
        if (mixed := self._mixed) is None or mixed.spans == schedule.spans:
            return False
        first, last = (self._first_time + number / self._device.rate for number in (start, stop))
        changes = [span.start for span in schedule.spans if first < span.start < last]
        return not all(schedule.sounds_like(mixed, time) for time in (first, *changes, last))
