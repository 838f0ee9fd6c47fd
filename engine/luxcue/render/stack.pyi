from collections.abc import Collection, Mapping

from luxcue.render.canvas import Canvas
from luxcue.show.track import Clip, Track

class Stack:
    def __init__(self, track: Track) -> None: ...
    def paint(
        self, canvas: Canvas, t: float, retouch: Mapping[Clip, tuple[float, float]] | None = None
    ) -> None: ...
    def steady_until(self, t: float, ignored: Collection[Clip] = ()) -> float: ...
