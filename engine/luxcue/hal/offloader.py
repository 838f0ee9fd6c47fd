"""The interface between the planner and a device that can run some clips by itself.

The planner describes the coming part of the show as a `Window` of `Request`s. The device's `Offloader` answers each
with a `Grant` or a `Refusal`, and later turns the grants that are in force into a program for its driver.
Times are seconds since playing began, apart from those of a `Fade` or a `Waveform`, which count from a clip's start.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from luxcue.effects.curves import ease
from luxcue.effects.shapes import Pulse as Pulse
from luxcue.hal.oscillator import Oscillator
from luxcue.hal.waveform import Waveform


class OffloadOptions(Protocol):
    """The keys of a clip that a device may read."""

    @property
    def offload(self) -> str: ...

    @property
    def blend(self) -> str: ...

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

    def counted_from(self, time: float) -> "Fade":
        return Fade(self.start - time, self.end - time, self.rising, self.curve)

    def span(self, origin: float) -> tuple[float, float]:
        """Its start and end in a clip that starts at `origin`. They are rounded, so that fades can be compared."""
        return round(origin + self.start, 6), round(origin + self.end, 6)


class ChannelLevels(NamedTuple):
    """The channels of one device that a clip lights, and their light at the clip's peak."""

    channels: tuple[int, ...]
    lights: tuple[float, ...]
    gammas: frozenset[float]

    @property
    def mask(self) -> int:
        return _mask_of(self.channels)


@lru_cache(256)
def _mask_of(channels: tuple[int, ...]) -> int:
    return sum(1 << channel for channel in channels)


class Job(NamedTuple):
    """The part of one clip that lies on one device."""

    clip: OffloadOptions
    origin: float
    """When the clip started."""
    length: float
    motion: Pulse | Fade
    device: str
    levels: ChannelLevels
    """A pulse's are before masters, cue levels and fades, because a chip can dim a pulse while it runs."""
    phased: str | None
    """The reason why the motion must stay in phase with the show. None if it may run freely."""

    def height(self, elapsed: float) -> float:
        """The show's light, as a share of its peak, when the clip has played for `elapsed` seconds."""
        motion = self.motion
        value = (
            motion.value(elapsed) if isinstance(motion, Fade) else Waveform.of_pulse(motion).height(elapsed)
        )
        return float(value ** min(self.levels.gammas))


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
    waveform: Waveform | None = None
    """The chip's light, if it is known and differs from the show's. The clip keeps it when it is streamed again."""
    lead_in: float = 0
    """The seconds before `start` for which the clip is streamed on purpose, so that it begins on time."""
    streamed_until: float = -math.inf
    """If the chip cannot join the ramp that is under way at `start`: when it can take over."""
    is_timed: bool = False
    """Whether its start, its end and the changes of its program must not wait for the next frame."""

    @property
    def runs_free(self) -> bool:
        """Whether the chip repeats the job by its own clock, with no restarts."""
        return self.waveform.runs_free if self.waveform else self.unattended and not self.is_timed


class Refusal(NamedTuple):
    job: Job
    reason: str
    remedy: str


class Program(NamedTuple):
    """What a driver must do. It states everything that is wanted, not a change, so that any frame can be skipped."""

    data: bytes
    """Up to 32 bytes."""
    until: float
    """When it is no longer valid."""
    running: int = 0
    """The mask of the channels that the chip runs. The others show the light of each frame."""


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
    waveforms: Mapping[tuple[OffloadOptions, Pulse | Fade], Waveform]
    """Those that the playing clips have kept from earlier grants."""
    holds: bool
    """Whether the chip will be left running when playing stops."""

    def running(self, request: Request) -> Grant | None:
        """The running grant that already serves `request`, if there is one."""
        if request.start > self.now:
            return None
        return next((old for old in self.earlier if old.end > self.now and old.job == request.job), None)


class Offloader:
    """A device's side of planning."""

    step = 1 / 256
    """The difference between two neighbouring levels of streamed light."""

    @property
    def measuring_s(self) -> float:
        """How long it takes, once an output is dark, to measure the chip's oscillator. 0 if there is no need."""
        return 0

    def plan(self, window: Window) -> list[Grant | Refusal]:
        """A request with no grant is streamed. To continue a running grant, return one with the same `start`."""
        raise NotImplementedError

    def program(self, active: Sequence[Grant], t: float, peaks: Sequence[float], streamed: int) -> Program:
        """The program for `t`.

        `peaks` has the light of each channel at its pulse's peak, as that is dimmed now. The channels in the mask
        `streamed` must be streamed in this frame, even if they have a grant.
        """
        raise NotImplementedError

    def last_program(
        self, active: Sequence[Grant], jobs: Sequence[Job], t: float, peaks: Sequence[float]
    ) -> bytes:
        """A program that the chip can be left with for good. `jobs` are all that it could be running at `t`."""
        return self.program(active, t, peaks, 0).data

    def forget(self) -> None:
        """Called when the chip has lost its settings."""

    def set_oscillator(self, oscillator: Oscillator | None) -> None:
        """Called when the chip's oscillator has been measured. None, for a plan, stands for the nominal one."""

    def dependence(self, job: Job, others: Sequence[Job]) -> tuple[str, list[Job]] | None:
        """If some of `others` can keep a cue's job off the chip: how, in words, and which of them."""
        return None
