"""What a playback tells the planner. Times are seconds since playing began."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

from luxcue.hal.offloader import Fade
from luxcue.model.target import Target
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip
from luxcue.playback.clocks import ClockPair
from luxcue.playback.played_clips import Layer, PlayedClips


@dataclass
class LayerList:
    """The active clips. The list is valid up to `until`, unless there is an action."""

    played_clips: PlayedClips
    layers: list[Layer] = field(default_factory=list)
    """From the bottom up."""
    modified: list[Target] = field(default_factory=list)
    """Targets that a pressed pixel or `set_pixels` changes after the layers are painted."""
    dimmed: list[Target] = field(default_factory=list)
    """Targets that their own master dims."""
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
        """The times of `cue_fade` are on the clock of seconds."""
        active = timeline.active_clips(clocks.read(now))
        self.until = min(self.until, clocks.first(*active.until))
        for span, musical in active.spans:
            clip = span.clip
            played: Clip | None = clip
            own_gain = gain
            if (clip.modulators or clip.level_modulator) and clip.shape:
                played, level, until = self.played_clips.at(clip, now)
                own_gain = None if gain is None or level is None else gain * level
                self.until = min(self.until, until)
            if clip in overridden:
                played = None
            self.layers.append(self.played_clips.layer(span, musical, clocks, played, own_gain, cue_fade))
