from collections.abc import Sequence

from luxcue.hal.link import Link
from luxcue_backends.buses.network.port import NetworkPort
from luxcue_backends.buses.network.stream import Stream
from luxcue_backends.dmx.device import Dmx

class NetworkLink(Link):
    port: NetworkPort
    def __init__(
        self, bus: str, port: NetworkPort, stream: Stream, devices: Sequence[Dmx], max_fps: float
    ) -> None: ...
