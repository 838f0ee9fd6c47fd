"""Raw channel bytes: their sources, and how they map to a target's pixels."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray


class ChannelFrame(NamedTuple):
    data: bytes = b""
    """A byte for each channel of the target."""
    spans: tuple[tuple[int, int], ...] = ()
    """The start and stop of each run of channels that has data. Elsewhere, the layers below show."""


class ChannelSource(Protocol):
    step_s: float
    """Seconds from one frame to the next; infinite if frames have no fixed rate."""
    length_s: float

    def frame(self, number: int) -> ChannelFrame: ...


class ChannelLayout:
    def __init__(self, columns: NDArray[np.int32]) -> None:
        """`columns` has a row for each pixel: which of its channels are r, g, b, w and a, or -1."""
        self.edges = np.concatenate([[0], np.cumsum((columns >= 0).sum(axis=1))])
        """Each pixel's first channel, and then the end of the last."""
        self.places = np.where(columns >= 0, columns + self.edges[:-1, None], -1).astype(np.int32)
        self.channel_count = int(self.edges[-1])
