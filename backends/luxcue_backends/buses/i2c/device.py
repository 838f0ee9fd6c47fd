"""What every device on an I2C bus has: an address, a top speed, a driver and a simulator."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any, ClassVar, NamedTuple, Protocol, cast

from pydantic import PlainValidator

from luxcue.errors import InputError
from luxcue.hal.gpio import line_name
from luxcue.hal.hardware import Bus, Device
from luxcue.hal.scan import RigEntry
from luxcue.values.node import Node
from luxcue.values.numbers import DATASHEET_INTEGER, parse_datasheet_integer, written_as
from luxcue.values.words import quote
from luxcue_backends.buses.i2c.address_allocator import AddressAllocator
from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.buses.i2c.encoder import Group
from luxcue_backends.buses.i2c.led_faults import LedMonitor
from luxcue_backends.buses.i2c.port import Port
from luxcue_backends.buses.i2c.reset_lines import ResetPin
from luxcue_backends.simulation import I2cTarget

USABLE_ADDRESSES = range(0x08, 0x78)


def _parse_address(value: object) -> int:
    try:
        return parse_datasheet_integer(value)
    except InputError:
        raise InputError(f"{quote(value)} is not an I2C address; write it like 0x60") from None


Address = Annotated[
    int,
    PlainValidator(_parse_address),
    written_as(
        DATASHEET_INTEGER,
        "0x60",
        "integer",
        title="address",
        minimum=USABLE_ADDRESSES[0],
        maximum=USABLE_ADDRESSES[-1],
    ),
]


def meant_as_hex(node: Node) -> int | None:
    """What the address at `node` would be if its digits, written with no 0x, were meant as hexadecimal."""
    text = str(node.value).strip()
    return int(text, 16) if text.isascii() and text.isdigit() else None


def address_mistake(address: int, node: Node, allowed: Sequence[int]) -> str | None:
    """An error message if `address` is not in `allowed`. It names the likely mistake, if there is one."""
    if address in allowed:
        return None
    if (as_hex := meant_as_hex(node)) in allowed:
        return f"{address} is decimal for {address:#04x}; write {as_hex:#04x}"
    if address > USABLE_ADDRESSES[-1] and address >> 1 in allowed:
        return f"{address:#04x} is an 8-bit address, with the read/write bit; write {address >> 1:#04x}"
    choice = f"{allowed[0]:#04x} to {allowed[-1]:#04x}" if len(allowed) > 1 else f"{allowed[0]:#04x}"
    return f"{address:#04x} is not a possible address here; use {choice}"


class ProbeResult(NamedTuple):
    """What reading a chip's registers shows about it."""

    kinds: tuple[str, ...]
    """The types that it may be, the safest guess first."""
    group_addresses: frozenset[int] = frozenset()
    """The group addresses that it answers now."""


class _HasGpio(Protocol):
    gpio: str


class I2cDevice(Device):
    bus_types = ("i2c",)
    addresses: ClassVar[Sequence[int]] = USABLE_ADDRESSES
    top_speed_hz: ClassVar[float] = 400e3
    recognisable: ClassVar[bool] = False
    needs_calibration: ClassVar[bool] = False
    allows_bare_read: ClassVar[bool] = True
    """Whether it is safe to read the chip without writing a register number first, in any state."""

    address: Address

    @property
    def shared_addresses(self) -> Mapping[int, str]:
        """Addresses that every chip of the family answers from power-on, with what each is for."""
        return {}

    @property
    def frame_registers(self) -> int:
        """The number of registers that a frame writes when everything changes."""
        return self.chip().layout.size

    @property
    def reset_pin(self) -> ResetPin | None:
        """The chip's RESET or EN pin, if the rig puts it on a GPIO line."""
        return None

    @property
    def driven_reset_pin(self) -> ResetPin | None:
        """`reset_pin`, if luxcue drives it. A compiled show's player does not."""
        return None if self.is_compiled else self.reset_pin

    @property
    def inverted_mask(self) -> int:
        return sum(1 << channel for channel in self.inverted_channels)

    def has_own_reset_line(self, devices_on_bus: Iterable[Device]) -> bool:
        """Whether it may be reset by a line that no other device shares. `devices_on_bus` includes this device."""
        if self.inverted_channels:
            return False
        pins = [device.reset_pin for device in devices_on_bus if isinstance(device, I2cDevice)]
        own = self.driven_reset_pin
        return own is not None and sum(pin.line == own.line for pin in pins if pin) == 1

    def claims(self, bus: Bus) -> Mapping[str, str]:
        pin = self.reset_pin
        return {pin.key: line_name(pin.line, cast(_HasGpio, bus).gpio)} if pin else {}

    def led_monitor(self, chip: Any) -> LedMonitor | None:
        """A new monitor for the driver `chip`, if this type can detect faulty LEDs while it plays."""
        return None

    def chip(self) -> Chip:
        raise NotImplementedError

    def form_groups(self, chips: Sequence[Any], allocator: AddressAllocator) -> list[Group]:
        """Called once, before `Chip.set_up`, with the bus's drivers of one class. Returns groups, largest first."""
        return []

    def start_track(self, chips: Sequence[Any], allocator: AddressAllocator) -> None:
        """`Link.start_track`, for the bus's drivers of one class."""
        for chip in chips:
            chip.forget()

    def compiled_notes(self) -> list[str]:
        return [f"hold its `{pin.key}` pin high"] if (pin := self.reset_pin) else []

    def simulator(self) -> I2cTarget:
        raise NotImplementedError

    def recognise(self, read: Callable[[int], int]) -> ProbeResult | None:
        """For a `recognisable` type: identifies a chip by its registers. None if it is not of this family."""
        raise NotImplementedError

    def calibrate(self, port: Port, now: Callable[[], float]) -> RigEntry:
        """For a type that `needs_calibration`: measures this chip, and returns the results as rig keys."""
        raise NotImplementedError

    def diagnose(self, port: Port, channels: Sequence[int]) -> Mapping[int, str]:
        """Tests `channels`, and returns the fault of each faulty one. Empty if the chip cannot detect faults."""
        return {}

    def check(self, node: Node) -> None:
        if mistake := address_mistake(self.address, node["address"], self.addresses):
            node["address"].report(mistake)
