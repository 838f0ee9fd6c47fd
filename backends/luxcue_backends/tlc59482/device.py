"""A chain of TLC59482s in a rig."""

from collections.abc import Sequence
from typing import Annotated, ClassVar

from pydantic import TypeAdapter, WrapValidator

from luxcue.hal.link import Link
from luxcue.hal.scan import Inspector
from luxcue.values.node import Node
from luxcue.values.numbers import Level, Ohms, parse_level
from luxcue.values.words import Flag
from luxcue_backends.buses.shift_register.device import Burst, ShiftRegisterDevice
from luxcue_backends.buses.shift_register.port import ShiftRegisterPort, SimulatedShiftRegisterPort
from luxcue_backends.buses.shift_register.wire import Chain
from luxcue_backends.tlc59482 import registers
from luxcue_backends.tlc59482.gsclk import Gsclk, Pwm
from luxcue_backends.tlc59482.link import ChainLink


def _parse_brightness(value: object, _: object) -> float | tuple[float, ...]:
    """Chooses the form itself, because pydantic would report a mistake once for each form."""
    if isinstance(value, list | tuple):
        return TypeAdapter(tuple[Level, ...]).validate_python(value)
    return parse_level(value)


class Tlc59482(ShiftRegisterDevice):
    """Channel 0 is OUT0 of the chip nearest the host."""

    fastest_hz: ClassVar[float] = registers.FASTEST_SCLK_HZ
    fastest_chained_hz: ClassVar[float] = registers.FASTEST_CHAINED_SCLK_HZ

    current_key = "rext"

    brightness: Annotated[Level | tuple[Level, ...], WrapValidator(_parse_brightness)] = 1.0
    rext: Ohms | None = None
    auto_refresh: Flag = True
    timing_reset: Flag = False
    separate_latch: Flag = False
    gsclk: Gsclk | None = None

    @property
    def channel_count(self) -> int:
        return registers.OUTPUTS * self.count

    @property
    def function_control(self) -> list[int]:
        """Each chip's FC word, the nearest chip's first."""
        flags = (
            (0 if self.auto_refresh else registers.XRFRESH)
            | (registers.TMRSTEN if self.timing_reset else 0)
            | (registers.LATMODE if self.separate_latch else 0)
        )
        codes = self._bc_codes() * (1 if isinstance(self.brightness, tuple) else self.count)
        return [bc << registers.BC_SHIFT | flags for bc in codes]

    @property
    def channel_ma(self) -> float | None:
        if self.rext is None:
            return None
        return registers.full_current_ma(self.rext) * max(self._bc_codes(), default=0) / registers.BC_FULL

    @property
    def channel_shares(self) -> Sequence[float] | None:
        codes = self._bc_codes()
        if len(set(codes)) == 1:
            return None
        highest = max(codes)
        return [bc / highest for bc in codes for _ in range(registers.OUTPUTS)]

    def excesses(self, channels_used: int, budget_ma: float) -> list[str]:
        if round(each_ma := self.channel_ma or 0) <= registers.MOST_MA_AT_3V3:
            return []
        return [
            f"{each_ma:.0f} mA an output, and a TLC59482 takes {registers.MOST_MA_AT_3V3} mA unless VCC is over 3.6 V"
        ]

    def check(self, node: Node) -> None:
        if self.rext is not None and not registers.LEAST_REXT_OHMS <= self.rext <= registers.MOST_REXT_OHMS:
            node["rext"].report(f"{self.rext:g} Ω is outside the chip's range; use 1.06k to 47.8k")
        elif self.current is not None:
            self._check_current(node, self.current)
        else:
            self._check_brightness(node["brightness"])
        if self.gsclk is not None:
            self.gsclk.check(node["gsclk"])

    def frame_bursts(self) -> list[Burst]:
        word_each = 2 * self.count
        if self.separate_latch:
            return [*[Burst(word_each, banged=0)] * registers.OUTPUTS, Burst(2, banged=1)]
        return [*[Burst(word_each, banged=0)] * (registers.OUTPUTS - 1), Burst(word_each, banged=1)]

    def compiled_notes(self) -> list[str]:
        return ["clock its GSCLK pin all the time, from a timer or an oscillator"]

    def simulator(self) -> Chain:
        from luxcue_backends.tlc59482.simulator import Tlc59482Simulator  # a real rig does not need it

        return Tlc59482Simulator(self.count)

    def link(self, name: str, port: ShiftRegisterPort) -> Link:
        pwm = (
            None
            if self.gsclk is None or isinstance(port, SimulatedShiftRegisterPort)
            else Pwm(self.gsclk, port.bus)
        )
        return ChainLink(port, name, self.function_control, pwm, self.inverted_channels)

    def inspector(self, name: str, port: ShiftRegisterPort) -> Inspector:
        from luxcue_backends.tlc59482.inspector import ChainInspector  # playing does not need it

        return ChainInspector(port, name, self.count)

    def _levels(self) -> tuple[float, ...]:
        return self.brightness if isinstance(self.brightness, tuple) else (self.brightness,)

    def _bc_codes(self) -> list[int]:
        """One for each chip if `brightness` is a list, and otherwise one for them all."""
        if self.current is None or self.rext is None:
            return [round(registers.BC_FULL * level) for level in self._levels()]
        return [round(registers.BC_FULL * min(self.current / registers.full_current_ma(self.rext), 2))]

    def _check_brightness(self, node: Node) -> None:
        if isinstance(self.brightness, tuple) and len(self.brightness) != self.count:
            node.report(
                f"`count` is {self.count}, but this list has {len(self.brightness)}; "
                "give one level for each chip, or a single level with no brackets"
            )
        for item, level, bc in zip(node.one_or_more(), self._levels(), self._bc_codes(), strict=True):
            if level and not bc:
                item.report("this rounds to 0 of the chip's 63 steps, which is dark; use 1% or more")

    def _check_current(self, node: Node, current_ma: float) -> None:
        if "brightness" in node:
            node["current"].report_key("`current` and `brightness` set the same thing; remove one")
        elif self.rext is None:
            node["current"].report_key(
                "`current` needs `rext`; add the resistor on IREF, as in `rext: 2.39k`"
            )
        elif not 1 <= self._bc_codes()[0] <= registers.BC_FULL:
            full_ma = registers.full_current_ma(self.rext)
            node["current"].report(
                f"{current_ma:g} mA is out of reach with {self.rext:g} Ω; "
                f"use {full_ma / registers.BC_FULL:.2g} to {full_ma:.3g} mA, or another resistor"
            )
