"""What a link needs to know about the show before it sets its devices up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class LinkSetup:
    programs: Mapping[str, bytes] = field(default_factory=dict)
    """The programs of the first frame, by device name."""
    alike: Sequence[frozenset[str]] = ()
    """Sets of devices that will often need the same bytes, the most useful first."""
    allow_missing: bool = False
    """Whether to start without the devices that do not answer, and add them when they do."""
