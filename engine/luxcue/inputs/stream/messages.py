"""What the packets of sACN and Art-Net say, in common terms."""

from collections.abc import Hashable
from typing import NamedTuple


class Levels(NamedTuple):
    universe: int
    source: Hashable
    slots: bytes | None
    """None ends the source's stream."""
    sequence: int | None
    sync_group: Hashable | None
    """The `Sync` that these wait for, once one has come."""
    priority: int = 100
    outwaits_sync: bool = False
    """Whether they go on waiting when `Sync`s have stopped."""


class Sync(NamedTuple):
    group: Hashable
    sequence: int | None
    lasts_s: float
    """For how long levels wait for the next."""
    holds_merges: bool
    """Whether that is so even in a universe with several sources."""
