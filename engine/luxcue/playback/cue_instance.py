"""One playing of a cue's clips, and what all that plays shares."""

import logging
from collections import defaultdict
from collections.abc import Collection, Mapping

from luxcue.effects.kernel import Kernel
from luxcue.errors import EffectError
from luxcue.loader.cues import Cue
from luxcue.model.timeline import TimePair
from luxcue.model.track import Clip
from luxcue.playback.clocks import ClockPair
from luxcue.playback.layers import LayerList, Sweep
from luxcue.playback.overrides import Overrides
from luxcue.playback.transport import Transport
from luxcue.render.canvas import Canvas
from luxcue.render.compositor import Compositor

ClipAdjustments = Mapping[Clip, tuple[float, float]] | None

_log = logging.getLogger("luxcue")


class RenderContext:
    def __init__(
        self, pixel_count: int, transport: Transport, kernels: Mapping[Clip, Kernel], *, skip_errors: bool
    ) -> None:
        """If `skip_errors`, an effect that fails is logged and left out, and the rest plays on."""
        self.canvas, self.beneath, self.before = (Canvas(pixel_count) for _ in range(3))
        self.transport = transport
        self.kernels = kernels
        """Played in place of these clips' own."""
        self.overrides: defaultdict[Cue, Overrides] = defaultdict(Overrides)
        self.failed: set[Clip] = set()
        self.on_failure = self._drop if skip_errors else None

    def _drop(self, clip: Clip, error: EffectError) -> None:
        if clip not in self.failed:
            self.failed.add(clip)
            _log.error(
                "%s (its clip%s is dropped, and the rest plays on)", error, clip.place and f" at {clip.place}"
            )


class CueInstance:
    def __init__(self, cue: Cue, context: RenderContext, now: float, level: float) -> None:
        self.cue = cue
        self.level = level * cue.level
        self._context = context
        self._overrides = context.overrides[cue]
        self._origin = TimePair(*context.transport.cues.read(now))
        self._counted: tuple[ClockPair, ClockPair] | None = None
        self.compositor = Compositor(
            cue.timeline, lambda *time: self.clocks.convert(*time), context.on_failure, context.kernels
        )
        for clip in context.failed.intersection(cue.clips):
            self.compositor.replace(clip, None)

    @property
    def clocks(self) -> ClockPair:
        """The cues' clocks, reading 0 when this began."""
        shared = self._context.transport.cues
        if self._counted is None or self._counted[0] is not shared:
            self._counted = shared, shared.counted_from(self._origin)
        return self._counted[1]

    def set_age(self, now: float, seconds: float, musical: float) -> None:
        shared = self._context.transport.cues.read(now)
        self._origin, self._counted = TimePair(shared[0] - seconds, shared[1] - musical), None

    @property
    def ends_at(self) -> float:
        return self.clocks.last(self.cue.timeline.end)

    def paint(self, now: float, adjustments: ClipAdjustments) -> None:
        for clip in (
            self._overrides.parameters.keys() - self._context.failed if self._overrides.parameters else ()
        ):
            self.compositor.replace(clip, self._overrides.kernel(clip, now))
        self.compositor.paint(
            self._context.canvas,
            *self.clocks.read(now),
            self.level * self._overrides.level.read(now),
            adjustments,
        )

    def steady_until(self, now: float, ignored: Collection[Clip]) -> float:
        if self._overrides.is_moving(now):
            return now
        clocks = self.clocks
        return clocks.first(self.compositor.steady_until(*clocks.read(now), ignored))

    def add_to(
        self, layer_list: LayerList, now: float, gain: float | None, sweep: Sweep | None = None
    ) -> None:
        level = self._overrides.level
        if level.is_moving(now):
            gain, layer_list.until = None, min(layer_list.until, level.end)
        own = None if gain is None else gain * self.level * level.new
        layer_list.add(self.cue.timeline, self.clocks, now, own, sweep, changed=self._overrides.parameters)
