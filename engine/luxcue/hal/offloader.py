"""The interface between the planner and a device that can run some clips by itself.

The planner describes the coming part of the show as a `Window` of `Request`s. The device's `Offloader` answers each
with a `Grant` or a `Refusal`, and later turns the grants that are in force into a program for its driver.
Times are seconds since playing began.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from luxcue.effects.curves import ease
from luxcue.effects.shapes import Pulse as Pulse
from luxcue.hal.phase import PhaseModel


class OffloadOptions(Protocol):
    """The keys of a clip that a device may read."""

    @property
    def offload(self) -> str: ...

    @property
    def tolerance(self) -> float: ...

    @property
    def sync(self) -> bool: ...


class Fade(NamedTuple):
    """A steady picture that fades up from black, or down to black."""

    start: float
    end: float
    rising: bool
    curve: str | None = None

    def value(self, t: float) -> float:
        progress = ease(self.curve, min(max((t - self.start) / (self.end - self.start), 0), 1))
        return progress if self.rising else 1 - progress


class ChannelLevels(NamedTuple):
    """The channels of one device that a clip lights, and their light at the clip's peak."""

    channels: tuple[int, ...]
    lights: tuple[float, ...]
    gammas: frozenset[float]

    @property
    def mask(self) -> int:
        return sum(1 << channel for channel in self.channels)


class Job(NamedTuple):
    """The part of one clip that lies on one device."""

    clip: OffloadOptions
    origin: float
    """When the clip started."""
    length: float
    motion: Pulse | Fade
    device: str
    levels: ChannelLevels
    phased: str | None
    """The reason why the motion must stay in phase with the show. None if it may run freely."""


@dataclass(eq=False)
class Request:
    """A span of time in which only the job's clip affects the job's channels, so the device could run it."""

    job: Job
    start: float
    end: float


@dataclass(eq=False)
class Grant:
    """A span of time in which a device runs a job."""

    job: Job
    start: float
    end: float
    setting: Any
    """The device's own data, such as register values. The planner does not read it."""
    achieved: str
    """What the device really does, in words for `luxcue plan`."""
    timing_error: float
    """The largest relative error in one of the motion's times."""
    level_error: float
    """The largest difference from the show's light, apart from timing."""
    unattended: bool = True
    """Whether the device keeps running the job when no frames are sent."""
    phase_model: PhaseModel | None = None
    """Where the chip is in its motion, if that can be known."""
    origin_after: float | None = field(default=None, init=False)
    """The clip's new start time, if a seek ended the grant."""


class Refusal(NamedTuple):
    job: Job
    reason: str
    remedy: str


class OtherChannels(NamedTuple):
    """A device's channels that are in no request: the light of the steady ones, and the number that change."""

    steady: tuple[float, ...]
    moving: int


@dataclass(frozen=True)
class Window:
    """The coming part of a show, for one device."""

    now: float
    frame: float
    """Seconds from one frame to the next."""
    requests: Sequence[Request]
    """In order of start."""
    earlier: Sequence[Grant]
    """Grants that are running, or have just ended."""
    changes: Sequence[float]
    """Every time at which a request or the other channels may change, from `now` to the window's end."""
    other_channels: Callable[[int], OtherChannels]
    """For the segment that begins at this index of `changes`."""
    expected: Sequence[Job]
    """Pulses of cues, which may be started at any moment."""

    def running(self, request: Request) -> Grant | None:
        """The running grant that already serves `request`, if there is one."""
        if request.start > self.now:
            return None
        return next((old for old in self.earlier if old.end > self.now and old.job == request.job), None)


class Offloader(Protocol):
    """A device's side of planning."""

    def plan(self, window: Window) -> list[Grant | Refusal]:
        """A request with no grant is streamed. To continue a running grant, return one with the same `start`."""

    def program(self, active: Sequence[Grant], t: float) -> tuple[bytes, float]:
        """What the driver must do at `t`, in up to 32 bytes, and the time until which that is valid.

        A program states everything that is wanted, not a change, so that any frame can be skipped.
        """

    def forget(self) -> None:
        """Called when the chip has lost its settings."""
