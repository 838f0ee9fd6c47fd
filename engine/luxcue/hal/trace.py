"""What a logic analyser would see on a simulated bus."""

from collections import deque
from collections.abc import Iterator, Mapping

Edge = tuple[float, str, bool]
"""A time, a line's name, and its level from then on, which may be the level that it already has."""


class Trace:
    """Edges in order of time. There may be millions, so a transfer's edges are computed only when they are taken."""

    def __init__(self, idle: Mapping[str, bool]) -> None:
        self.idle = idle
        """Each line's level before any traffic."""
        self._transfers: deque[Iterator[Edge]] = deque()

    def add(self, edges: Iterator[Edge]) -> None:
        self._transfers.append(edges)

    def take(self, before: float) -> Iterator[Edge]:
        while self._transfers:
            edges = self._transfers.popleft()
            for edge in edges:
                if edge[0] >= before:
                    self._transfers.extendleft([edges, iter([edge])])
                    return
                yield edge
