"""What a package needs to add an I2C chip. The rest of `luxcue_backends` is private.

Of these classes, only the members that docs/extending.md lists are public.
"""

from luxcue_backends.buses.i2c.bursts import Layout
from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.buses.i2c.device import I2cDevice
from luxcue_backends.buses.i2c.port import Port
from luxcue_backends.simulation import Hazard, I2cTarget, Violation

__all__ = ["Chip", "Hazard", "I2cDevice", "I2cTarget", "Layout", "Port", "Violation"]
