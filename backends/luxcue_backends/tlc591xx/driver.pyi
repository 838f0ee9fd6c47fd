from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.tlc591xx.registers import Part

class Driver(Chip):
    part: Part
    def __init__(self, part: Part, address: int, iref: int | None) -> None: ...
