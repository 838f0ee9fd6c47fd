"""What a link would send, as data. A show that is compiled for a microcontroller is made of these."""

from typing import NamedTuple

MESSAGE_BYTES = 32
"""The size of the buffer in Arduino's Wire library, which drops any further bytes and reports success."""


class I2cWrite(NamedTuple):
    address: int
    data: bytes
    stop: bool
    """Whether a STOP follows it. Otherwise a repeated START does."""


class ChainPins(NamedTuple):
    sin: int
    sclk: int
    lat: int


class ChainWrite(NamedTuple):
    """Bytes that are shifted into a chain, most significant bit first, and then a fall of LAT."""

    pins: ChainPins
    data: bytes
    edges: int
    """The number of the last bits for which LAT is high. With 0, it rises after the last bit."""


class BusPause(NamedTuple):
    """Real time that must pass before the next write, even if the show is late."""

    seconds: float


Write = I2cWrite | ChainWrite | BusPause
TimedWrite = tuple[float, Write]


class WriteLog:
    def __init__(self) -> None:
        self.byte_count = 0
        self._writes: list[TimedWrite] = []

    def add(self, time: float, write: Write) -> None:
        if not isinstance(write, BusPause):
            self.byte_count += len(write.data)
        elif self._writes[-1:] == [(time, write)]:  # chips that need the same pause share it
            return
        self._writes.append((time, write))

    def take(self) -> list[TimedWrite]:
        """Removes and returns the writes so far, each with its time."""
        writes, self._writes = self._writes, []
        return writes
