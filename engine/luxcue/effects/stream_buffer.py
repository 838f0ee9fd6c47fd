"""The channels that a clip takes from a network stream, and the buffer that passes them from receiver to clip."""

import math
from dataclasses import dataclass
from pathlib import Path

from luxcue.effects.channel_source import ChannelFrame
from luxcue.values.address import Address


@dataclass(frozen=True)
class StreamSpec:
    protocol: str
    address: Address
    channels: range
    """From 0, counting `per_universe` of them in `universe` and in each one after it."""
    timeout_s: float
    universe: int = 0
    per_universe: int = 1
    multicast: bool = False

    @property
    def universes(self) -> range:
        first, last = self.channels[0] // self.per_universe, self.channels[-1] // self.per_universe
        return range(self.universe + first, self.universe + last + 1)


class StreamBuffer:
    """A source of channels that is empty until a receiver fills it."""

    step_s = length_s = math.inf
    warning: str | None = None
    song: Path | None = None

    def __init__(self, spec: StreamSpec) -> None:
        self.spec = spec
        self.latest = ChannelFrame()

    def frame(self, number: int) -> ChannelFrame:
        return self.latest
