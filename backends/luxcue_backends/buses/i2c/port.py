"""The host's end of an I2C bus: a Linux device node, or a simulated wire."""

import errno
import os
import threading
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from smbus2 import I2cFunc, SMBus, i2c_msg

from luxcue.hal.link import real_time
from luxcue.hal.nodes import lock, opening
from luxcue_backends.buses.gpio_outputs import GpioOutputs
from luxcue_backends.buses.i2c.wire import (
    MAX_MESSAGE_BYTES,
    MAX_MESSAGES,
    SMBUS_BLOCK_BYTES,
    Adapter,
    I2cWire,
    Message,
)
from luxcue_backends.simulation import I2cTarget

if TYPE_CHECKING:
    from luxcue_backends.buses.i2c.simulated_pin import ChipWithPin


class Port(Protocol):
    """Failures are OSErrors, with the errno that Linux would give."""

    descriptor: int
    """The file descriptor for I2C_RDWR, or -1 if there is none."""
    adapter: Adapter

    @property
    def free_at(self) -> float:
        """See `Link.free_at`."""

    def advance(self, now: float) -> None:
        """Tells a simulated wire the time."""

    def transfer(self, messages: Sequence[tuple[int, bytes]]) -> None:
        """Writes to each address in turn, with one STOP at the end. See `check_transfer` for the limits."""

    def read(self, address: int, register: int | None) -> int:
        """Reads one byte. If `register` is None, nothing is written first."""

    def set_line(self, line: int, high: bool) -> None:
        """Drives a GPIO line that a device on this bus names."""

    def pause(self, seconds: float) -> None: ...

    def reopen(self) -> None:
        """Opens the node again, as it may have been unplugged. Raises DeviceError if it is not available."""

    def close(self) -> None: ...


def check_transfer(adapter: Adapter, messages: Sequence[tuple[int, bytes]]) -> None:
    """Raises OSError if this kind of adapter cannot carry the messages. One of 1 to 33 bytes is always possible."""
    sizes = [len(data) for _, data in messages]
    if not 1 <= len(sizes) <= MAX_MESSAGES or max(sizes) > MAX_MESSAGE_BYTES:
        raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
    if adapter is Adapter.MIXED or _fits_smbus(messages):
        return
    if adapter is Adapter.SMBUS or 0 in sizes or len({address for address, _ in messages}) > 1:
        raise OSError(errno.EOPNOTSUPP, os.strerror(errno.EOPNOTSUPP))


def _fits_smbus(messages: Sequence[tuple[int, bytes]]) -> bool:
    return len(messages) == 1 and 1 <= len(messages[0][1]) <= 1 + SMBUS_BLOCK_BYTES


class NodePort:
    def __init__(self, path: str, bus_name: str, adapter: Adapter, lines: GpioOutputs | None = None) -> None:
        """`adapter` is ignored if the node says that it has only SMBus."""
        self._path, self._bus_name = path, bus_name
        self._bus = SMBus()
        self._lines = lines
        self.descriptor = -1
        self.reopen()
        self.adapter = adapter if self._bus.funcs & I2cFunc.I2C else Adapter.SMBUS

    def reopen(self) -> None:
        self._close_adapter()
        try:
            with opening(self._path, "i2c", self._bus_name):
                self._bus.open(self._path)
                assert self._bus.fd is not None
                lock(self._bus.fd, self._path, self._bus_name)
                self.descriptor = self._bus.fd
            if self._lines:
                self._lines.open()
        except BaseException:
            self._close_adapter()
            raise

    @property
    def free_at(self) -> float:
        return real_time()

    def advance(self, now: float) -> None:
        pass

    def transfer(self, messages: Sequence[tuple[int, bytes]]) -> None:
        if self.descriptor < 0:
            raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))
        check_transfer(self.adapter, messages)
        if not _fits_smbus(messages):
            self._bus.i2c_rdwr(*(i2c_msg.write(address, data) for address, data in messages))
            return
        [(address, data)] = messages
        if len(data) == 1:
            self._bus.write_byte(address, data[0])
        elif len(data) == 2:  # the simplest adapters have no block writes
            self._bus.write_byte_data(address, data[0], data[1])
        else:
            self._bus.write_i2c_block_data(address, data[0], list(data[1:]))

    def read(self, address: int, register: int | None) -> int:
        # Unlike I2C_RDWR, these calls fail with EBUSY if a kernel driver owns the address.
        return (
            self._bus.read_byte(address) if register is None else self._bus.read_byte_data(address, register)
        )

    def set_line(self, line: int, high: bool) -> None:
        assert self._lines is not None
        self._lines.set(line, high)

    def pause(self, seconds: float) -> None:
        time.sleep(seconds)

    def close(self) -> None:
        self._close_adapter()
        if self._lines:
            self._lines.close()

    def _close_adapter(self) -> None:
        self.descriptor = -1
        self._bus.close()
        self._bus = SMBus()  # the old object caches the address that was set on its descriptor


class SimulatedI2cPort:
    descriptor = -1

    def __init__(self, wire: I2cWire, pins: Sequence["ChipWithPin"] = ()) -> None:
        self.wire = wire
        self._pins = pins
        self.chips: list[I2cTarget] = list(wire.chips)
        """Every chip of the rig, whether or not it is still plugged into the wire."""
        self.adapter = wire.adapter
        self._now = 0.0
        self._lock = threading.Lock()

    @property
    def free_at(self) -> float:
        return self.wire.free_at

    def advance(self, now: float) -> None:
        with self._lock:
            self._now = max(self._now, now)

    def transfer(self, messages: Sequence[tuple[int, bytes]]) -> None:
        check_transfer(self.adapter, messages)
        with self._lock:
            self.wire.transfer([Message(address, data) for address, data in messages], self._now)

    def read(self, address: int, register: int | None) -> int:
        pointer = [] if register is None else [Message(address, bytes([register]))]
        with self._lock:
            return self.wire.transfer([*pointer, Message(address, b"\0", read=True)], self._now)[0]

    def set_line(self, line: int, high: bool) -> None:
        with self._lock:
            for pin in self._pins:
                if pin.line == line:
                    pin.set_pin(high, max(self._now, self.wire.free_at))

    def pause(self, seconds: float) -> None:
        self.wire.free_at = max(self.wire.free_at, self._now) + seconds

    def light(self, now: float) -> list[float]:
        self.advance(now)
        with self._lock:
            return [duty for chip in self.chips for duty in chip.light(max(self._now, self.wire.free_at))]

    def reopen(self) -> None:
        pass

    def close(self) -> None:
        pass
