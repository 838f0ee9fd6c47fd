from collections.abc import Collection

from luxcue.model.target import PixelLayout, Target
from luxcue.model.track import Clip
from luxcue.playback.context import ClipAdjustments, RenderContext
from luxcue.playback.cue_stack import CueStack
from luxcue.playback.pixel_layer import PixelLayer
from luxcue.playback.transition import Transition
from luxcue.playback.value_layer import ValueLayer
from luxcue.render.channel_mapper import ChannelMapper
from luxcue.render.compositor import Compositor
from luxcue.values.light import Light

class TargetMaster:
    target: Target
    level: Transition
    def __init__(self, target: Target, level: Transition) -> None: ...

class MastersPainter:
    blackout: bool
    grand: Transition
    targets: dict[tuple[str, ...], TargetMaster]
    def __init__(self, layout: PixelLayout) -> None: ...

class FramePainter:
    overlays: list[ValueLayer | PixelLayer]
    def __init__(
        self,
        context: RenderContext,
        timeline: Compositor,
        cue_stack: CueStack,
        masters: MastersPainter,
        mapper: ChannelMapper,
    ) -> None: ...
    def render(self, now: float, out: Light, adjustments: ClipAdjustments) -> None: ...
    def steady_until(self, now: float, ignored: Collection[Clip]) -> float: ...
