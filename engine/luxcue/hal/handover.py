"""Hands a clip over between a chip and the stream, with no jump in its light.

A chip's ramps are linear in light, while the show's are linear in value, and the chip's times are slightly
different. So when a grant ends early, the clip's time or gain is adjusted to give the light that the chip had
reached. The adjustment then decreases to nothing.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from luxcue.effects.shapes import Pulse
from luxcue.hal.offloader import Fade, Grant, Job
from luxcue.hal.phase import FALL, RISE, Boundary, PhaseModel, boundaries_around
from luxcue.values.time import TIME_EPSILON

_NEGLIGIBLE_S = 1e-3
_LONGEST_GAIN_CHANGE_S = 0.5
_NEGLIGIBLE_LIGHT = 0.02
_SAMPLES_A_CYCLE = 512


class Takeover(NamedTuple):
    start: float
    end: float
    shift: float
    """Seconds added to the effect's time."""
    gain: float

    def adjustments(self, t: float) -> tuple[float, float]:
        left = (self.end - t) / (self.end - self.start)
        return self.shift * left, 1 + (self.gain - 1) * left


def takeover(grant: Grant) -> Takeover | None:
    job, t = grant.job, grant.end
    if grant.phase_model is None or t >= job.origin + job.length - TIME_EPSILON:
        return None
    region, progress = grant.phase_model.position(t)
    value = _height(region, progress) ** (1 / min(job.levels.gammas))
    if isinstance(job.motion, Fade):
        return _ease_gain(job.motion, t, value) if grant.origin_after is None else None
    if region % 4 in (RISE, FALL):
        progress = value if region % 4 == RISE else 1 - value
    return _slew(
        job.motion,
        t,
        t - (job.origin if grant.origin_after is None else grant.origin_after),
        region,
        progress,
    )


def _slew(pulse: Pulse, t: float, elapsed: float, region: int, progress: float) -> Takeover | None:
    """Continues the pulse from the chip's position, at 0.5 or 1.5 times normal speed until it is in phase."""
    lengths = pulse.regions
    repeats_after = sum(lengths) / (2 if pulse.rest == pulse.rest2 else 1)
    shift = math.remainder(sum(lengths[:region]) + progress * lengths[region] - elapsed, repeats_after)
    return Takeover(t, t + 2 * abs(shift), shift, 1) if abs(shift) > _NEGLIGIBLE_S else None


def _ease_gain(fade: Fade, t: float, chip_value: float) -> Takeover | None:
    """The gain returns to 1 before the fade's value has doubled or the fade has ended, so it never overshoots."""
    value = fade.value(t)
    seconds = min(min(value, 1 - value) * (fade.end - fade.start), _LONGEST_GAIN_CHANGE_S)
    return Takeover(t, t + seconds, 0, chip_value / value) if seconds > _NEGLIGIBLE_S else None


def next_restart(
    job: Job, t: float, grants: Iterable[Grant], regions: Sequence[int], frame: float
) -> Boundary:
    """The first start of one of `regions`, from `t` on, at which the stream is in phase and a chip can take over.

    A start within the last frame also counts, because a chip can be started only to the nearest frame.
    """
    assert isinstance(job.motion, Pulse)
    ends = [eased.end for grant in grants if grant.job.clip is job.clip and (eased := takeover(grant))]
    free = max([t, *ends])
    last, following = boundaries_around(job.motion.regions, job.origin, free, regions)
    if free == t and last.time > t - frame + TIME_EPSILON:
        return last
    return boundaries_around(job.motion.regions, job.origin, following.time, regions)[0]


def next_crossing(job: Job, t: float, phase_model: PhaseModel) -> float:
    """The first time from `t` on at which the stream's light meets that of a chip which is already running."""
    assert isinstance(job.motion, Pulse)
    stream, gamma = PhaseModel(job.motion.regions, Boundary(job.origin, RISE)), min(job.levels.gammas)
    step, before = sum(stream.lengths) / _SAMPLES_A_CYCLE, 0.0
    for time in (t + n * step for n in range(_SAMPLES_A_CYCLE)):
        gap = _height(*stream.position(time)) ** gamma - _height(*phase_model.position(time))
        if abs(gap) < _NEGLIGIBLE_LIGHT or gap * before < 0:
            return time
        before = gap
    return t


def _height(region: int, progress: float) -> float:
    return (progress, 1, 1 - progress, 0)[region % 4]
