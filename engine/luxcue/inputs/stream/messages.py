"""The contents of sACN and Art-Net packets, in one form for both protocols."""

from collections.abc import Hashable
from typing import NamedTuple


class Levels(NamedTuple):
    universe: int
    source: Hashable
    slots: bytes | None
    """None ends the source's stream."""
    sequence: int | None
    sync_group: Hashable | None
    """The group of the `Sync` that these levels wait for, once one such `Sync` has arrived."""
    priority: int = 100
    outwaits_sync: bool = False
    """Whether the levels keep waiting after `Sync`s have stopped arriving."""


class Sync(NamedTuple):
    group: Hashable
    sequence: int | None
    lasts_s: float
    """For how long after this `Sync` levels wait for the next one."""
    holds_merges: bool
    """Whether levels wait even in a universe that has several sources."""
