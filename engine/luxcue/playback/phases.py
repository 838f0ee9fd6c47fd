"""Saves and restores the time of effects whose time is not simply the time since their clip began.

That happens when a `set` or a variable changes an effect's period, and when a clip on one clock has an effect or a
modulator on the other.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from luxcue.playback.state_fields import Elapsed, Length
from luxcue.playback.transport import Transport
from luxcue.render.clip_instance import ClipInstance
from luxcue.render.compositor import Compositor


@dataclass(frozen=True)
class PhaseState:
    clip: str
    """Identifies the clip among those that are active, in a way that survives edits to other clips."""
    start: Length
    elapsed: Elapsed
    """The effect's time, in beats if it runs on the musical clock, and otherwise in seconds."""
    other_elapsed: Elapsed | None = None
    """The time since the clip began, on the clock that does not place it. Only if a modulator reads that."""
    stretch: Annotated[float, Field(gt=0, le=1e30)] = 1.0
    """See `ClipInstance.stretch`."""


def save_phases(
    compositor: Compositor, now: tuple[float, float], transport: Transport
) -> tuple[PhaseState, ...]:
    def since(origin: float, musical: bool) -> float:
        return transport.beats(now[musical] - origin) if musical else now[musical] - origin

    return tuple(
        PhaseState(
            name,
            instance.start,
            since(instance.origin, instance.paced_by),
            since(instance.other_start, not instance.placed_by) if instance.reads_other_clock else None,
            instance.stretch,
        )
        for name, instance in _named(compositor.painted_at(*now))
        if instance.has_own_phase
    )


def restore_phases(
    compositor: Compositor, now: tuple[float, float], transport: Transport, phases: tuple[PhaseState, ...]
) -> None:
    def origin(elapsed: float, musical: bool) -> float:
        return now[musical] - (transport.musical(elapsed) if musical else elapsed)

    saved = {(phase.clip, phase.start): phase for phase in phases}
    for name, instance in _named(compositor.instances_at(*now)) if saved else ():
        if phase := saved.get((name, instance.start)):
            instance.origin, instance.stretch = origin(phase.elapsed, instance.paced_by), phase.stretch
            if phase.other_elapsed is not None and instance.reads_other_clock:
                instance.other_start = origin(phase.other_elapsed, not instance.placed_by)


def _named(instances: Iterable[ClipInstance]) -> Iterator[tuple[str, ClipInstance]]:
    counts: Counter[tuple[str, float]] = Counter()
    for instance in instances:
        clip, clock = instance.clip, "beats" if instance.paced_by else "seconds"
        name = f"{clip.effect.name} on {clip.target.name} in {clock}"
        counts[name, instance.start] += 1
        yield f"{name} #{counts[name, instance.start]}", instance
