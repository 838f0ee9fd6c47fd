from collections.abc import Callable, Collection, Mapping
from typing import TypeAlias

from luxcue.effects.kernel import Kernel
from luxcue.errors import EffectError
from luxcue.loader.targets import Target
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip
from luxcue.render.canvas import Canvas

_ClipAdjustments: TypeAlias = Mapping[Clip, tuple[float, float]]

class Compositor:
    def __init__(
        self,
        timeline: Timeline,
        convert: Callable[[float, bool], float] | None = None,
        on_failure: Callable[[Clip, EffectError], None] | None = None,
        kernels: Mapping[Clip, Kernel] = ...,
    ) -> None: ...
    def paint(
        self, canvas: Canvas, t: float, m: float, gain: float = 1, adjustments: _ClipAdjustments | None = None
    ) -> None: ...
    def paint_from_clear(
        self, canvas: Canvas, t: float, m: float, adjustments: _ClipAdjustments | None = None
    ) -> None: ...
    def steady_until(self, t: float, m: float, ignored: Collection[Clip] = ()) -> tuple[float, float]: ...
    def covering(self, t: float, m: float) -> list[Target]: ...
    def replace(self, clip: Clip, kernel: Kernel | None) -> None: ...
    def stretch(self, clip: Clip, factor: float, t: float, m: float) -> None: ...
