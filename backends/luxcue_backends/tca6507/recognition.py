"""Telling a TCA6507, which has no identity register, by reading."""

from collections.abc import Callable

from luxcue_backends.buses.i2c.device import ProbeResult
from luxcue_backends.tca6507.registers import AUTO_INCREMENT, INITIALIZATION, SELECT0


def recognise(read: Callable[[int], int]) -> ProbeResult | None:
    """Each register reads the same with the auto-increment bit in its number as without.

    A TLC59108 at this address fails on the first pair, both of which it has: its MODE1 starts with a 0 bit
    and its SUBADR3 with a 1.
    """
    readable = range(SELECT0, INITIALIZATION)
    if any(read(register) != read(AUTO_INCREMENT | register) for register in readable):
        return None
    ignores_the_number = len({read(register) for register in readable}) == 1
    return None if ignores_the_number else ProbeResult(("tca6507",))
