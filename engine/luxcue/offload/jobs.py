"""Finds, in the layers of one moment, the jobs that devices might do alone."""

import math
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from luxcue.effects.shapes import Pulse, Ramp, Steady
from luxcue.offload.looks import Looks
from luxcue.offload.offloader import Backdrop, Fade, Job
from luxcue.perform.outlook import Layer, Outlook
from luxcue.show.cues import Cue
from luxcue.show.track import Clip
from luxcue.values.color import BLACK
from luxcue.values.time import NUDGE


class Moment(NamedTuple):
    jobs: list[Job]
    parts: dict[Clip, int]
    """How many jobs make up all that shows of a clip, for each clip that has nothing else to show."""
    until: float
    steady: list[tuple[Clip, float, int]]
    """Each steady clip with its gain, and the channels that it has to itself."""
    moving: int
    """The channels that change in ways that no job describes."""

    def backdrop(self, looks: Looks, device: str) -> Backdrop:
        parts = (looks.split(*each).get(device) for each in self.steady)
        lights = tuple(light for look in parts if look for light in look.lights)
        return Backdrop(lights, looks.part(self.moving, device).bit_count())


def could_offload(clip: Clip, *, swept: bool = False) -> bool:
    """Whether the clip has a motion that some chip might do, if need be from its cue's fade: `swept`."""
    shape = clip.kernel.shape
    if clip.offload == "never" or clip.blend == "multiply":
        return False
    if isinstance(shape, Ramp):
        return (shape.start == BLACK) != (shape.end == BLACK)
    return isinstance(shape, Pulse) or (
        isinstance(shape, Steady) and bool(clip.fade_in or clip.fade_out or swept)
    )


def jobs_of_cues(cues: Iterable[Cue], looks: Looks) -> Iterator[Job]:
    """The pulses that each cue would ask for if it played alone."""
    for cue in cues:
        for clip in cue.clips:
            if isinstance(pulse := clip.kernel.shape, Pulse) and could_offload(clip):
                yield from _jobs(Layer(clip, 0, clip.duration, cue.level), cue.level, pulse, looks, -1)


def moment_of(outlook: Outlook, now: float, looks: Looks) -> Moment:
    layers = [(layer, mask) for layer in outlook.layers if (mask := looks.mask(layer.clip.target))]
    beneath = list(accumulate((mask for _, mask in layers), or_, initial=0))
    moment = Moment([], {}, outlook.until, [], beneath.pop())
    above = reduce(or_, map(looks.mask, outlook.disturbed), 0)
    until, moving, hidden = moment.until, moment.moving, 0
    for (layer, mask), under in zip(reversed(layers), reversed(beneath), strict=True):
        clip = layer.clip
        fades, next_edge = _fades(layer, now)
        until = min(until, next_edge)
        opaque = clip.blend == "over" and not fades and layer.gain is not None
        alone = mask & ~above & (-1 if opaque else ~under)
        if alone and layer.gain is not None and clip.blend != "multiply":
            if isinstance(clip.kernel.shape, Steady) and not fades:
                moment.steady.append((clip, layer.gain, alone))
                moving &= ~alone
            elif motion := _motion(layer, fades):
                jobs = _jobs(layer, layer.gain, motion, looks, alone)
                moment.jobs.extend(jobs)
                peak = looks.peak(clip, layer.gain)
                if not peak.elsewhere and not peak.lit & ~hidden & ~alone:
                    moment.parts[clip] = len(jobs)
                moving &= ~alone
        elif not mask & ~hidden and _shows_only_here(layer, looks):
            moment.parts[clip] = 0
        above |= mask
        hidden |= mask if opaque else 0
    return moment._replace(until=until, moving=moving)


def _shows_only_here(layer: Layer, looks: Looks) -> bool:
    clip, gain = layer.clip, layer.gain
    return gain is not None and could_offload(clip) and not looks.peak(clip, gain).elsewhere


def _fades(layer: Layer, now: float) -> tuple[list[Fade], float]:
    """The fades that are under way, and when that next changes."""
    clip, start = layer.clip, layer.start
    fades = [Fade(*layer.sweep)] if layer.sweep else []
    if clip.fade_in:
        fades.append(Fade(start, start + clip.fade_in, rising=True))
    if clip.fade_out:
        fades.append(Fade(start + clip.duration - clip.fade_out, start + clip.duration, rising=False))
    edges = (edge for fade in fades for edge in (fade.start, fade.end) if edge > now + NUDGE)
    return [fade for fade in fades if fade.start <= now + NUDGE < fade.end], min(edges, default=math.inf)


def _motion(layer: Layer, fades: list[Fade]) -> Pulse | Fade | None:
    clip, shape = layer.clip, layer.clip.kernel.shape
    if not could_offload(clip, swept=bool(layer.sweep)):
        return None
    if fades:
        return fades[0] if len(fades) == 1 and isinstance(shape, Steady) else None
    if isinstance(shape, Ramp):
        return Fade(layer.start, layer.start + clip.duration, shape.start == BLACK, shape.curve)
    return shape if isinstance(shape, Pulse) else None


def _jobs(layer: Layer, gain: float, motion: Pulse | Fade, looks: Looks, alone: int) -> list[Job]:
    clip, length = layer.clip, layer.end - layer.start
    spans_chips = looks.peak(clip, gain).elsewhere or len(looks.split(clip, gain, -1)) > 1
    phased = _why_phased(clip, motion, spans_chips=spans_chips)
    by_device = looks.split(clip, gain, alone).items()
    return [Job(clip, layer.start, length, motion, device, look, phased) for device, look in by_device]


def _why_phased(clip: Clip, motion: Pulse | Fade, *, spans_chips: bool) -> str | None:
    if clip.sync:
        return "it has `sync: true`"
    if clip.offload == "prefer" or isinstance(motion, Fade):
        return None
    if clip.in_beats:
        return "its times are in beats"
    return "it spans chips" if spans_chips else None
