"""What a playback tells the planner. Times are seconds since playing began."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from luxcue.hal.offloader import Fade
from luxcue.model.target import Target
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip
from luxcue.playback.clocks import ClockPair


class Layer(NamedTuple):
    """An active clip."""

    clip: Clip
    start: float
    end: float
    gain: float | None
    """The product of the levels that scale it. None if that is changing, or if its parameters or pace are changed."""
    cue_fade: Fade | None = None
    """The fade of its cue from black or to black, if one is under way."""


@dataclass
class LayerList:
    """The active clips. The list is valid up to `until`, unless there is an action."""

    layers: list[Layer] = field(default_factory=list)
    """From the bottom up."""
    modified: list[Target] = field(default_factory=list)
    """Targets that a master or a pressed pixel changes after the layers are painted."""
    until: float = math.inf

    def add(
        self,
        timeline: Timeline,
        clocks: ClockPair,
        now: float,
        gain: float | None,
        cue_fade: Fade | None = None,
        overridden: Collection[Clip] = (),
    ) -> None:
        active = timeline.active_clips(clocks.read(now))
        self.until = min(self.until, clocks.first(active.until))
        for (clip, start, end), musical in active.spans:
            # A chip counts real seconds, so it can run only a clip whose clocks do the same.
            is_real_time = clocks.seconds.rate == 1 and (not (musical or clip.in_beats) or clocks.agree)
            if is_real_time and clip not in overridden:
                layer = Layer(clip, clocks.seconds.when(start), clocks.seconds.when(end), gain, cue_fade)
            else:
                layer = Layer(clip, now, math.inf, None)
            self.layers.append(layer)
