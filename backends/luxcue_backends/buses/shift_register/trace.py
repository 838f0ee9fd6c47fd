"""SCLK, SIN and LAT at the first chip of a simulated chain."""

from collections.abc import Iterator

from luxcue.hal.trace import Edge, Trace
from luxcue_backends.buses.shift_register.wire import (
    Direction,
    Lines,
    Operation,
    ShiftRegisterWire,
    SpiTransfer,
)


def trace_of(wire: ShiftRegisterWire) -> Trace:
    trace = Trace({"sclk": False, "sin": False, "lat": False})

    def observer(operation: Operation, t: float) -> None:
        match operation:
            case SpiTransfer(data):
                assert wire.spi_hz
                trace.add(_shifted(data, t, 1 / wire.spi_hz))
            case Direction():
                trace.add(iter([(t, "sclk", False), (t, "sin", False)]))
            case Lines(lat, sclk, sin) if wire.driving:
                trace.add(iter([(t, "sclk", sclk), (t, "sin", sin), (t, "lat", lat)]))
            case Lines(lat):
                trace.add(iter([(t, "lat", lat)]))

    wire.observer = observer
    return trace


def _shifted(data: bytes, start: float, period_s: float) -> Iterator[Edge]:
    """SPI mode 0: SIN changes as SCLK falls."""
    for bit in range(8 * len(data)):
        yield start + bit * period_s, "sin", bool(data[bit // 8] & 0x80 >> bit % 8)
        yield start + (bit + 0.5) * period_s, "sclk", True
        yield start + (bit + 1) * period_s, "sclk", False
