from typing import Any, Generic, TypeVar

from luxcue.model.cues import Cue
from luxcue.playback.transition import Transition
from luxcue.render.compositor import Compositor

class OverridesBase:
    level: Transition
    fades_end: float
    revision: int

class InstancePainter:
    cue: Cue
    overrides: OverridesBase
    compositor: Compositor
    level: float
    origin: tuple[float, float]
    def __init__(
        self,
        cue: Cue,
        overrides: OverridesBase,
        compositor: Compositor,
        origin: tuple[float, float],
        level: float,
    ) -> None: ...

class CopyPainter:
    instance: InstancePainter
    opacity: Transition
    def __init__(self, instance: InstancePainter, opacity: Transition) -> None: ...

class CuePainter:
    crossfades_with: set[Cue]

_Instance = TypeVar("_Instance", bound=InstancePainter)

class Crossfade(Generic[_Instance]):
    instance: _Instance | None
    up: Transition
    down: Transition
    def __init__(self, instance: _Instance | None, up: Transition, down: Transition) -> None: ...
    def stopped(self, time: float) -> Crossfade[_Instance]: ...

class ListPainter:
    def unfinished(self, time: float) -> list[Crossfade[Any]]: ...
