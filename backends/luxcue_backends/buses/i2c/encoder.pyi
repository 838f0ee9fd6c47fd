from collections.abc import Iterable

from luxcue_backends.buses.i2c.chip import Chip

class Encoder:
    def __init__(self, chips: Iterable[Chip]) -> None: ...
