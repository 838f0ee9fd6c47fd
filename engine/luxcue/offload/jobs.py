"""Finds the jobs that devices might run by themselves, in the layers of one segment of a show."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from operator import or_
from typing import NamedTuple

from luxcue.effects.shapes import Pulse, Ramp, Shape, Steady
from luxcue.hal.offloader import Fade, Job, OffloadOptions, OtherChannels
from luxcue.model.target import Target
from luxcue.model.track import Clip
from luxcue.offload.channel_index import ChannelIndex, Peak
from luxcue.offload.headroom import Headroom
from luxcue.playback.layers import LayerList
from luxcue.playback.played_clips import CACHED_LAYERS, Layer
from luxcue.values.color import BLACK
from luxcue.values.time import TIME_EPSILON


class Segment(NamedTuple):
    jobs: list[Job]
    parts: dict[Clip, int]
    """For each clip whose visible part consists only of jobs, the number of those jobs."""
    dark: set[Clip]
    """Pulses that are dimmed to nothing."""
    until: float
    steady: list[tuple[Clip, float, int]]
    """Each steady clip with its gain, and the channels that it has to itself."""
    moving: int
    """The channels that change in ways that no job describes."""
    layers: Mapping[OffloadOptions, Layer]
    is_dimming: bool
    """Whether the peak of a job's pulse may change within the segment."""
    over_budget: Sequence[Job] = ()

    def other_channels(self, index: ChannelIndex, device: str) -> OtherChannels:
        own, duties = index.masks[device], []
        for clip, gain, alone in self.steady:
            if alone & own and (levels := index.split(clip, gain, alone).get(device)):
                inverted = index.part(index.inverted, device)
                lights = zip(levels.channels, levels.lights, strict=True)
                duties += [1 - light if inverted >> channel & 1 else light for channel, light in lights]
        return OtherChannels(tuple(duties), (self.moving & own).bit_count())


def could_offload(clip: Clip, *, with_cue_fade: bool = False) -> bool:
    """Whether the clip has a motion that a chip might run. `with_cue_fade` counts a fade of its cue as one."""
    shape = clip.shape
    if clip.offload == "never" or clip.blend == "multiply":
        return False
    if clip.target.has_inverted or not clip.target.is_all_light:
        return False
    if isinstance(shape, Ramp):
        return (shape.start == BLACK) != (shape.end == BLACK)
    return isinstance(shape, Pulse) or (
        isinstance(shape, Steady) and bool(clip.fade_in or clip.fade_out or with_cue_fade)
    )


@dataclass(slots=True)
class _LayerPart:
    """A part of a layer's time in which the same fades are under way."""

    until: float
    opaque: bool
    steady: bool
    is_fading: bool
    motion: Pulse | Fade | None
    found: tuple[int, list[Job], Peak] | None = None
    """The channels that it last had to itself, its jobs on those, and its peak."""


class SegmentReader:
    """A layer lasts through many segments, so the results for each layer are cached."""

    def __init__(self, index: ChannelIndex, headroom: Headroom | None, partners: Mapping[Clip, Clip]) -> None:
        self._index = index
        self._headroom = headroom
        self._partners = partners
        self._mask_and_parts = lru_cache(CACHED_LAYERS)(partial(_mask_and_parts, index))

    def segment(self, layer_list: LayerList, now: float) -> Segment:
        """Goes through the layers from the top down. All sets of channels are masks of the `ChannelIndex`.

        `above` has the channels of higher layers, `hidden` those that an opaque higher layer covers, and `under`
        those of lower layers. A layer has a channel `alone` if nothing is above it there, and either the layer is
        opaque or nothing is under it.
        """
        index, layers, moving, until, soon = self._index, [], 0, layer_list.until, now + TIME_EPSILON
        by_clip: dict[OffloadOptions, Layer] = {}
        for layer in layer_list.layers:
            mask, layer_parts = self._mask_and_parts(layer)
            if not mask:
                continue
            for part in layer_parts:
                if part.until > soon:
                    break
            if part.until < until:
                until = part.until
            layers.append((layer, part, mask, moving))
            by_clip[layer.clip] = layer
            moving |= mask
        jobs: list[Job] = []
        parts, steady, gains, dark = {}, [], {}, set()
        modified = self._mask_of(layer_list.modified) if layer_list.modified else 0
        dimmed = self._mask_of(layer_list.dimmed) if layer_list.dimmed else 0
        hidden, is_dimming = 0, False
        # A layer's gain includes the masters, which do not apply to channels that are not light.
        above = modified | index.not_light
        for layer, part, mask, under in reversed(layers):
            clip, gain = layer.clip, layer.gain
            alone = mask & ~above if part.opaque else mask & ~(above | under)
            is_pulse = isinstance(part.motion, Pulse)
            if not is_pulse:
                alone = 0 if gain is None or clip.blend == "multiply" else alone & ~dimmed
            if alone and part.steady and gain is not None:
                steady.append((layer.as_played, gain, alone))
                moving &= ~alone
            elif alone and part.motion:
                if not part.found or part.found[0] != alone:
                    part.found = alone, *self._find_jobs(layer, part.motion, alone)
                _, own, peak = part.found
                jobs += own
                if self._headroom:
                    gains[layer.as_played] = 1 if gain is None else gain
                if is_pulse and (part.is_fading or gain is None or alone & dimmed):
                    is_dimming = True
                # While a clip fades, its dark pixels too change what shows of the layers beneath.
                changing = peak.lit | (mask & under if part.is_fading and clip.is_opaque else 0)
                is_elsewhere = peak.elsewhere or (part.is_fading and not index.has_all_pixels(clip.target))
                if not (is_elsewhere or changing & ~(hidden | alone) or (is_pulse and part.is_fading)):
                    parts[clip] = len(own)
                moving &= ~alone
            elif not mask & ~hidden and _lights_only_planned_devices(layer, index):
                parts[clip] = 0
            if is_pulse and gain == 0:
                dark.add(clip)
            above |= mask
            if part.opaque:
                hidden |= mask
        segment = Segment(jobs, parts, dark, until, steady, moving, by_clip, is_dimming)
        return self._within_budgets(segment, gains, modified | dimmed) if jobs and self._headroom else segment

    def jobs_alone(self, clip: Clip, cue_fade: Fade | None = None) -> Iterator[Job]:
        """The jobs of a clip that has nothing else to mix with."""
        layer = Layer(clip, 0, clip.duration, 1, cue_fade)
        for motion in dict.fromkeys(part.motion for part in _layer_parts(layer)):
            yield from self._find_jobs(layer, motion, -1)[0] if motion else ()

    def _mask_of(self, targets: Iterable[Target]) -> int:
        return reduce(or_, map(self._index.weakly_cached_mask, targets))

    def _within_budgets(self, segment: Segment, gains: Mapping[Clip, float], changed: int) -> Segment:
        assert self._headroom
        index = self._index
        in_jobs = [(clip, gain, index.mask(clip.target)) for clip, gain in gains.items()]
        lit = [levels for each in [*segment.steady, *in_jobs] for levels in index.split(*each).items()]
        safe = self._headroom.safe_devices(lit, segment.moving | changed)
        return segment._replace(
            jobs=[job for job in segment.jobs if job.device in safe],
            over_budget=[job for job in segment.jobs if job.device not in safe],
        )

    def _find_jobs(self, layer: Layer, motion: Pulse | Fade, alone: int) -> tuple[list[Job], Peak]:
        index, clip, played = self._index, layer.clip, layer.as_played
        gain = 1 if isinstance(motion, Pulse) or layer.gain is None else layer.gain
        peak = index.peak(played, gain)
        phased = self._why_phased(clip, motion, peak)
        return [
            Job(clip, layer.start, layer.end - layer.start, motion, device, levels, phased)
            for device, levels in index.split(played, gain, peak.lit & alone).items()
        ], peak

    def _why_phased(self, clip: Clip, motion: Pulse | Fade, peak: Peak) -> str | None:
        if clip.sync:
            return "it has `sync: true`"
        if clip.offload == "prefer" or isinstance(motion, Fade):
            return None
        if clip.in_beats:
            return "its times are in beats"
        if partner := self._partners.get(clip):
            return f"it must keep in step with the {partner.effect.name} on {partner.target.name}"
        return "it spans chips" if peak.elsewhere or self._index.device_count(peak.lit) > 1 else None


def _lights_only_planned_devices(layer: Layer, index: ChannelIndex) -> bool:
    clip, gain = layer.as_played, layer.gain
    return gain is not None and could_offload(clip) and not index.peak(clip, gain).elsewhere


def _mask_and_parts(index: ChannelIndex, layer: Layer) -> tuple[int, list[_LayerPart]]:
    """A layer that has none of the index's channels gets no parts."""
    mask = index.mask(layer.clip.target)
    return mask, _layer_parts(layer) if mask else []


def _layer_parts(layer: Layer) -> list[_LayerPart]:
    """The layer's parts, in order. The last has no end."""
    if not layer.plays_as_written:
        return [_LayerPart(math.inf, opaque=False, steady=False, is_fading=False, motion=None)]
    clip, fades = layer.as_played, _fades(layer)
    shape = clip.shape if could_offload(clip, with_cue_fade=bool(layer.cue_fade)) else None
    opaque, steady, motion = clip.is_opaque, isinstance(clip.shape, Steady), _motion(clip, shape, ())
    parts, since = [], -math.inf
    for until in sorted([edge for fade in fades for edge in (fade.start, fade.end)]) if fades else ():
        if under_way := [fade for fade in fades if fade.start <= since < fade.end]:
            fading = _motion(clip, shape, under_way)
            parts.append(
                _LayerPart(layer.start + until, opaque=False, steady=False, is_fading=True, motion=fading)
            )
        else:
            parts.append(_LayerPart(layer.start + until, opaque, steady, is_fading=False, motion=motion))
        since = until
    parts.append(_LayerPart(math.inf, opaque, steady, is_fading=False, motion=motion))
    return parts


def _fades(layer: Layer) -> list[Fade]:
    clip = layer.clip
    fades = [layer.cue_fade] if layer.cue_fade else []
    if clip.fade_in:
        fades.append(Fade(0, clip.fade_in, rising=True))
    if clip.fade_out and clip.duration < math.inf:
        fades.append(Fade(clip.duration - clip.fade_out, clip.duration, rising=False))
    return fades


def _motion(clip: Clip, shape: Shape | None, fades: Sequence[Fade]) -> Pulse | Fade | None:
    """While these fades are under way. `shape` is None for a clip that no chip could run."""
    if shape is None or isinstance(shape, Pulse):
        return shape
    if isinstance(shape, Ramp):
        return None if fades else Fade(0, clip.duration, shape.start == BLACK, shape.curve)
    return fades[0] if len(fades) == 1 else None
