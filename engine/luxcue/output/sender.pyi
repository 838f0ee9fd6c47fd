from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from luxcue.hal.link import Link

QUEUE_LENGTH: int
LONGEST_INTERVAL_S: float

class Sender:
    link: Link
    sent: int
    skipped: int
    late: int
    busy_s: float
    def __init__(
        self, link: Link, channels: Sequence[range], devices: Sequence[int], interval: float
    ) -> None: ...
    def take_last_frame(self, previous: Sender) -> None: ...
    def post(
        self, due: float, light_array: NDArray[np.float32], program_bytes: bytes | bytearray
    ) -> None: ...
    def run(self, on_change: Callable[[list[str]], None]) -> None: ...
    def stop(self) -> None: ...
    def flush(self, now: float) -> None: ...
    def step(self, now: float, on_change: Callable[[list[str]], None]) -> None: ...
    @property
    def due(self) -> float: ...
