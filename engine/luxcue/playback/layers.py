"""What a performance tells the planner. Times are seconds since playing began."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from luxcue.loader.targets import Target
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip
from luxcue.playback.clocks import ClockPair


class Sweep(NamedTuple):
    """A cue's whole fade, in or out."""

    start: float
    end: float
    rising: bool


class Layer(NamedTuple):
    """One playing of a clip."""

    clip: Clip
    start: float
    end: float
    gain: float | None
    """What scales it from outside; None if something else is being done to it, or to its pace."""
    sweep: Sweep | None = None


@dataclass
class LayerList:
    """What plays, which stays as it is up to `until` unless someone acts."""

    layers: list[Layer] = field(default_factory=list)
    """From the bottom up."""
    disturbed: list[Target] = field(default_factory=list)
    """Pixels that something changes after all the layers."""
    until: float = math.inf

    def add(
        self,
        timeline: Timeline,
        clocks: ClockPair,
        now: float,
        gain: float | None,
        sweep: Sweep | None = None,
        changed: Collection[Clip] = (),
    ) -> None:
        active_clips = timeline.active_clips(clocks.read(now))
        self.until = min(self.until, clocks.first(active_clips.until))
        for (clip, start, end), musical in active_clips.spans:
            # A chip keeps time in plain seconds, so it can only be given a clip whose clocks do the same.
            is_plain = clocks.seconds.rate == 1 and (not (musical or clip.in_beats) or clocks.agree)
            if is_plain and clip not in changed:
                self.layers.append(
                    Layer(clip, clocks.seconds.when(start), clocks.seconds.when(end), gain, sweep)
                )
            else:
                self.layers.append(Layer(clip, now, math.inf, None))
