"""A port that sends nothing, and logs the writes for a compiled show."""

from collections.abc import Collection, Sequence

from luxcue.hal.writes import BusPause, I2cWrite, WriteLog
from luxcue_backends.buses.i2c.meter import MeterPort
from luxcue_backends.buses.i2c.wire import Adapter


class CapturePort(MeterPort):
    """Only the rig's own addresses answer a read, and they give 0."""

    def __init__(self, addresses: Collection[int], speed_hz: float, adapter: Adapter, log: WriteLog) -> None:
        super().__init__(addresses, speed_hz, adapter)
        self._log = log
        self._now = 0.0

    def advance(self, now: float) -> None:
        self._now = now

    def transfer(self, messages: Sequence[tuple[int, bytes]]) -> None:
        for count, (address, data) in enumerate(messages, 1):
            self._log.add(self._now, I2cWrite(address, bytes(data), stop=count == len(messages)))

    def pause(self, seconds: float) -> None:
        self._log.add(self._now, BusPause(seconds))
