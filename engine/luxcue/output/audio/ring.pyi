from typing import NamedTuple

from luxcue.audio.decoder import Samples

class RingReading(NamedTuple):
    start: int
    stop: int
    at: float
    delay: float
    first_at: float

class SampleRing:
    def __init__(self, size: int, fade: int, device_channels: int) -> None: ...
    @property
    def callback(self) -> tuple[int, int]: ...
    @property
    def written(self) -> int: ...
    def reading(self) -> RingReading: ...
    def write(self, start: int, samples: Samples) -> None: ...
    def take(self, out: Samples, now: float, delay: float) -> None: ...
