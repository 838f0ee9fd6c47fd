"""Models the position of a chip that runs a pulse by itself.

A cycle has eight regions: rise, hold, fall and rest, twice.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from luxcue.values.time import TIME_EPSILON

REGIONS = 8
RISE, HOLD, FALL, REST = range(4)
EVERY_REGION = tuple(range(REGIONS))
EACH_PULSE = (0, 4)


class Boundary(NamedTuple):
    time: float
    region: int
    """The region that begins at `time`."""


def boundaries_around(
    lengths: Sequence[float], origin: float, t: float, regions: Sequence[int] = EVERY_REGION
) -> tuple[Boundary, Boundary]:
    """The last start of one of `regions` at or before `t`, and the first after it."""
    *edges, cycle = accumulate(lengths, initial=0.0)
    cycles_done = math.floor((t + TIME_EPSILON - origin) / cycle)
    starts = [
        Boundary(origin + (cycles_done + offset) * cycle + edges[n], n)
        for offset in (-1, 0, 1, 2)
        for n in regions
    ]
    following = next(index for index, start in enumerate(starts) if start.time > t + TIME_EPSILON)
    return starts[following - 1], starts[following]


class PhaseModel(NamedTuple):
    lengths: tuple[float, ...]
    """The lengths of the regions, as the chip really times them."""
    started: Boundary
    in_step_with: tuple[tuple[float, ...], float] | None = None
    """The region lengths and origin of the show's pulse, if the chip is restarted at the start of each pulse."""

    def restarts_around(self, t: float) -> tuple[Boundary, float]:
        """The chip's latest restart, and the time of its next."""
        if self.in_step_with is None:
            return self.started, math.inf
        last, following = boundaries_around(*self.in_step_with, max(t, self.started.time), EACH_PULSE)
        return last, following.time

    def position(self, t: float) -> tuple[int, float]:
        """The region that the chip is in, and how far through it, from 0 to 1."""
        (time, region), _ = self.restarts_around(t)
        last, following = boundaries_around(self.lengths, time - sum(self.lengths[:region]), t)
        return last.region, max(t - last.time, 0) / (following.time - last.time)
