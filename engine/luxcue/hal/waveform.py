"""The light of a pulse or a fade over time, as straight pieces between dark (0) and its peak (1)."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import count
from operator import attrgetter
from typing import NamedTuple

from luxcue.effects.shapes import Pulse
from luxcue.values.time import TIME_EPSILON

RISE, HOLD, FALL, REST = range(4)
_RAMPS = frozenset([RISE, FALL, RISE + 4, FALL + 4])
_START, _REGION = attrgetter("start"), attrgetter("region")


class Piece(NamedTuple):
    start: float
    region: int
    """RISE, HOLD, FALL or REST, plus 4 in the second pulse of a cycle."""
    length: float
    """The time that a ramp takes. The next piece may begin a little before that."""

    @property
    def is_flat(self) -> bool:
        return self.region not in _RAMPS

    def starting_at(self, start: float) -> "Piece":
        return Piece(start, self.region, self.length)


class Waveform(NamedTuple):
    """Pieces that repeat every `cycle`. Times are in the clip's own time, which is the seconds since it began."""

    pieces: tuple[Piece, ...]
    """In order. The first starts at 0."""
    cycle: float
    anchor: float = 0.0
    """A time at which the first piece starts."""
    error: float = 0.0
    """The most by which its height differs from the show's light. Infinite if it drifts from the show."""

    @property
    def runs_free(self) -> bool:
        return self.error == math.inf

    @property
    def has_ramps(self) -> bool:
        return not _RAMPS.isdisjoint(map(_REGION, self.pieces))

    @classmethod
    def of_regions(cls, lengths: Iterable[float]) -> "Waveform":
        """A rise, a hold, a fall and a rest, once or twice."""
        pieces, start = [], 0.0
        for region, length in enumerate(lengths):
            if length:
                pieces.append(Piece(start, region, length))
            start += length
        return cls(tuple(pieces), start)

    @staticmethod
    @lru_cache(64)
    def of_pulse(pulse: Pulse) -> "Waveform":
        """Its values, which are not yet light."""
        return Waveform.of_regions(pulse.regions[: 4 if pulse.rest == pulse.rest2 else 8])

    def cycle_start(self, t: float) -> float:
        return self.anchor + math.floor((t + TIME_EPSILON - self.anchor) / self.cycle) * self.cycle

    def piece_at(self, t: float) -> Piece:
        """The piece under way at `t`, with the time at which it started."""
        began = self.cycle_start(t)
        after = bisect_right(self.pieces, t + TIME_EPSILON - began, key=_START)
        start, region, length = self.pieces[max(after - 1, 0)]
        return Piece(began + start, region, length)

    def pieces_after(self, t: float) -> Iterator[Piece]:
        """All the pieces that start after `t`, without end, each with the time at which it starts."""
        began = self.cycle_start(t)
        for cycles in count():
            for start, region, length in self.pieces:
                if (time := began + cycles * self.cycle + start) > t + TIME_EPSILON:
                    yield Piece(time, region, length)

    def height(self, t: float) -> float:
        start, region, length = self.piece_at(t)
        progress = min(max((t - start) / length, 0.0), 1.0)
        return (progress, 1.0, 1 - progress, 0.0)[region % 4]
