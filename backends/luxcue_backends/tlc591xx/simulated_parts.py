"""The three register maps, taken from the datasheets independently of the driver's table."""

from dataclasses import dataclass
from functools import cached_property

MODE1, MODE2, PWM0 = 0x00, 0x01, 0x02

OSC_OFF = 0x10
GROUP_ENABLES = (0x08, 0x04, 0x02, 0x01)  # SUB1, SUB2, SUB3, ALLCALL: the order of their address registers
EFCLR, DMBLNK, OCH = 0x80, 0x20, 0x08

LDR_OFF, LDR_ON, LDR_PWM, LDR_GROUP = range(4)


@dataclass(frozen=True)
class SimulatedPart:
    """The properties that differ between parts, and the register numbers that follow from them."""

    channels: int
    base_address: int
    group_address_bits: int  # the writable bits of SUBADRx and ALLCALLADR
    constant_current: bool = True  # has IREF, EFLAG and EFCLR
    writable_asleep: bool = True
    flags_need_clearing: bool = False  # EFLAG means nothing until EFCLR has been pulsed

    @cached_property
    def all_call_address(self) -> int:
        return self.base_address + 0x8

    @cached_property
    def reset_address(self) -> int:
        return self.base_address + 0xB

    @cached_property
    def grppwm(self) -> int:
        return PWM0 + self.channels

    @cached_property
    def grpfreq(self) -> int:
        return self.grppwm + 1

    @cached_property
    def ledout0(self) -> int:
        return self.grpfreq + 1

    @cached_property
    def subadr1(self) -> int:
        return self.ledout0 + self.channels // 4

    @cached_property
    def allcalladr(self) -> int:
        return self.subadr1 + 3

    @cached_property
    def iref(self) -> int:
        return self.allcalladr + 1

    @cached_property
    def eflag(self) -> int:
        return self.iref + 1

    @cached_property
    def last_register(self) -> int:
        return self.iref + self.channels // 8 if self.constant_current else self.allcalladr

    @cached_property
    def power_on_values(self) -> bytes:
        """One byte for each writable register."""
        group_addresses = [(self.base_address + offset) << 1 for offset in (0x9, 0xA, 0xC, 0x8)]
        iref = [0xFF] if self.constant_current else []
        pwm, ledout = bytes(self.channels), bytes(self.channels // 4)
        return bytes([0x11, 0x00, *pwm, 0xFF, 0x00, *ledout, *group_addresses, *iref])

    @cached_property
    def writable_bits(self) -> bytes:
        """One mask for each writable register."""
        masks = bytearray([0xFF] * len(self.power_on_values))
        masks[MODE1] = 0x1F
        masks[MODE2] = DMBLNK | OCH | (EFCLR if self.constant_current else 0)
        masks[self.subadr1 : self.allcalladr + 1] = [self.group_address_bits] * 4
        return bytes(masks)

    @cached_property
    def next_register(self) -> dict[int, list[int]]:
        """For each allowed AI[2:0], the register that follows each one that it can start from."""

        def looping(first: int, last: int) -> list[int]:
            # A pointer that starts outside the loop increments, wrapping to MODE1 if needed, until it enters the
            # loop.
            following = [*range(1, self.allcalladr + 1), MODE1]
            following[last] = first
            return following

        return {
            0b000: list(range(self.last_register + 1)),
            0b100: looping(MODE1, self.allcalladr),
            0b101: looping(PWM0, self.grppwm - 1),
            0b110: looping(self.grppwm, self.grpfreq),
            0b111: looping(PWM0, self.grpfreq),
        }


PARTS = {
    "tlc59108": SimulatedPart(8, 0x40, group_address_bits=0x1E),
    "tlc59108f": SimulatedPart(
        8, 0x40, group_address_bits=0x1E, constant_current=False, writable_asleep=False
    ),
    "tlc59116": SimulatedPart(16, 0x60, group_address_bits=0xFE, flags_need_clearing=True),
}
