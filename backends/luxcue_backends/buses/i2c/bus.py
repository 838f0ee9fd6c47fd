"""An I2C bus in a rig."""

import logging
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, PlainValidator, WithJsonSchema

from luxcue.errors import DeviceError, InputError
from luxcue.hal.gpio import DEFAULT_GPIO
from luxcue.hal.hardware import Bus, Device
from luxcue.hal.health import CHECK_EVERY_S
from luxcue.hal.nodes import NodePath
from luxcue.hal.scan import Inspector
from luxcue.hal.writes import WriteLog
from luxcue.values.node import Node
from luxcue.values.numbers import Hertz
from luxcue.values.time import Musical, Time, parse_time
from luxcue.values.words import as_list, fold, keyword, quote
from luxcue_backends.buses.gpio_outputs import GpioOutputs
from luxcue_backends.buses.i2c import host
from luxcue_backends.buses.i2c.adapters import default_adapter, parse_reserved
from luxcue_backends.buses.i2c.device import (
    USABLE_ADDRESSES,
    Address,
    I2cDevice,
    address_mistake,
    meant_as_hex,
)
from luxcue_backends.buses.i2c.link import I2cLink
from luxcue_backends.buses.i2c.meter import MeterPort, wire_seconds
from luxcue_backends.buses.i2c.port import NodePort, Port, SimulatedI2cPort
from luxcue_backends.buses.i2c.wire import Adapter, I2cWire

_DEFAULT_SPEED_HZ = 100e3
_LOWEST_SPEED_HZ = 1e3
_SHORTEST_CHECK_INTERVAL_S = 0.1
_OWN_PINS = {("/dev/i2c-1", DEFAULT_GPIO, 2): "SDA", ("/dev/i2c-1", DEFAULT_GPIO, 3): "SCL"}
_ADAPTERS = {"mixed": Adapter.MIXED, "single-address": Adapter.SINGLE_ADDRESS, "smbus": Adapter.SMBUS}

_log = logging.getLogger("luxcue")


def _parse_check_interval(value: object) -> float:
    if isinstance(value, str) and fold(value) == "never":
        return math.inf
    try:
        seconds = parse_time(value)
    except InputError as error:
        raise InputError(f"{error}, or write `never`") from None
    if isinstance(seconds, Musical):
        raise InputError("checks do not follow the tempo; write a time like 5s, or `never`")
    if seconds < _SHORTEST_CHECK_INTERVAL_S:
        raise InputError("such frequent checks would fill the bus; use 100ms or more, or `never` for none")
    return seconds


_CHECK_INTERVAL_SCHEMA = WithJsonSchema({"anyOf": [get_args(Time)[-1].json_schema, {"const": "never"}]})
_CheckInterval = Annotated[float, PlainValidator(_parse_check_interval), _CHECK_INTERVAL_SCHEMA]


class I2cBus(Bus):
    device: NodePath = "/dev/i2c-1"
    speed: Hertz | None = None
    reserved: Annotated[list[Address], BeforeValidator(as_list)] = []  # noqa: RUF012 (pydantic copies it)
    adapter: Annotated[Literal["auto", "mixed", "single-address", "smbus"], keyword("auto", *_ADAPTERS)] = (
        "auto"
    )
    gpio: NodePath = DEFAULT_GPIO
    check_every: _CheckInterval = CHECK_EVERY_S

    @property
    def speed_hz(self) -> float:
        return self.speed or host.clock_hz(self.device) or _DEFAULT_SPEED_HZ

    def claims(self) -> Mapping[str, str]:
        return {"device": self.device}

    def check(self, node: Node, devices: Mapping[str, tuple[Device, Node]]) -> None:
        chips = _on_i2c({name: device for name, (device, _) in devices.items()})
        shared = {address: role for chip in chips.values() for address, role in chip.shared_addresses.items()}
        self._check_reserved(node["reserved"], shared)
        if self.speed and self.speed < _LOWEST_SPEED_HZ:
            node["speed"].report(f"{self.speed:g} Hz is too slow for I2C; write the unit, like 400kHz")
        elif self.speed and (too_fast := _too_fast(self.speed, chips)):
            node["speed"].report(f"{too_fast}; slow the bus, or move that chip to another")
        owners: dict[int, str] = {}
        for name, chip in chips.items():
            place, address = devices[name][1]["address"], f"{chip.address:#04x}"
            if chip.address in owners:
                place.report(
                    f"{address} is also the address of {quote(owners[chip.address])}; give each its own"
                )
            elif chip.address in shared:
                place.report(f"{address} is {shared[chip.address]}; set the address pins to another")
            elif chip.address in self.reserved:
                place.report(f"{address} is reserved on this bus; use another, or take it out of `reserved`")
            owners.setdefault(chip.address, name)
            if (pin := chip.reset_pin) and (signal := self.signal_on(self.gpio, pin.line)):
                devices[name][1][pin.key].warn(f"line {pin.line} is this bus's {signal}; use a spare GPIO")

    def signal_on(self, chip: str, line: int) -> str | None:
        signal = _OWN_PINS.get((self.device, chip, line))
        return signal and f"{signal} on a Raspberry Pi"

    def open(self, name: str, devices: Mapping[str, Device], *, sim: bool) -> I2cLink:
        settings = _on_i2c(devices)
        port = self._simulate(settings) if sim else self._connect(name, settings)
        return self._link(name, settings, port)

    def frame_cost(self, devices: Mapping[str, Device]) -> tuple[int, float]:
        size = sum(2 + device.frame_registers for device in _on_i2c(devices).values())
        return size, wire_seconds(size, len(devices), self.speed_hz)

    def meter(self, name: str, devices: Mapping[str, Device]) -> I2cLink:
        settings = _on_i2c(devices)
        addresses = [device.address for device in settings.values()]
        return self._link(name, settings, MeterPort(addresses, self.speed_hz, self._simulated_adapter()))

    def capture(self, name: str, devices: Mapping[str, Device], log: WriteLog) -> I2cLink:
        from luxcue_backends.buses.i2c.capture import CapturePort  # playing does not need it

        settings = _on_i2c(devices)
        addresses = [device.address for device in settings.values()]
        adapter = _ADAPTERS.get(self.adapter, Adapter.MIXED)
        return self._link(name, settings, CapturePort(addresses, _DEFAULT_SPEED_HZ, adapter, log))

    def _link(self, name: str, devices: Mapping[str, I2cDevice], port: Port) -> I2cLink:
        return I2cLink(name, self.device, port, devices, frozenset(self.reserved), self.check_every)

    def _simulated_adapter(self) -> Adapter:
        unknown = Adapter.SINGLE_ADDRESS if host.has_adapter(self.device) else Adapter.MIXED
        return _ADAPTERS.get(self.adapter) or host.adapter_kind(self.device) or unknown

    def _real_adapter(self) -> Adapter:
        stated, known = _ADAPTERS.get(self.adapter), host.adapter_kind(self.device)
        if stated is Adapter.MIXED and known is Adapter.SINGLE_ADDRESS:
            _log.warning(
                "%s can hang on a transfer with two addresses, so `adapter: mixed` is ignored; remove that key",
                self.device,
            )
            return known
        return stated or known or Adapter.SINGLE_ADDRESS

    def inspect(self, name: str, devices: Mapping[str, Device], *, sim: bool) -> Inspector:
        from luxcue_backends.buses.i2c.inspector import I2cInspector  # playing does not need it

        settings = _on_i2c(devices)
        port = self._simulate(settings) if sim else self._connect(name, settings)
        return I2cInspector(self.device, port, self.reserved, settings)

    @classmethod
    def to_scan(cls, node: Path | None, reserved: Sequence[str]) -> Self:
        addresses = [parse_reserved(text) for text in reserved]
        return cls(device=str(node or default_adapter()), reserved=addresses)

    def _simulate(self, devices: Mapping[str, I2cDevice]) -> Port:
        chips, pins = [], []
        for device in devices.values():
            chip = device.simulator()
            if pin := device.reset_pin:
                from luxcue_backends.buses.i2c.simulated_pin import ChipWithPin  # few rigs need it

                pins.append(chip := ChipWithPin(chip, pin.key, pin.line))
            chips.append(chip)
        wire = I2cWire(chips, self.speed_hz, self._simulated_adapter(), frozenset(self.reserved))
        return SimulatedI2cPort(wire, pins)

    def _connect(self, name: str, devices: Mapping[str, I2cDevice]) -> Port:
        if actual_hz := host.clock_hz(self.device):
            fix = "on a Raspberry Pi, set dtparam=i2c_arm_baudrate in config.txt"
            if too_fast := _too_fast(actual_hz, devices):
                raise DeviceError(f"{self.device}: {too_fast}; {fix}")
            if self.speed and actual_hz != self.speed:
                _log.warning(
                    "%s runs at %g kHz, not %g kHz; %s", self.device, actual_hz / 1e3, self.speed / 1e3, fix
                )
        users = {
            pin.line: f"`{pin.key}` of device {quote(user)}"
            for user, device in reversed(list(devices.items()))
            if (pin := device.reset_pin)
        }
        lines = GpioOutputs(self.gpio, users, name) if users else None
        return NodePort(self.device, name, self._real_adapter(), lines)

    def _check_reserved(self, node: Node, shared: Mapping[int, str]) -> None:
        for index, address in enumerate(self.reserved):
            entry = node[index] if isinstance(node.value, list | tuple) else node
            if mistake := address_mistake(address, entry, USABLE_ADDRESSES):
                entry.report(mistake)
            elif isinstance(entry.value, str) and (as_hex := meant_as_hex(entry)) in shared:
                entry.report(
                    f"{address} is decimal for {address:#04x}; write that, or {as_hex:#04x} if you meant it"
                )


def _on_i2c(devices: Mapping[str, Device]) -> dict[str, I2cDevice]:
    return {name: device for name, device in devices.items() if isinstance(device, I2cDevice)}


def _too_fast(speed_hz: float, devices: Mapping[str, I2cDevice]) -> str | None:
    slowest = min(devices, key=lambda name: devices[name].top_speed_hz, default=None)
    if slowest is None or speed_hz <= (top_hz := devices[slowest].top_speed_hz):
        return None
    return (
        f"{speed_hz / 1e3:g} kHz is too fast for {quote(slowest)}, which takes {top_hz / 1e3:g} kHz at most"
    )
