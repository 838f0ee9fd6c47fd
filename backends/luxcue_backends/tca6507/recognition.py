"""Recognises a TCA6507 by reading its registers. It has no identity register."""

from collections.abc import Callable

from luxcue_backends.buses.i2c.device import ProbeResult
from luxcue_backends.tca6507.registers import AUTO_INCREMENT, INITIALIZATION, SELECT0


def recognise(read: Callable[[int], int]) -> ProbeResult | None:
    """On a TCA6507, each register reads the same with or without the auto-increment bit in its number.

    A TLC59108 at this address fails on the first pair of numbers, which are both valid registers on it: the top bit
    of its MODE1 is 0, and the top bit of its SUBADR3 is 1.
    """
    readable = range(SELECT0, INITIALIZATION)
    if any(read(register) != read(AUTO_INCREMENT | register) for register in readable):
        return None
    ignores_the_number = len({read(register) for register in readable}) == 1
    return None if ignores_the_number else ProbeResult(("tca6507",))
