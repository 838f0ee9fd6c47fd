"""A wire that takes no time, and logs the writes for a compiled show."""

import math

from luxcue.hal.writes import ChainPins, ChainWrite, WriteLog


class CaptureWire:
    """It has the members of a `ShiftRegisterWire` that a port uses.

    It claims to have SPI on either kind of bus, so that it is given most of the data as bytes, and not bit by bit.
    """

    spi_hz = math.inf
    spi_buffer = 4096
    has_sout = False
    free_at = 0.0

    def __init__(self, pins: ChainPins, log: WriteLog) -> None:
        self._pins, self._log = pins, log
        self._bits = self._bit_count = self._edges = 0
        self._lat = False

    def spi(self, data: bytes, t: float) -> None:
        self._shift_in(int.from_bytes(data), 8 * len(data))

    def drive(self, on: bool, t: float) -> None:
        pass

    def set_lines(self, t: float, *, lat: bool, sclk: bool, sin: bool) -> None:
        """The host lowers SCLK between two rises."""
        if sclk:
            self._shift_in(sin, 1)
            self._edges += lat
        elif self._lat and not lat:
            self._log.add(t, ChainWrite(self._pins, self._bits.to_bytes(self._bit_count // 8), self._edges))
            self._bits = self._bit_count = self._edges = 0
        self._lat = lat

    def _shift_in(self, bits: int, count: int) -> None:
        self._bits, self._bit_count = self._bits << count | bits, self._bit_count + count
