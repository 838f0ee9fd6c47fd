"""Raw channel bytes: their sources, and how they map to a target's pixels."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

_LISTED_RANGES = 8


class ChannelFrame(NamedTuple):
    data: bytes = b""
    """A byte for each channel of the target."""
    spans: tuple[tuple[int, int], ...] = ()
    """The start and stop of each run of channels that has data. Elsewhere, the layers below show."""


class ChannelSource(Protocol):
    step_s: float
    """Seconds from one frame to the next; infinite if frames have no fixed rate."""
    length_s: float
    warning: str | None
    """The cause and the fix, if it is known that some of the target's channels will get no data."""
    song: Path | None

    def frame(self, number: int) -> ChannelFrame: ...


class ChannelLayout:
    def __init__(self, columns: NDArray[np.int64], widths: NDArray[np.int64]) -> None:
        """For each pixel: which of its channels are r, g, b, w, c and a, or -1; and how many channels it has."""
        self.edges = np.concatenate([[0], np.cumsum(widths)])
        """Each pixel's first channel, and then the end of the last."""
        self.places = np.where(columns >= 0, columns + self.edges[:-1, None], -1).astype(np.int32)
        self.channel_count = int(self.edges[-1])

    @property
    def has_white_or_amber(self) -> bool:
        return bool((self.places[:, 3:] >= 0).any())

    @property
    def is_monochrome(self) -> bool:
        """Whether every pixel has only one emitter."""
        red, green = self.places[:, 0], self.places[:, 1]
        return bool(((red >= 0) & (red == green)).all())


def describe_channels(runs: Iterable[range]) -> str:
    """For a message. Channels count from 0 in `runs`, and from 1 in the text, as they do in other software."""
    return describe_numbers("channel", (range(run.start + 1, run.stop + 1) for run in runs))


def describe_numbers(noun: str, runs: Iterable[range]) -> str:
    """Like `universes 1 to 4, 9`. Runs that touch are joined."""
    joined: list[range] = []
    for run in sorted(filter(None, runs), key=lambda run: run.start):
        if joined and run.start <= joined[-1].stop:
            joined[-1] = range(joined[-1].start, max(joined[-1].stop, run.stop))
        else:
            joined.append(run)
    parts = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in joined[:_LISTED_RANGES]]
    plural = "s" if sum(map(len, joined)) > 1 else ""
    return f"{noun}{plural} {', '.join(parts)}{', …' if len(joined) > len(parts) else ''}"
