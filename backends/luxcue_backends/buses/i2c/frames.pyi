from luxcue.hal.link import Link
from luxcue_backends.buses.i2c.encoder import Encoder
from luxcue_backends.buses.i2c.port import Port
from luxcue_backends.buses.i2c.wire import Adapter

class FrameLink(Link):
    port: Port
    def __init__(self, port: Port) -> None: ...
    def use(self, encoder: Encoder, adapter: Adapter) -> None: ...
