"""The TCA6507's register map. Source: TI SCPS164B, with revision C's corrections."""

from luxcue_backends.buses.i2c.bursts import Layout

ADDRESS = 0x45
OUTPUTS = 7
OUTPUT_MA, TOTAL_MA = 40, 200
AUTO_INCREMENT = 0x10

SELECT0, FADE_ON, INITIALIZATION = 0x00, 0x03, 0x0A

# Each byte acts as it arrives, so the banks must be ready before the Select registers attach outputs to them.
# Auto-increment rolls over from Initialization to Select0, which gives that order in one burst.
WRITE_ORDER = (*range(FADE_ON, INITIALIZATION + 1), *range(SELECT0, FADE_ON))
LAYOUT = Layout([AUTO_INCREMENT | register for register in WRITE_ORDER])

POWER_ON_IMAGE = bytes.fromhex("44 44 44 44 44 ff 0f 00 00 00 00")
"""In `WRITE_ORDER`. Initialization has no default, and 0 there does nothing."""

TIMES_MS = (0, 64, 128, 192, 256, 384, 512, 768, 1024, 1536, 2048, 3072, 4096, 5760, 8128, 16320)
"""By time code, with the oscillator at its nominal frequency."""
OSCILLATOR_HZ = 32e3
OSCILLATOR_RANGE_HZ = (23e3, 43e3)
FULL = 15
"""Intensity code n is n/15 duty."""
