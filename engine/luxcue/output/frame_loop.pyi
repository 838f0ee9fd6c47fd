from collections.abc import Callable

from luxcue.offload.planner import Planner
from luxcue.output.outputs import Outputs
from luxcue.playback.playback import Playback
from luxcue.values.light import Light

class FrameLoop:
    playback: Playback
    planner: Planner
    outputs: Outputs
    buffer: Light
    frames: int
    epoch: float
    acted_at: float
    first_frame: float
    next_frame: float
    def __init__(
        self, playback: Playback, planner: Planner, outputs: Outputs, clock: Callable[[], float]
    ) -> None: ...
    def render_ahead(self, now: float) -> float | None: ...
    def post(self, t: float, due: float) -> float: ...
    def last_frame(self) -> float: ...
    def frame_at(self, t: float) -> float: ...
    def time_of(self, frame: float) -> float: ...
