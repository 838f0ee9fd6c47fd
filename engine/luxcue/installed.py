"""What installed packages offer through entry points."""

import sys
from functools import lru_cache
from importlib.metadata import EntryPoints, entry_points


def entry_points_in(group: str) -> EntryPoints:
    return _scan(*sys.path).select(group=group)


@lru_cache(1)
def _scan(*_search_path: str) -> EntryPoints:
    """Reads every package's metadata, which a search for one group would do too."""
    # Python 3.11 returns another class with the same methods.
    return entry_points()  # type: ignore[return-value, unused-ignore]
