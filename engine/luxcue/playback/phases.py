"""Saves and restores the time of effects whose time is not simply the time since their clip began.

That happens when a `set` changes an effect's period, and when a clip on one clock has an effect on the other.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from luxcue.playback.state_fields import Elapsed, Length
from luxcue.playback.transport import Transport
from luxcue.render.compositor import ClipInstance, Compositor


@dataclass(frozen=True)
class PhaseState:
    clip: str
    """Identifies the clip among those that are active, in a way that survives edits to other clips."""
    start: Length
    elapsed: Elapsed
    """The effect's time, in beats if it runs on the musical clock, and otherwise in seconds."""


def save_phases(
    compositor: Compositor, now: tuple[float, float], transport: Transport
) -> tuple[PhaseState, ...]:
    phases = []
    for name, instance in _named(compositor.painted_at(*now)):
        if instance.has_own_phase:
            elapsed = now[instance.paced_by] - instance.origin
            phases.append(
                PhaseState(name, instance.start, transport.beats(elapsed) if instance.paced_by else elapsed)
            )
    return tuple(phases)


def restore_phases(
    compositor: Compositor, now: tuple[float, float], transport: Transport, phases: tuple[PhaseState, ...]
) -> None:
    saved = {(phase.clip, phase.start): phase.elapsed for phase in phases}
    for name, instance in _named(compositor.instances_at(*now)) if saved else ():
        if (elapsed := saved.get((name, instance.start))) is not None:
            instance.origin = now[instance.paced_by] - (
                transport.musical(elapsed) if instance.paced_by else elapsed
            )


def _named(instances: Iterable[ClipInstance]) -> Iterator[tuple[str, ClipInstance]]:
    counts: Counter[tuple[str, float]] = Counter()
    for instance in instances:
        clip, clock = instance.clip, "beats" if instance.paced_by else "seconds"
        name = f"{clip.effect.name} on {clip.target.name} in {clock}"
        counts[name, instance.start] += 1
        yield f"{name} #{counts[name, instance.start]}", instance
