"""A cue's clips, playing from the moment at which the cue was started."""

from dataclasses import dataclass
from zlib import crc32

from luxcue.hal.offloader import Fade
from luxcue.model.cues import Cue
from luxcue.model.timeline import TimePair
from luxcue.playback.clocks import ClockPair
from luxcue.playback.context import RenderContext
from luxcue.playback.cue_painters import InstancePainter
from luxcue.playback.layers import LayerList
from luxcue.playback.overrides import Overrides
from luxcue.playback.phases import PhaseState, restore_phases, save_phases
from luxcue.playback.state_fields import Count, Elapsed, Fraction
from luxcue.playback.transport import Transport
from luxcue.render.compositor import Compositor


@dataclass(frozen=True)
class Age:
    """How long ago something began, on each of the cues' clocks."""

    seconds: Elapsed = 0.0
    beats: Elapsed = 0.0

    @classmethod
    def since(cls, origin: tuple[float, float], transport: Transport, now: float) -> "Age":
        seconds, musical = transport.cues.read(now)
        return cls(seconds - origin[0], transport.beats(musical - origin[1]))

    def origin(self, transport: Transport, now: float) -> TimePair[float]:
        """What the cues' clocks read when it began."""
        seconds, musical = transport.cues.read(now)
        return TimePair(seconds - self.seconds, musical - transport.musical(self.beats))


@dataclass(frozen=True)
class CueInstanceState:
    age: Age
    level: Fraction = 1.0
    phases: tuple[PhaseState, ...] = ()
    number: Count = 0
    """Which start of the cue this is, if the cue is random."""


class CueInstance(InstancePainter):
    overrides: Overrides

    def __init__(
        self, cue: Cue, context: RenderContext, now: float, level: float, number: int | None = None
    ) -> None:
        """Without a `number`, this is a new start of the cue."""
        if number is None and cue.is_random:
            number = context.starts[cue] = context.starts[cue] + 1
        self._context, self._number = context, number or 0
        overrides = context.overrides_of(cue)
        compositor = Compositor(
            cue.timeline,
            context.variables,
            lambda *time: self.clocks.convert(*time),
            context.failures,
            context.kernels,
            overrides.in_beats,
            crc32(f"{cue.name} {number}".encode()) if cue.is_random else 0,
        )
        super().__init__(cue, overrides, compositor, context.transport.cues.read(now), level)

    def save(self, now: float) -> CueInstanceState:
        transport = self._context.transport
        phases = save_phases(self.compositor, self.clocks.read(now), transport)
        return CueInstanceState(Age.since(self.origin, transport, now), self.level, phases, self._number)

    @classmethod
    def restored(cls, cue: Cue, context: RenderContext, now: float, state: CueInstanceState) -> "CueInstance":
        instance = cls(cue, context, now, state.level, state.number)
        instance.origin = state.age.origin(context.transport, now)
        restore_phases(instance.compositor, instance.clocks.read(now), context.transport, state.phases)
        return instance

    @property
    def clocks(self) -> ClockPair:
        """The cues' clocks, counted from the start of this instance."""
        return self._context.transport.cues.counted_from(self.origin)

    @property
    def ends_at(self) -> float:
        return self.clocks.last(*self.cue.timeline.end)

    def add_to(
        self,
        layer_list: LayerList,
        now: float,
        gain: float | None,
        fade: Fade | None = None,
        *,
        is_alone: bool = True,
    ) -> None:
        """The times of `fade` are on the cues' clock of seconds. A chip cannot run one of several copies of a clip."""
        level, fade = self.overrides.level, fade and fade.counted_from(self.origin[0])
        if level.is_moving(now):
            gain, layer_list.until = None, min(layer_list.until, level.end)
        own = None if gain is None else gain * self.level * self.cue.level * level.new
        overridden = self.overrides.clips if is_alone else set(self.cue.clips)
        layer_list.add(self.cue.timeline, self.clocks, now, own, fade, overridden)
