"""Keeps a sound device open and playing, through faults."""

import logging
import math
from collections.abc import Callable

from luxcue.errors import DeviceError
from luxcue.model.soundtrack import Soundtrack
from luxcue.output.audio.device import is_available, open_device
from luxcue.output.audio.schedule import AudioSchedule
from luxcue.output.audio.stream import AudioStream

_SERVICE_S, _SERVICE_AT_START_S = 0.1, 0.02
# Each try costs a process. So the wait grows with the age of the fault, by this share of it, between these bounds.
_RETRY_SHARE, _SOONEST_RETRY_S, _LATEST_RETRY_S = 0.1, 2.0, 30.0
_SOON_S = 0.001
_DEVICE, _FILE = "sound device", "sound file"

_log = logging.getLogger("luxcue")


class AudioFeeder:
    """It has no thread: call `service` when it asks, and after setting `wanted` or `schedule`.

    It never takes the frame lock, so the sound plays on through a change of show and through an effect that is slow.
    """

    def __init__(self, clock: Callable[[], float], on_lag: Callable[[float], None] | None) -> None:
        """With `on_lag`, the device leads. That function is told by how much the sound is later than the light."""
        self.wanted: Soundtrack | None = None
        """The soundtrack whose device is to be open."""
        self.schedule = AudioSchedule()
        self.faults: dict[str, str] = {}
        self._clock, self._on_lag = clock, on_lag
        self._stream: AudioStream | None = None
        self._chosen: Soundtrack | None = None
        self._failed_at = self._retry_at = -math.inf
        self._logged_damage: str | None = None

    @property
    def is_starting(self) -> bool:
        """Whether the wanted device has neither started nor failed yet."""
        if not _have_same_device(self.wanted, self._chosen):
            return True
        return bool(self.wanted) and _DEVICE not in self.faults and self.soonest() is None

    def soonest(self) -> float | None:
        """When a change of schedule that is made now can reach the DAC; None if no device is playing."""
        stream = self._stream
        return stream.soonest() if stream else None

    def service(self) -> float:
        """Does all that is due. Returns the seconds until there is more."""
        if not _have_same_device(wanted := self.wanted, self._chosen):
            if self._stream and (wait := self._stream.fade_out(self._clock())) > _SOON_S:
                return wait
            self.close()
            self._chosen, self.faults, self._retry_at = wanted, {}, -math.inf
        if wanted is None:
            return math.inf
        if self._clock() < self._retry_at:
            return self._retry_at - self._clock()
        has_failed = _DEVICE in self.faults
        try:
            if self._stream is None:
                if has_failed and not is_available(wanted.device):
                    return self._retry_later()
                device = open_device(wanted.device, wanted.file.rate, is_retry=has_failed)
                self._stream = AudioStream(device, self._clock(), leads=bool(self._on_lag))
            return self._feed(self._stream)
        except DeviceError as error:
            if not has_failed:
                _log.warning("%s; the lights play on", error)
                self._failed_at = self._clock()
            self.faults = {_DEVICE: str(error)}
            self.close()
            return self._retry_later()

    def close(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            stream.close()

    def _retry_later(self) -> float:
        now = self._clock()
        wait = min(max(_RETRY_SHARE * (now - self._failed_at), _SOONEST_RETRY_S), _LATEST_RETRY_S)
        self._retry_at = now + wait
        return wait

    def _feed(self, stream: AudioStream) -> float:
        while stream.fill(self.schedule, self._clock()):
            pass
        if not stream.is_running:
            return _SERVICE_AT_START_S
        if _DEVICE in self.faults:
            _log.info("the sound device works again")
        if (damage := stream.mixer.failure) and damage != self._logged_damage:
            _log.warning("%s; that part is silent", damage)
            self._logged_damage = damage
        self.faults = {_FILE: damage} if damage else {}
        if self._on_lag:
            self._on_lag(stream.lag)
        return _SERVICE_S


def _have_same_device(first: Soundtrack | None, second: Soundtrack | None) -> bool:
    return first.device == second.device if first and second else first is second
