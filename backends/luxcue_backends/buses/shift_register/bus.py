"""The `gpio` and `spi` buses, each of which carries one chain of shift registers."""

import math
from collections.abc import Mapping
from contextlib import ExitStack, closing
from typing import cast

from luxcue.hal.gpio import DEFAULT_GPIO, Line, line_name
from luxcue.hal.hardware import Bus, Device
from luxcue.hal.link import Link
from luxcue.hal.nodes import NodePath
from luxcue.hal.scan import Inspector
from luxcue.hal.writes import ChainPins, WriteLog
from luxcue.values.node import Node
from luxcue.values.numbers import Hertz
from luxcue.values.words import quote
from luxcue_backends.buses.shift_register.device import Burst, ShiftRegisterDevice
from luxcue_backends.buses.shift_register.linux import (
    DEFAULT_SPI_BUFFER,
    OpenLines,
    OpenSpi,
    open_lines,
    open_spi,
)
from luxcue_backends.buses.shift_register.port import LinuxPort, ShiftRegisterPort, SimulatedShiftRegisterPort
from luxcue_backends.buses.shift_register.spi_pins import controller_pins
from luxcue_backends.buses.shift_register.wire import (
    DIRECTION_CHANGE_S,
    GPIO_WRITE_S,
    SPI_OVERHEAD_S,
    Chain,
    ShiftRegisterWire,
)

_SLOWEST_HZ = 10e3


class GpioBus(Bus):
    """Every bit is clocked out on three GPIO lines."""

    gpio: NodePath = DEFAULT_GPIO
    lat: Line
    sclk: Line
    sin: Line
    sout: Line | None = None

    def claims(self) -> Mapping[str, str]:
        return {key: line_name(line, self.gpio) for key, line in self._lines().items()}

    def check(self, node: Node, devices: Mapping[str, tuple[Device, Node]]) -> None:
        names = list(devices)
        for name in names[1:]:
            devices[name][1]["bus"].report(
                f"this bus already carries {quote(names[0])}, and takes one chain; "
                "raise that device's `count`, or add a bus"
            )

    def open(self, name: str, devices: Mapping[str, Device], *, sim: bool) -> Link:
        (device,), chain = devices, _chain(devices)
        port = self._port(name, chain, sim)
        with ExitStack() as on_failure:
            on_failure.enter_context(closing(port))
            link = chain.link(device, port)
            on_failure.pop_all()
        return link

    def inspect(self, name: str, devices: Mapping[str, Device], *, sim: bool) -> Inspector | None:
        if self.sout is None or not devices:
            return None
        (device,), chain = devices, _chain(devices)
        return chain.inspector(device, self._port(name, chain, sim))

    def frame_cost(self, devices: Mapping[str, Device]) -> tuple[int, float]:
        """The bytes and the seconds of one full frame, using the simulated wire's times for system calls."""
        bursts = _chain(devices).frame_bursts()
        return sum(burst.size for burst in bursts), sum(map(self._seconds, bursts))

    def capture(self, name: str, devices: Mapping[str, Device], log: WriteLog) -> Link:
        from luxcue_backends.buses.shift_register.capture import CaptureWire  # playing does not need it

        (device,), wire = devices, CaptureWire(ChainPins(self.sin, self.sclk, self.lat), log)
        return _chain(devices).link(device, SimulatedShiftRegisterPort(name, cast(ShiftRegisterWire, wire)))

    def _lines(self) -> dict[str, int]:
        lines = {"lat": self.lat, "sclk": self.sclk, "sin": self.sin}
        return lines if self.sout is None else lines | {"sout": self.sout}

    def _port(self, name: str, chain: ShiftRegisterDevice, sim: bool) -> ShiftRegisterPort:
        if sim:
            return SimulatedShiftRegisterPort(name, self._wire(chain.simulator()))

        def open_nodes(resources: ExitStack) -> tuple[OpenLines, OpenSpi | None]:
            spi = self._open_spi(name, resources)
            return open_lines(self.gpio, self._lines(), name, resources, has_spi=spi is not None), spi

        return LinuxPort(name, open_nodes)

    def _open_spi(self, name: str, resources: ExitStack) -> OpenSpi | None:
        return None

    def _wire(self, chain: Chain) -> ShiftRegisterWire:
        return ShiftRegisterWire(chain, spi_hz=None, has_sout=self.sout is not None)

    def _seconds(self, burst: Burst) -> float:
        return _banging_seconds(burst.size)


class SpiBus(GpioBus):
    """SPI sends most of the data. The GPIO lines clock out only the last bytes, during which LAT must rise."""

    device: NodePath
    speed: Hertz = 4e6

    def claims(self) -> Mapping[str, str]:
        return {"device": self.device, **super().claims()}

    def signal_on(self, chip: str, line: int) -> str | None:
        return controller_pins(self.device, chip).get(line)

    def check(self, node: Node, devices: Mapping[str, tuple[Device, Node]]) -> None:
        super().check(node, devices)
        if self.speed < _SLOWEST_HZ:
            node["speed"].report(f"{self.speed:g} Hz is too slow for SPI; write the unit, as in 4MHz")
        for name, (device, _) in devices.items():
            if isinstance(device, ShiftRegisterDevice):
                self._check_speed(node["speed"], name, device)
        taken = controller_pins(self.device, self.gpio)
        for key, line in self._lines().items():
            if line in taken:
                node[key].warn(
                    f"line {line} is {taken[line]}, and `{key}` would take it from the SPI controller; "
                    "use a spare GPIO"
                )

    def _check_speed(self, node: Node, name: str, device: ShiftRegisterDevice) -> None:
        speed = f"{self.speed / 1e6:g} MHz"
        if self.speed > device.fastest_hz:
            node.report(f"{speed} is too fast for {quote(name)}; use {device.fastest_hz / 1e6:g}MHz or less")
        elif device.count > 1 and self.speed > device.fastest_chained_hz:
            node.warn(
                f"at {speed}, a bit may not pass from one chip of {quote(name)} to the next in time; "
                f"use {device.fastest_chained_hz / 1e6:g}MHz or less"
            )

    def _open_spi(self, name: str, resources: ExitStack) -> OpenSpi:
        return open_spi(self.device, self.speed, name, resources)

    def _wire(self, chain: Chain) -> ShiftRegisterWire:
        return ShiftRegisterWire(
            chain, spi_hz=self.speed, spi_buffer=DEFAULT_SPI_BUFFER, has_sout=self.sout is not None
        )

    def _seconds(self, burst: Burst) -> float:
        bulk = burst.size - burst.banged
        shifting = math.ceil(bulk / DEFAULT_SPI_BUFFER) * SPI_OVERHEAD_S + 8 * bulk / self.speed
        if burst.banged:
            return shifting + 2 * DIRECTION_CHANGE_S + _banging_seconds(burst.banged)
        return shifting + 2 * GPIO_WRITE_S


def _chain(devices: Mapping[str, Device]) -> ShiftRegisterDevice:
    (device,) = devices.values()
    return cast(ShiftRegisterDevice, device)


def _banging_seconds(size: int) -> float:
    """Each bit takes two GPIO writes, and lowering LAT takes one more."""
    return (16 * size + 1) * GPIO_WRITE_S
