"""SCL and SDA on a simulated I2C bus.

A START, a bit and a STOP each take one clock period, as on the wire. SCL is low for its first half. SDA changes
a quarter of the way in, and for a START or a STOP again at three quarters, while SCL is high.
"""

from collections.abc import Iterator

from luxcue.hal.trace import Edge, Trace
from luxcue_backends.buses.i2c.wire import I2cWire, Transaction

_START, _STOP = (True, False), (False, True)


def trace_of(wire: I2cWire) -> Trace:
    trace = Trace({"scl": True, "sda": True})
    wire.observer = lambda transaction: trace.add(_edges(transaction, 1 / wire.speed_hz))
    return trace


def _edges(transaction: Transaction, period_s: float) -> Iterator[Edge]:
    for number, (early, late) in enumerate(_periods(transaction)):
        t = transaction.start + number * period_s
        if number:  # before the first START, both lines are already high
            yield t, "scl", False
            yield t + period_s / 4, "sda", early
            yield t + period_s / 2, "scl", True
        if late != early:
            yield t + period_s * 3 / 4, "sda", late


def _periods(transaction: Transaction) -> Iterator[tuple[bool, bool]]:
    """SDA as SCL rises, and as it falls again."""
    for number, message in enumerate(transaction.messages, 1):
        yield _START
        refused = transaction.nacked and number == len(transaction.messages)
        ends_in_nack = refused or (message.read and bool(message.data))  # a host ends a read with a NACK
        for index, byte in enumerate([message.address << 1 | message.read, *message.data]):
            bits = [bool(byte & 0x80 >> bit) for bit in range(8)]
            for level in (*bits, ends_in_nack and index == len(message.data)):
                yield level, level
    yield _STOP
