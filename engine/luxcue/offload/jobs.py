"""Finds the jobs that devices might run by themselves, in the layers of one segment of a show."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from luxcue.effects.shapes import Pulse, Ramp, Steady
from luxcue.hal.offloader import Fade, Job, OtherChannels
from luxcue.model.cues import Cue
from luxcue.model.track import Clip
from luxcue.offload.channel_index import ChannelIndex, Peak
from luxcue.offload.headroom import Headroom
from luxcue.playback.layers import Layer, LayerList
from luxcue.values.color import BLACK
from luxcue.values.time import TIME_EPSILON

_CACHED = 128  # enough for the layers that are active together; each start of a cue makes new ones


class Segment(NamedTuple):
    jobs: list[Job]
    parts: dict[Clip, int]
    """For each clip whose visible part consists only of jobs, the number of those jobs."""
    until: float
    steady: list[tuple[Clip, float, int]]
    """Each steady clip with its gain, and the channels that it has to itself."""
    moving: int
    """The channels that change in ways that no job describes."""
    over_budget: Sequence[Job] = ()

    def other_channels(self, index: ChannelIndex, device: str) -> OtherChannels:
        parts = (index.split(*each).get(device) for each in self.steady)
        lights = tuple(light for levels in parts if levels for light in levels.lights)
        return OtherChannels(lights, index.part(self.moving, device).bit_count())


def could_offload(clip: Clip, *, with_cue_fade: bool = False) -> bool:
    """Whether the clip has a motion that a chip might run. `with_cue_fade` counts a fade of its cue as one."""
    shape = clip.kernel.shape
    if clip.offload == "never" or clip.blend == "multiply":
        return False
    if isinstance(shape, Ramp):
        return (shape.start == BLACK) != (shape.end == BLACK)
    return isinstance(shape, Pulse) or (
        isinstance(shape, Steady) and bool(clip.fade_in or clip.fade_out or with_cue_fade)
    )


def jobs_of_cues(cues: Iterable[Cue], index: ChannelIndex) -> Iterator[Job]:
    """The pulses that each cue would ask for if it played alone."""
    for cue in cues:
        for clip in cue.clips:
            if isinstance(pulse := clip.kernel.shape, Pulse) and could_offload(clip):
                yield from _jobs(Layer(clip, 0, clip.duration, cue.level), cue.level, pulse, index, -1)


class _LayerPart(NamedTuple):
    """A part of a layer's time in which the same fades are under way."""

    until: float
    opaque: bool
    steady: bool
    motion: Pulse | Fade | None


class SegmentReader:
    """A layer lasts through many segments, so the results for each layer are cached."""

    def __init__(self, index: ChannelIndex, headroom: Headroom | None) -> None:
        self._index = index
        self._headroom = headroom
        self._layer_parts = lru_cache(_CACHED)(_layer_parts)
        self._jobs = lru_cache(_CACHED)(self._find_jobs)

    def segment(self, layer_list: LayerList, now: float) -> Segment:
        """Goes through the layers from the top down. All sets of channels are masks of the `ChannelIndex`.

        `above` has the channels of higher layers, `hidden` those that an opaque higher layer covers, and `under`
        those of lower layers. A layer has a channel `alone` if nothing is above it there, and either the layer is
        opaque or nothing is under it.
        """
        index, layers, moving = self._index, [], 0
        for layer in layer_list.layers:
            if mask := index.mask(layer.clip.target):
                layers.append((layer, mask, moving))
                moving |= mask
        jobs: list[Job] = []
        parts, steady = {}, []
        until, above, hidden = (
            layer_list.until,
            reduce(or_, map(index.weakly_cached_mask, layer_list.modified), 0),
            0,
        )
        for layer, mask, under in reversed(layers):
            clip, gain = layer.clip, layer.gain
            for part in self._layer_parts(layer):
                if part.until > now + TIME_EPSILON:
                    break
            until = min(until, part.until)
            alone = mask & ~above & (-1 if part.opaque else ~under)
            if alone and gain is not None and clip.blend != "multiply":
                if part.steady:
                    steady.append((clip, gain, alone))
                    moving &= ~alone
                elif part.motion:
                    own, peak = self._jobs(layer, gain, part.motion, alone)
                    jobs += own
                    if not peak.elsewhere and not peak.lit & ~hidden & ~alone:
                        parts[clip] = len(own)
                    moving &= ~alone
            elif not mask & ~hidden and _lights_only_planned_devices(layer, index):
                parts[clip] = 0
            above |= mask
            hidden |= mask if part.opaque else 0
        if not (jobs and self._headroom):
            return Segment(jobs, parts, until, steady, moving)
        unknown = reduce(or_, map(index.weakly_cached_mask, layer_list.modified), moving)
        safe = self._headroom.safe(
            jobs, [levels for each in steady for levels in index.split(*each).items()], unknown
        )
        return Segment(safe, parts, until, steady, moving, [job for job in jobs if job not in safe])

    def _find_jobs(
        self, layer: Layer, gain: float, motion: Pulse | Fade, alone: int
    ) -> tuple[list[Job], Peak]:
        return _jobs(layer, gain, motion, self._index, alone), self._index.peak(layer.clip, gain)


def _lights_only_planned_devices(layer: Layer, index: ChannelIndex) -> bool:
    clip, gain = layer.clip, layer.gain
    return gain is not None and could_offload(clip) and not index.peak(clip, gain).elsewhere


def _layer_parts(layer: Layer) -> list[_LayerPart]:
    """The layer's parts, in order. The last has no end."""
    clip, fades, parts, since = layer.clip, _fades(layer), [], -math.inf
    covers = clip.blend == "over" and layer.gain is not None and not clip.effect.is_source
    is_steady = isinstance(clip.kernel.shape, Steady)
    for until in (*sorted(edge for fade in fades for edge in (fade.start, fade.end)), math.inf):
        under_way = [fade for fade in fades if fade.start <= since < fade.end]
        parts.append(
            _LayerPart(
                until, covers and not under_way, is_steady and not under_way, _motion(layer, under_way)
            )
        )
        since = until
    return parts


def _fades(layer: Layer) -> list[Fade]:
    clip, start = layer.clip, layer.start
    fades = [layer.cue_fade] if layer.cue_fade else []
    if clip.fade_in:
        fades.append(Fade(start, start + clip.fade_in, rising=True))
    if clip.fade_out:
        fades.append(Fade(start + clip.duration - clip.fade_out, start + clip.duration, rising=False))
    return fades


def _motion(layer: Layer, fades: list[Fade]) -> Pulse | Fade | None:
    clip, shape = layer.clip, layer.clip.kernel.shape
    if not could_offload(clip, with_cue_fade=bool(layer.cue_fade)):
        return None
    if fades:
        return fades[0] if len(fades) == 1 and isinstance(shape, Steady) else None
    if isinstance(shape, Ramp):
        return Fade(layer.start, layer.start + clip.duration, shape.start == BLACK, shape.curve)
    return shape if isinstance(shape, Pulse) else None


def _jobs(layer: Layer, gain: float, motion: Pulse | Fade, index: ChannelIndex, alone: int) -> list[Job]:
    clip, length = layer.clip, layer.end - layer.start
    peak = index.peak(clip, gain)
    spans_chips = peak.elsewhere or len(index.split(clip, gain, peak.lit)) > 1
    phased = _why_phased(clip, motion, spans_chips=spans_chips)
    by_device = index.split(clip, gain, peak.lit & alone).items()
    return [Job(clip, layer.start, length, motion, device, levels, phased) for device, levels in by_device]


def _why_phased(clip: Clip, motion: Pulse | Fade, *, spans_chips: bool) -> str | None:
    if clip.sync:
        return "it has `sync: true`"
    if clip.offload == "prefer" or isinstance(motion, Fade):
        return None
    if clip.in_beats:
        return "its times are in beats"
    return "it spans chips" if spans_chips else None
