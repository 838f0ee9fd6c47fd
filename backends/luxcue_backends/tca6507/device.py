"""The TCA6507 in a rig."""

from collections.abc import Callable, Collection

from luxcue.hal.gpio import Line
from luxcue.hal.hardware import Bus, Device
from luxcue.hal.scan import RigEntry
from luxcue.values.node import Node
from luxcue.values.numbers import Hertz, Level
from luxcue_backends.buses.i2c.device import Address, I2cDevice, ProbeResult
from luxcue_backends.buses.i2c.port import Port
from luxcue_backends.buses.i2c.reset_lines import ResetPin
from luxcue_backends.simulation import I2cTarget
from luxcue_backends.tca6507 import calibration, recognition, registers
from luxcue_backends.tca6507.driver import Tca6507Driver
from luxcue_backends.tca6507.offloader import BankOffloader


class Tca6507(I2cDevice):
    addresses = (registers.ADDRESS,)
    recognisable = needs_calibration = True
    allows_bare_read = False  # its register pointer may be at the write-only Initialization register
    shared_levels = (registers.INTENSITIES, registers.FULL)
    address: Address = registers.ADDRESS
    oscillator: Hertz | None = None
    min_on: Level = 0.0
    enable: Line | None = None

    @property
    def reset_pin(self) -> ResetPin | None:
        if self.enable is None:
            return None
        # The datasheet asks for "approximately" 60 µs, so the pulse is longer.
        return ResetPin("enable", self.enable, pulse_s=200e-6, start_up_s=5e-3, is_low_at_exit=True)

    @property
    def channel_count(self) -> int:
        return registers.OUTPUTS

    @property
    def least_light(self) -> float:
        return 0 if self.min_on else 0.5 / registers.FULL

    @property
    def _least_code(self) -> int:
        return registers.intensity_code(self.min_on, 1)

    def excesses(self, channels_used: int, budget_ma: float) -> list[str]:
        each_ma, found = self.current or 0, []
        if each_ma > registers.OUTPUT_MA:
            found.append(
                f"{each_ma:g} mA an output, and a TCA6507 takes {registers.OUTPUT_MA} mA; fit larger resistors"
            )
        if (total_ma := min(each_ma * channels_used, budget_ma)) > registers.TOTAL_MA:
            limit = registers.TOTAL_MA
            found.append(f"{total_ma:g} mA in all, and a TCA6507 takes {limit} mA; add `budget: {limit}mA`")
        return found

    def chip(self) -> Tca6507Driver:
        return Tca6507Driver(self._least_code, self.inverted_mask)

    def simulator(self) -> I2cTarget:
        from luxcue_backends.tca6507.simulator import Tca6507Simulator  # a real rig does not need it

        return Tca6507Simulator(self.oscillator or registers.OSCILLATOR_HZ)

    def recognise(self, read: Callable[[int], int]) -> ProbeResult | None:
        return recognition.recognise(read)

    def calibrate(self, port: Port, now: Callable[[], float]) -> RigEntry:
        if len(self.inverted_channels) == registers.OUTPUTS:  # then it runs nothing by itself
            return {}
        return {
            "oscillator": f"{calibration.measure_oscillator_hz(port, now, self.inverted_mask) / 1e3:.1f}kHz"
        }

    def offloader(self, bus: Bus, devices_on_bus: Collection[Device]) -> BankOffloader:
        return BankOffloader(self.oscillator, self._least_code, can_measure=not self.is_compiled)

    def compiled_notes(self) -> list[str]:
        unmeasured = (
            "it has no `oscillator`, so a pulse that it runs alone may be up to 39% slow or 26% fast, "
            "and other pulses and fades have only 16 levels; `luxcue scan --calibrate` measures it"
        )
        return [*super().compiled_notes(), *([] if self.oscillator else [unmeasured])]

    def check(self, node: Node) -> None:
        super().check(node)
        lowest, highest = registers.OSCILLATOR_RANGE_HZ
        if self.oscillator and not 0.95 * lowest <= self.oscillator <= 1.05 * highest:
            fix = f"use {lowest / 1e3:g}kHz to {highest / 1e3:g}kHz, as `luxcue scan --calibrate` gives it"
            node["oscillator"].report(f"no TCA6507 runs at {self.oscillator:g} Hz; {fix}")
