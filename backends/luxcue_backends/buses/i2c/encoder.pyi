from collections.abc import Iterable

from luxcue_backends.buses.i2c.bursts import Layout
from luxcue_backends.buses.i2c.chip import Chip

class Group:
    label: str
    address: int
    members: tuple[Chip, ...]
    def __init__(self, label: str, address: int, members: Iterable[Chip], layout: Layout) -> None: ...

class Encoder:
    def __init__(self, chips: Iterable[Chip], groups: Iterable[Group]) -> None: ...
