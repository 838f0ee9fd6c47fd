"""What a link is told of the show before it sets its devices up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class LinkSetup:
    programs: Mapping[str, bytes] = field(default_factory=dict)
    """The first frame's, by device."""
    alike: Sequence[frozenset[str]] = ()
    """Sets of devices that will often need the same bytes, the most useful first."""
    allow_missing: bool = False
    """Whether to start without devices that do not answer, and take them in when they do."""
