"""What the planner and a device say to each other. Times are seconds since playing began."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from luxcue.effects.curves import ease
from luxcue.effects.shapes import Pulse
from luxcue.hal.phase import PhaseModel
from luxcue.model.track import Clip


class Fade(NamedTuple):
    """A fixed look that comes up from black, or goes down to it."""

    start: float
    end: float
    rising: bool
    curve: str | None = None

    def value(self, t: float) -> float:
        progress = ease(self.curve, min(max((t - self.start) / (self.end - self.start), 0), 1))
        return progress if self.rising else 1 - progress


class ChannelLevels(NamedTuple):
    """The channels of one device that a clip lights, and their light at its peak."""

    channels: tuple[int, ...]
    lights: tuple[float, ...]
    gammas: frozenset[float]

    @property
    def mask(self) -> int:
        return sum(1 << channel for channel in self.channels)


class Job(NamedTuple):
    """What a clip would have one device do."""

    clip: Clip
    origin: float
    """When the clip started."""
    length: float
    motion: Pulse | Fade
    device: str
    levels: ChannelLevels
    phased: str | None
    """Why the motion must keep in step with the show, if it must."""


@dataclass(eq=False)
class Request:
    """A stretch of time in which nothing but a job's clip touches its channels."""

    job: Job
    start: float
    end: float


@dataclass(eq=False)
class Grant:
    """A stretch of time in which a device does a job."""

    job: Job
    start: float
    end: float
    setting: Any
    """The device's own note of how."""
    achieved: str
    """What the device really does, in users' words."""
    timing_error: float
    """The largest share by which one of the motion's times is out."""
    level_error: float
    """The most by which light differs from the show's, timing aside."""
    unattended: bool = True
    """Whether it goes on with no frames."""
    phase_model: PhaseModel | None = None
    """Where the chip is in its motion, if that can be known."""
    origin_after: float | None = field(default=None, init=False)
    """Where a seek that ended the grant has moved the clip's start."""


class Refusal(NamedTuple):
    job: Job
    reason: str
    remedy: str


class OtherChannels(NamedTuple):
    """A device's channels that are in no wish: the light of those that are steady, and how many move."""

    steady: tuple[float, ...]
    moving: int


@dataclass(frozen=True)
class Window:
    """The next stretch of a show, for one device."""

    now: float
    frame: float
    """Seconds from one frame to the next."""
    requests: Sequence[Request]
    """In order of start."""
    earlier: Sequence[Grant]
    """Grants that are running, or have just ended."""
    changes: Sequence[float]
    """Every time at which a wish or the backdrop may change, from `now` to the window's end."""
    other_channels: Callable[[int], OtherChannels]
    """For the stretch that begins with the change of this number."""
    expected: Sequence[Job]
    """Pulses that a cue may ask for at any moment."""

    def running(self, request: Request) -> Grant | None:
        """The grant that `request` could simply carry on."""
        if request.start > self.now:
            return None
        return next((old for old in self.earlier if old.end > self.now and old.job == request.job), None)


class Offloader(Protocol):
    """A device's side of planning. The planner reads a clip's shape, and never its effect's name."""

    def plan(self, window: Window) -> list[Grant | Refusal]:
        """A wish that gets no grant is streamed. A running grant goes on if one with its `start` is returned."""

    def program(self, active: Sequence[Grant], t: float) -> tuple[bytes, float]:
        """What the driver is to do at `t`, in up to 32 bytes, and until when that holds.

        It states the whole of what is wanted, not a change, so that any frame can be skipped.
        """

    def forget(self) -> None:
        """The chip has lost what it was set up to do."""
