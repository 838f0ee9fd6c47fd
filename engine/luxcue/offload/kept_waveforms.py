"""Gives a clip one shape, whether a chip runs it or it is streamed.

A chip's waveform differs a little from the show's. From its first grant on, a clip keeps the chip's waveform, as a
function of the clip's own time. So nothing jumps when the clip is streamed again, for example when it is paused, plays
at another speed, or mixes with a clip above it.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from luxcue.effects.shapes import Pulse, Ramp, Shape
from luxcue.hal.offloader import Fade, Job, OffloadOptions
from luxcue.hal.waveform import Waveform
from luxcue.model.track import Clip
from luxcue.playback.played_clips import Layer
from luxcue.values.color import BLACK
from luxcue.values.time import TIME_EPSILON

HISTORY_S = 1.0
"""How long the planner's past is stored. Frames are rendered ahead, so an action can take it back in time."""

_JUMP_S = 0.01
_JUST_BEFORE_S, _HALF_A_LEVEL = 0.01, 0.03


@dataclass
class KeptWaveform:
    job: Job
    waveform: Waveform
    layer: Layer
    mask: int
    """The device's channels that get the waveform. For a fade, only those on which it had nothing beneath."""
    since: float
    until: float = math.inf

    @property
    def free_slope(self) -> float:
        """If it runs free, and so moves when the show does not: the most that its height changes in a second."""
        if not (self.waveform.runs_free and self.layer.clock):
            return 0
        return self.layer.clock.rate * max(
            (1 / each.length for each in self.waveform.pieces if not each.is_flat), default=0
        )

    def adjust(self, elapsed: float, shape: Shape | None) -> tuple[float, float]:
        """A `ClipAdjustment`: the effect is painted at its peak, with the gain that gives the waveform's light."""
        motion, exponent = self.job.motion, 1 / min(self.job.levels.gammas)
        if isinstance(motion, Pulse):
            if isinstance(shape, Pulse) and (pace := _pace(shape, motion)):
                return _peak_time(shape), self.waveform.height(elapsed * pace) ** exponent
        elif motion.start <= elapsed < motion.end - TIME_EPSILON and shape == self.layer.as_played.shape:
            value = self.waveform.height(elapsed) ** exponent
            if isinstance(shape, Ramp):
                return (motion.end if shape.start == BLACK else 0), value
            return elapsed, value / (motion.value(elapsed) or 1)
        return elapsed, 1

    def steady_until(self, now: float) -> float:
        clock = self.layer.clock
        if not (clock and clock.rate):
            return math.inf
        if not self.layer.plays_as_written or not self.waveform.piece_at(clock.read(now)).is_flat:
            return now
        return clock.when(next(self.waveform.pieces_after(clock.read(now))).start)

    def fits(self, layer: Layer, now: float) -> bool:
        """Whether the waveform still applies, now that the clip plays as `layer`."""
        if not (layer.clock and self.layer.clock):
            return False
        motion, elapsed = self.job.motion, layer.clock.read(now)
        has_jumped = abs(elapsed - self.layer.clock.read(now)) > _JUMP_S
        if isinstance(motion, Pulse):
            return not (has_jumped and self.waveform.runs_free)
        if motion == self.layer.cue_fade != layer.cue_fade:
            return False
        return motion.start - _JUMP_S <= elapsed < motion.end - TIME_EPSILON


class KeptWaveforms:
    """Those of one device. Frames are rendered ahead, so each is stored with its times, and `rewind` can undo."""

    def __init__(self) -> None:
        self.current: list[KeptWaveform] = []
        self._ended: list[KeptWaveform] = []

    def by_motion(self) -> dict[tuple[OffloadOptions, Pulse | Fade], Waveform]:
        return {(kept.job.clip, kept.job.motion): kept.waveform for kept in self.current}

    def keep(self, new: KeptWaveform) -> None:
        for kept in self.current:
            if kept.job.clip is new.job.clip:
                is_same = kept.waveform == new.waveform and kept.job.motion == new.job.motion
                if is_same and not new.mask & ~kept.mask:
                    return
                kept.until = new.since
        self.current.append(new)
        self._set_aside_ended(new.since)

    def follow(self, layers: Mapping[OffloadOptions, Layer], now: float) -> None:
        """Ends the waveforms that no longer apply."""
        for kept in self.current:
            layer = layers.get(kept.layer.clip)
            if layer and kept.fits(layer, now):
                kept.layer = layer
            else:
                kept.until = now
        self._set_aside_ended(now)

    def continue_from(self, old: "KeptWaveforms", layers: Iterable[Layer]) -> None:
        """After a reload, gives the `layers` at time 0 the waveforms that their clips had in the old show."""
        by_key = {_reload_key(kept.layer.clip): kept for kept in old.current}
        for layer in layers:
            if (kept := by_key.get(_reload_key(layer.clip))) and layer.clock:
                self.keep(replace(kept, job=kept.job._replace(clip=layer.clip), layer=layer, since=0))

    def rewind(self, now: float) -> None:
        """Undoes what was done for the frames after `now`."""
        if not (self.current or self._ended):
            return
        everything = [kept for kept in self._ended + self.current if kept.since <= now + TIME_EPSILON]
        for kept in everything:
            kept.until = math.inf if kept.until > now + TIME_EPSILON else kept.until
        self._ended, self.current = [], everything
        self._set_aside_ended(now)

    def _set_aside_ended(self, now: float) -> None:
        everything = self._ended + self.current
        self.current = [kept for kept in everything if kept.until == math.inf]
        self._ended = [kept for kept in everything if now - HISTORY_S < kept.until < math.inf]


def is_brighter_than_the_show(job: Job, waveform: Waveform, layer: Layer, time: float) -> bool:
    """Just before `time`, and by half a level or more. One that runs free is not compared."""
    if not layer.clock or waveform.runs_free:
        return False
    elapsed = layer.clock.read(time) - _JUST_BEFORE_S
    is_over = isinstance(job.motion, Fade) and elapsed >= job.motion.end
    return not is_over and waveform.height(elapsed) - job.height(elapsed) > _HALF_A_LEVEL


def at_peak(elapsed: float, shape: Shape | None) -> tuple[float, float]:
    """A `ClipAdjustment` that holds a pulse at its brightest."""
    return (_peak_time(shape) if isinstance(shape, Pulse) else elapsed), 1


def _reload_key(clip: Clip) -> object:
    """Equal for a clip and its copy in the reloaded show, unless its timing was edited."""
    shape, options = clip.shape, (clip.target.parts, clip.offload, clip.sync)
    if isinstance(shape, Pulse):
        return options, shape.regions, shape.curve
    return options, shape, clip.duration, clip.fade_in, clip.fade_out


def _peak_time(pulse: Pulse) -> float:
    """A time at which the pulse is at its brightest."""
    return pulse.rise if pulse.hold or pulse.fall else pulse.rise - 2 * TIME_EPSILON


def _pace(changed: Pulse, written: Pulse) -> float | None:
    """How many times faster a pulse is after a `set`. None if its proportions have changed too."""
    if changed is written:
        return 1
    pace = sum(written.regions) / sum(changed.regions)
    pairs = zip(changed.regions, written.regions, strict=True)
    has_same_proportions = all(math.isclose(new * pace, old) for new, old in pairs)
    return pace if has_same_proportions and changed.curve == written.curve else None
