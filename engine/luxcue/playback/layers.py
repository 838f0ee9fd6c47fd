"""What a playback tells the planner. Times are seconds since playing began."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from luxcue.hal.offloader import Fade
from luxcue.model.target import Target
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip
from luxcue.playback.clocks import ClockPair, LinearClock
from luxcue.playback.played_clips import PlayedClips


class Layer(NamedTuple):
    """An active clip."""

    clip: Clip
    start: float
    end: float
    gain: float | None
    """The product of the levels that scale it. None if that is changing in any way but by the whole `cue_fade`."""
    cue_fade: Fade | None = None
    """The fade of its cue, if one is under way."""
    clock: LinearClock | None = None
    """Reads the clip's own time. None if it follows a beat that has moved away from the seconds."""
    plays_as_written: bool = True
    """False if its pace or its parameters are changed. `start` and `end` then mean nothing."""
    with_variables: Clip | None = None
    """A copy of the clip that has the present values of its variables, if it reads any."""

    @property
    def as_played(self) -> Clip:
        """Read its shape and its picture from this. `clip` is what identifies it."""
        return self.with_variables or self.clip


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
    timelines: list[tuple[Timeline, ClockPair]] = field(default_factory=list)
    """Where the layers come from: the show's timeline, and those of the running cues."""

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
        self.timelines.append((timeline, clocks))
        active = timeline.active_clips(clocks.read(now))
        self.until = min(self.until, clocks.first(*active.until))
        for (clip, start, end, _), musical in active.spans:
            seconds, clock = clocks.seconds, None
            if not (musical or clip.in_beats) or clocks.agree:
                clock = LinearClock(seconds.at, seconds.value - start, seconds.rate)
            fade = cue_fade and cue_fade.counted_from(start)
            played: Clip | None = clip
            own_gain = gain
            if (clip.modulators or clip.level_modulator) and clip.shape:
                played, level, until = self.played_clips.at(clip, now)
                own_gain = None if gain is None or level is None else gain * level
                self.until = min(self.until, until)
            # A chip counts real seconds, so it can run only a clip whose clocks do the same.
            if clock and clock.rate == 1 and played and clip not in overridden:
                began, ends = seconds.when(start), seconds.when(end)
                layer = Layer(
                    clip,
                    began,
                    ends,
                    own_gain,
                    fade,
                    clock,
                    with_variables=None if played is clip else played,
                )
            else:
                layer = Layer(clip, 0, math.inf, None, fade, clock, plays_as_written=False)
            self.layers.append(layer)
