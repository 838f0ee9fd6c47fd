"""Packs what the group counter must do into the driver's program."""

import struct
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from luxcue.hal.offloader import ChannelLevels, Fade, Job, Program

_PROGRAM = struct.Struct("=BBB?H16s")  # the driver's struct Group
_IDLE, _BLINKING, _DIMMING = range(3)


class Blink(NamedTuple):
    grppwm: int
    grpfreq: int


def blinking(
    blink: Blink | None, jobs: Sequence[Job], peaks: Sequence[float], least_steps: int, until: float
) -> Program:
    """With no jobs, it only arms the counter."""
    pwm, channels = bytearray(16), 0
    for job in jobs:
        channels |= job.levels.mask
        for channel in job.levels.channels:
            pwm[channel] = max(steps(peaks[channel]), least_steps) if peaks[channel] else 0
    data = _PROGRAM.pack(_BLINKING, *blink, False, channels, pwm) if blink else bytes([_IDLE])
    return Program(data, until, channels)


def dimming(jobs: Sequence[Job], t: float) -> Program:
    """PWMx and GRPPWM each stop at 255/256. So PWMx is scaled to 255, and GRPPWM makes up for that."""
    first, (channels, pwm) = jobs[0], _mask_and_pwm(*[job.levels for job in jobs])
    assert isinstance(first.motion, Fade)
    grppwm = round(256 * 256 / 255 * first.motion.value(t - first.origin) ** min(first.levels.gammas))
    if grppwm > 255:  # the brightest frames are beyond its reach
        grppwm, channels = 255, 0
    return Program(_PROGRAM.pack(_DIMMING, grppwm, 0, not first.motion.rising, channels, pwm), t, channels)


@lru_cache(64)
def _mask_and_pwm(*parts: ChannelLevels) -> tuple[int, bytes]:
    """The mask of a fade's channels, and their PWMx. They are the same in each of its frames."""
    pwm, channels = bytearray(16), 0
    for levels in parts:
        channels |= levels.mask
        for channel, light in zip(levels.channels, levels.lights, strict=True):
            pwm[channel] = round(255 * light)
    return channels, bytes(pwm)


def steps(light: float) -> int:
    """The nearest PWMx."""
    return min(int(256 * light + 0.5), 255)
