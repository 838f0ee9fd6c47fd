"""What the running cues of one playback share."""

from collections import Counter
from collections.abc import Callable, Mapping

from luxcue.effects.kernel import Kernel
from luxcue.effects.shapes import Shape
from luxcue.model.cues import Cue
from luxcue.model.show import ShowModel
from luxcue.model.track import Clip
from luxcue.playback.overrides import Overrides
from luxcue.playback.transport import Transport
from luxcue.render.failures import ClipFailures
from luxcue.render.variables import Variables

ClipAdjustment = Callable[[float, Shape | None], tuple[float, float]]
"""Takes an effect's time and shape. Gives the time to paint in its place, and a further gain."""
ClipAdjustments = Mapping[Clip, ClipAdjustment] | None
"""With these, the planner gives some clips the light that a chip would give them."""


class RenderContext:
    def __init__(
        self,
        model: ShowModel,
        transport: Transport,
        kernels: Mapping[Clip, Kernel],
        failures: ClipFailures | None,
    ) -> None:
        self.model = model
        self.transport = transport
        self.kernels = kernels
        """Played in place of these clips' own."""
        self.failures = failures
        self.variables = Variables(model)
        self.starts: Counter[Cue] = Counter()
        """How often each cue that `is_random` has been started."""
        self.overrides: dict[Cue, Overrides] = {}

    def overrides_of(self, cue: Cue) -> Overrides:
        if cue not in self.overrides:
            self.overrides[cue] = Overrides(cue, self.model.settings.tempo, self.variables)
        return self.overrides[cue]
