from collections.abc import Iterable

from luxcue.schedule.link import Link
from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.buses.i2c.port import Port
from luxcue_backends.buses.i2c.wire import Adapter

class FrameLink(Link):
    port: Port
    def __init__(self, port: Port, chips: Iterable[Chip]) -> None: ...
    def use(self, adapter: Adapter) -> None: ...
