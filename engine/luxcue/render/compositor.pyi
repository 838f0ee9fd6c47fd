from collections.abc import Callable, Collection, Mapping
from typing import TypeAlias

from luxcue.effects.kernel import Kernel
from luxcue.effects.modulators import LiveValues
from luxcue.effects.shapes import Shape
from luxcue.model.target import Target
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip
from luxcue.render.canvas import Canvas
from luxcue.render.clip_instance import ClipInstance
from luxcue.render.failures import ClipFailures

_ClipAdjustments: TypeAlias = Mapping[Clip, Callable[[float, Shape | None], tuple[float, float]]]

class Compositor:
    def __init__(
        self,
        timeline: Timeline,
        live: LiveValues,
        convert: Callable[[float, bool, tuple[float, float]], float] | None = None,
        failures: ClipFailures | None = None,
        kernels: Mapping[Clip, Kernel] = ...,
        in_beats: Mapping[Clip, bool | None] = ...,
        salt: int = 0,
    ) -> None: ...
    def reset(self) -> None: ...
    def paint(
        self, canvas: Canvas, t: float, m: float, gain: float = 1, adjustments: _ClipAdjustments | None = None
    ) -> None: ...
    def paint_from_clear(
        self, canvas: Canvas, t: float, m: float, adjustments: _ClipAdjustments | None = None
    ) -> None: ...
    def steady_until(self, t: float, m: float, ignored: Collection[Clip] = ()) -> tuple[float, float]: ...
    def covering(self, t: float, m: float) -> list[Target]: ...
    def override(self, clip: Clip, values: dict[str, object]) -> None: ...
    def follow_variables(self, t: float, m: float) -> None: ...
    def retime(self, clip: Clip, in_beats: bool | None, factor: float, t: float, m: float) -> None: ...
    def drop_ended(self, t: float, m: float) -> None: ...
    def painted_at(self, t: float, m: float) -> list[ClipInstance]: ...
    def instances_at(self, t: float, m: float) -> list[ClipInstance]: ...
