"""The three parts in a rig."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import ClassVar

from luxcue.hal.gpio import Line
from luxcue.hal.hardware import Bus, Device
from luxcue.values.node import Node
from luxcue.values.numbers import Level, Ohms
from luxcue.values.words import Flag
from luxcue_backends.buses.i2c.address_allocator import AddressAllocator
from luxcue_backends.buses.i2c.bus import I2cBus
from luxcue_backends.buses.i2c.device import Address, I2cDevice, ProbeResult
from luxcue_backends.buses.i2c.encoder import Group
from luxcue_backends.buses.i2c.port import Port
from luxcue_backends.buses.i2c.reset_lines import ResetPin
from luxcue_backends.simulation import I2cTarget
from luxcue_backends.tlc591xx import compiled, diagnosis, groups, recognition, registers
from luxcue_backends.tlc591xx.driver import Tlc591xxDriver
from luxcue_backends.tlc591xx.error_flags import ErrorFlagMonitor
from luxcue_backends.tlc591xx.offloader import GroupOffloader
from luxcue_backends.tlc591xx.registers import TLC59108, TLC59108F, TLC59116, Part

_CURRENT_TOLERANCE = 0.02  # IREF's steps are 1.6% apart at most


class _Tlc591xx(I2cDevice):
    part: ClassVar[Part]
    top_speed_hz = 1e6
    recognisable = True

    dither: Flag = False
    min_on: Level = 0.0
    reset: Line | None = None

    @property
    def reset_pin(self) -> ResetPin | None:
        return (
            None
            if self.reset is None
            else ResetPin("reset", self.reset, registers.RESET_PULSE_S, start_up_s=0)
        )

    @property
    def channel_count(self) -> int:
        return self.part.channels

    @property
    def shared_addresses(self) -> Mapping[int, str]:
        name = self.part.name.upper()
        return {
            self.part.all_call_address: f"the All Call address that every {name} answers",
            self.part.reset_address: f"the software reset address of every {name}",
        }

    @property
    def iref(self) -> int | None:
        return None

    @property
    def least_light(self) -> float:
        return 0 if self.min_on else 0.5 / 256 / (4 if self.dither else 1)

    @property
    def frame_registers(self) -> int:
        return self.part.subadr1 - registers.PWM0

    def excesses(self, channels_used: int, budget_ma: float) -> list[str]:
        each_ma, limit = self.channel_ma or 0, registers.CURRENT_RANGE_MA[1]
        if round(each_ma) <= limit:
            return []
        return [
            f"{each_ma:.0f} mA an output, and a {self.part.name.upper()} takes {limit} mA; fit a larger resistor"
        ]

    def chip(self) -> Tlc591xxDriver:
        driver = (compiled.CompiledDriver if self.is_compiled else Tlc591xxDriver)(
            self.part, self.address, self.iref, self.dither, self.min_on, self.inverted_mask
        )
        driver.polls_for_wraps = self.is_compiled
        return driver

    def form_groups(self, chips: Sequence[Tlc591xxDriver], allocator: AddressAllocator) -> list[Group]:
        formed = groups.form_groups(chips, allocator)
        if self.is_compiled:
            compiled.prepare_for_set_up(chips, allocator.port)
        return formed

    def start_track(self, chips: Sequence[Tlc591xxDriver], allocator: AddressAllocator) -> None:
        compiled.start_track(chips, allocator)

    def offloader(self, bus: Bus, devices_on_bus: Collection[Device]) -> GroupOffloader:
        obstacles = {self.part.reset_address, *self.part.pin_addresses}
        family = (
            each
            for each in devices_on_bus
            if isinstance(each, _Tlc591xx) and each.addresses == self.addresses
        )
        can_reset = (
            isinstance(bus, I2cBus)
            and obstacles.isdisjoint(bus.reserved)
            and not any(each.inverted_channels for each in family)
        )
        return GroupOffloader(
            can_reset=can_reset,
            arms_at_once=self.has_own_reset_line(devices_on_bus),
            arms_only_at_start=self.is_compiled,
            dither=self.dither,
            min_on=self.min_on,
        )

    def simulator(self) -> I2cTarget:
        from luxcue_backends.tlc591xx.simulator import Tlc591xxSimulator  # a real rig does not need it

        return Tlc591xxSimulator(self.part.name, self.address)

    def recognise(self, read: Callable[[int], int]) -> ProbeResult | None:
        return recognition.recognise(self.part, read)


class _ConstantCurrent(_Tlc591xx):
    current_key = "rext"

    rext: Ohms | None = None

    @property
    def channel_ma(self) -> float | None:
        return None if self.rext is None else registers.current_ma(self.iref, self.rext)

    @property
    def iref(self) -> int:
        if self.current is None or self.rext is None:
            return registers.IREF_DEFAULT
        return registers.nearest_iref(self.current, self.rext)

    def led_monitor(self, chip: Tlc591xxDriver) -> ErrorFlagMonitor:
        return ErrorFlagMonitor(chip)

    def diagnose(self, port: Port, channels: Sequence[int]) -> Mapping[int, str]:
        faulty = diagnosis.faulty_channels(
            port, self.part, self.address, self.iref, channels, self.inverted_mask
        )
        return dict.fromkeys(faulty, "open or overheated")

    def check(self, node: Node) -> None:
        super().check(node)
        if self.current is None:
            return
        lowest, highest = registers.CURRENT_RANGE_MA
        if self.rext is None:
            node["current"].report(
                "the current depends on the board's resistor; add `rext`, like `rext: 470`"
            )
        elif not lowest <= self.current <= highest:
            node["current"].report(
                f"{self.current:g} mA is outside the chip's range; use {lowest} to {highest} mA"
            )
        elif (
            abs((given := registers.current_ma(self.iref, self.rext)) / self.current - 1) > _CURRENT_TOLERANCE
        ):
            ideal = registers.current_ma(registers.IREF_DEFAULT, 1) / self.current
            node["current"].report(
                f"with {self.rext:g} Ω the nearest current is {given:.1f} mA; ask for that, or fit {ideal:.0f} Ω"
            )


class Tlc59108(_ConstantCurrent):
    part = TLC59108
    addresses = TLC59108.addresses
    address: Address = TLC59108.first_address


class Tlc59108F(_Tlc591xx):
    part = TLC59108F
    addresses = TLC59108F.addresses
    address: Address = TLC59108F.first_address


class Tlc59116(_ConstantCurrent):
    part = TLC59116
    addresses = TLC59116.addresses
    address: Address = TLC59116.first_address
