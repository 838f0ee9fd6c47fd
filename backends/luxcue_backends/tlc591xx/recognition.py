"""Recognises the three parts by their read-only bits. They have no identity register.

A TLC59108 differs from a TLC59108F in IREF and EFLAG, but the F's datasheet does not allow addressing those
registers. The only other difference is EFCLR, which an F cannot set, and which is seldom set on a TLC59108.
"""

from collections.abc import Callable

from luxcue_backends.buses.i2c.device import ProbeResult
from luxcue_backends.tlc591xx.registers import MODE1, MODE2, TLC59108, TLC59108F, TLC59116, Part

EFCLR = 0x80
_MODE1_ZEROS = 0xE0  # they repeat the control byte's auto-increment bits
_MODE2_ZEROS = 0x57
_GROUP_ENABLES = (0x08, 0x04, 0x02, 0x01)  # in MODE1, for SUBADR1 to 3 and ALLCALLADR


def recognise(part: Part, read: Callable[[int], int]) -> ProbeResult | None:
    if read(MODE1) & _MODE1_ZEROS or read(MODE2) & _MODE2_ZEROS:
        return None
    enables = dict(enumerate(_GROUP_ENABLES, part.subadr1))
    fixed_bits, fixed_value = (0x01, 0x00) if part is TLC59116 else (0xE1, 0x80)
    # Read the highest register first. A TCA6507 also has a register 0x11, so it fails this test before a register
    # that it lacks is addressed.
    if any(read(register) & fixed_bits != fixed_value for register in reversed(enables)):
        return None
    if {read(register) for register in enables} in ({0}, {read(MODE1)}):
        return None  # more likely a chip with no such registers, or with none at all
    groups = frozenset(read(register) >> 1 for register, enable in enables.items() if read(MODE1) & enable)
    if part is TLC59116:
        return ProbeResult((part.name,), groups)
    # The F is listed first because its driver works on both parts, whereas the TLC59108's driver writes to IREF.
    return ProbeResult((TLC59108.name,) if read(MODE2) & EFCLR else (TLC59108F.name, TLC59108.name), groups)
