"""Clips laid out in time, and finding those that are active at a moment."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from luxcue.effects.definition import EffectDefinition
from luxcue.effects.kernel import Kernel
from luxcue.effects.modulators import Modulator
from luxcue.effects.seeds import AUTO
from luxcue.effects.shapes import Ramp, Shape, Steady
from luxcue.model.stagger import Stagger
from luxcue.model.target import Target
from luxcue.values.node import KeysModel
from luxcue.values.time import TIME_EPSILON, Musical

BLENDS = ("over", "add", "max", "multiply")


@dataclass(frozen=True, eq=False)
class Clip:
    place: str
    """Where it was written, for messages."""
    target: Target
    effect: EffectDefinition
    arguments: Mapping[str, Any]
    """A parameter that moves has its value at the clip's start, with the variables as the show states them."""
    kernel: Kernel
    """Built with those arguments, and never changed."""
    at: float
    duration: float
    """With a stagger, until its last part ends."""
    level: float
    fade_in: float
    fade_out: float
    blend: str
    offload: str
    tolerance: float
    sync: bool
    modulators: tuple[Modulator, ...] = ()
    """For the effect's parameters."""
    level_modulator: Modulator | None = None
    stagger: Stagger | None = None
    part_of: "Clip | None" = None
    """If it is one part of a staggered clip, that clip."""
    seed: int = 0
    """Tells this clip's random numbers from those of others, if it `is_random`."""

    @property
    def all_modulators(self) -> tuple[Modulator, ...]:
        return (*self.modulators, self.level_modulator) if self.level_modulator else self.modulators

    @property
    def has_auto_seed(self) -> bool:
        return self.arguments.get("seed") is AUTO

    @property
    def is_random(self) -> bool:
        """Whether each playing needs a seed of its own."""
        if not (self.modulators or self.level_modulator):
            return self.has_auto_seed
        return self.has_auto_seed or any(modulator.is_random for modulator in self.all_modulators)

    @property
    def reads_audio(self) -> bool:
        if not (self.modulators or self.level_modulator):
            return self.kernel.reads_audio
        return self.kernel.reads_audio or any(modulator.reads_audio for modulator in self.all_modulators)

    @property
    def shape(self) -> Shape | None:
        """The kernel's, if that describes the whole clip for as long as no variable changes."""
        shape = self.kernel.shape
        for modulator in self.all_modulators if self.modulators or self.level_modulator else ():
            # A variable that retimes an effect leaves it at a phase that the clip's start does not tell.
            if modulator.follows_time or (modulator.keeps_phase and not isinstance(shape, Steady)):
                return None
        return None if self.stagger or self.kernel.has_transparency else shape

    @property
    def is_opaque(self) -> bool:
        """Whether it hides all that lies beneath its target, apart from its fades."""
        has_gaps = self.effect.is_source or self.stagger or self.kernel.has_transparency
        return self.blend == "over" and not has_gaps

    @cached_property
    def in_beats(self) -> bool | None:
        """Whether its effect's times are in beats; None if the effect is timed by the clip's own duration."""
        return self.in_beats_with(self.arguments)

    def in_beats_with(self, arguments: Mapping[str, Any]) -> bool | None:
        """What `in_beats` would be if the effect had these arguments."""
        if isinstance(self.kernel.shape, Ramp) or arguments.get("period", 0) is None:
            return None
        return _has_beats(list(arguments.values()))


@dataclass(frozen=True, eq=False)
class Repeat:
    """A track played over and over, every `period`, until `duration` has passed."""

    track: "Track"
    at: float
    duration: float
    period: float


class Span(NamedTuple):
    """One playing of a clip. It may end before the clip would, cut by its sequence or by the show."""

    clip: Clip
    start: float
    end: float
    first_start: float
    """If the clip spans whole passes of a loop, its start in the first of them. Otherwise `start`."""


class Pass(NamedTuple):
    """One playing of a track. Times are those of the outermost track."""

    start: float
    cut: float
    """When it is cut off."""
    first_start: float
    """When the first pass began, of those that follow each other without a gap."""
    length: float


class Track:
    """Clips and repeated tracks, later ones on top. Finding the active clips does not scan the others."""

    def __init__(self, items: Iterable[Clip | Repeat] = ()) -> None:
        self.items = tuple(items)
        self.end = end_of(self.items)
        inner = [item.track for item in self.items if isinstance(item, Repeat)]
        self.size: int = len(self.items) + sum(track.size - 1 for track in inner)
        self.depth: int = 1 + max((track.depth for track in inner), default=0)

    def clips(self) -> Iterator[Clip]:
        for item in self.items:
            yield from item.track.clips() if isinstance(item, Repeat) else [item]

    def layers(self, t: float, playing: Pass) -> tuple[list[tuple[int, list[Span]]], float, float]:
        """The index and the spans of each item that is active at `t`, and since and until when that holds."""
        offset, cut, looping_since, length = playing
        edges, local = self._edges, t - offset
        after = bisect_right(edges, local)
        since, until = edges[after - 1] + offset, min(edges[after] + offset, cut)
        layers = []
        for index in self._active(local):
            item = self.items[index]
            start = offset + item.at
            end = min(start + item.duration, cut)
            spans_the_pass = not item.at and item.duration + TIME_EPSILON >= length
            first_start = looping_since if spans_the_pass else start
            if isinstance(item, Clip):
                layers.append((index, [Span(item, start, end, first_start)]))
                continue
            if item.period < math.inf:
                start += max(t - start, 0) // item.period * item.period
            inner_length = min(item.period, item.duration, length - item.at)
            inner_pass = Pass(start, min(start + item.period, end), first_start, inner_length)
            inner, began, ends = item.track.layers(max(t, start), inner_pass)
            layers.append((index, [span for _, spans in inner for span in spans]))
            since, until = max(since, start, began), min(until, ends)
        return layers, since, until

    def _active(self, t: float) -> list[int]:
        active = []
        for longest, starts, indices in self._by_length:
            for index in indices[bisect_right(starts, t - longest) : bisect_right(starts, t)]:
                if t < self.items[index].at + self.items[index].duration:
                    active.append(index)
        return sorted(active)

    @cached_property
    def _edges(self) -> list[float]:
        edges = {edge for item in self.items for edge in (item.at, item.at + item.duration)}
        return sorted(edges | {-math.inf, math.inf})

    @cached_property
    def _by_length(self) -> list[tuple[float, list[float], list[int]]]:
        """Items grouped by similar length, and sorted by start. In a group, only recent starts can be active."""
        classes: dict[float, list[int]] = {}
        for index, item in sorted(enumerate(self.items), key=lambda entry: entry[1].at):
            bound = (
                math.inf if item.duration == math.inf else 1.01 * 4 ** math.ceil(math.log(item.duration, 4))
            )
            classes.setdefault(bound, []).append(index)
        return [(bound, [self.items[i].at for i in indices], indices) for bound, indices in classes.items()]


def end_of(items: Iterable[Clip | Repeat]) -> float:
    return max((item.at + item.duration for item in items), default=0.0)


def _has_beats(value: object) -> bool:
    if isinstance(value, float):
        return isinstance(value, Musical)
    if isinstance(value, list | tuple):
        return any(map(_has_beats, value))
    return isinstance(value, KeysModel) and _has_beats([part for _, part in value])
