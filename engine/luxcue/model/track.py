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
        if self.modulators or self.level_modulator:
            for modulator in self.all_modulators:
                # A variable that retimes an effect leaves it at a phase that the clip's start does not tell.
                if modulator.follows_time or (modulator.keeps_phase and not isinstance(shape, Steady)):
                    return None
        return None if self.stagger or self.kernel.has_transparency else shape

    @property
    def is_opaque(self) -> bool:
        """Whether it hides all that lies beneath its target, apart from its fades."""
        has_gaps = self.effect.is_source or self.stagger or self.kernel.has_transparency
        return self.blend == "over" and not has_gaps

    @property
    def can_fail(self) -> bool:
        """Whether playing it reads a file or a stream, or runs a user's code."""
        if self.effect.is_built_in:
            return self.effect.is_source
        is_fixed_envelope = self.kernel.shape and not (self.modulators or self.has_auto_seed)
        return not is_fixed_envelope

    @cached_property
    def in_beats(self) -> bool | None:
        """Whether its effect's times are in beats; None if the effect is timed by the clip's own duration."""
        return self.in_beats_with(self.arguments)

    def in_beats_with(self, arguments: Mapping[str, Any]) -> bool | None:
        """What `in_beats` would be if the effect had these arguments."""
        if isinstance(self.kernel.shape, Ramp) or arguments.get("period", 0) is None:
            return None
        return _has_beats(arguments.values())


@dataclass(frozen=True, eq=False)
class Repeat:
    """A track played over and over, every `period`, until `duration` has passed."""

    track: "Track"
    at: float
    duration: float
    period: float

    def pass_at(self, t: float, outer: "Pass") -> "Pass":
        """Its pass that is under way at `t`, within a pass of the track that holds it."""
        start, end, first_start = _times_of(self, outer)
        if self.period < math.inf:
            start += max(t - start, 0) // self.period * self.period
        length = min(self.period, self.duration, outer.length - self.at)
        return Pass(start, min(start + self.period, end), first_start, length)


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


class Outline(NamedTuple):
    """What is active in a pass of a track, with the innermost sequences not yet looked into."""

    playing: Pass
    spans: list[tuple[int, Span]]
    """From the bottom up, each with the index of the track's item that it comes from."""
    sequences: list[tuple[int, int, "Track", Pass]]
    """For each of those sequences: the number of spans beneath it, that index, its track and its pass."""
    since: float
    until: float


class Track:
    """Clips and repeated tracks, later ones on top. Finding the active clips does not scan the others."""

    def __init__(
        self, items: Iterable[Clip | Repeat] = (), dropped_at: Mapping[int, float] | None = None
    ) -> None:
        """`dropped_at` gives, by their indices, the edge from which some items are no longer active."""
        self.items = tuple(items)
        self._ends = [item.at + item.duration for item in self.items]
        self.end = max(self._ends, default=0.0)
        for index, time in (dropped_at or {}).items():
            self._ends[index] = time
        inner = [item.track for item in self.items if isinstance(item, Repeat)]
        self.size: int = len(self.items) + sum(track.size - 1 for track in inner)
        self.depth: int = 1 + max((track.depth for track in inner), default=0)
        self._last_outline: Outline | None = None

    def clips(self) -> Iterator[Clip]:
        return clips_in(self.items)

    def layers(self, t: float, playing: Pass) -> tuple[list[tuple[int, Span]], float, float]:
        """The spans that are active at `t`, each with its item's index, and since and until when that holds.

        The outer half of deeply nested sequences seldom changes, so it is kept from the last call.
        """
        outline = self._last_outline
        if not (outline and outline.since <= t < outline.until and outline.playing == playing):
            outline = self._last_outline = self.outline(t, playing, self.depth // 2)
        _, spans, sequences, since, until = outline
        spans = spans.copy()
        for position, index, track, inner_pass in reversed(sequences):
            inner, began, ends = track.layers(max(t, inner_pass.start), inner_pass)
            spans[position:position] = [(index, span) for _, span in inner]
            since, until = max(since, began), min(until, ends)
        return spans, since, until

    def active(self, t: float, playing: Pass) -> tuple[list[int], float, float]:
        """The indices of the items that are active at `t`, and since and until when that holds."""
        edges, ends, offset = self.edges, self._ends, playing.start
        local, active = t - offset, []
        for longest, starts, indices in self._by_length:
            last = bisect_right(starts, local)
            for index in indices[bisect_right(starts, local - longest, 0, last) : last]:
                if local < ends[index]:
                    active.append(index)
        active.sort()
        after = bisect_right(edges, local)
        return active, edges[after - 1] + offset, min(edges[after] + offset, playing.cut)

    def outline(self, t: float, playing: Pass, depth_left: int) -> Outline:
        """Looks into the sequences that are deeper than `depth_left`."""
        indices, since, until = self.active(t, playing)
        last = self._last_outline
        known = dict(last.spans) if last and last.playing == playing else {}
        spans: list[tuple[int, Span]] = []
        sequences = []
        for index in indices:
            if isinstance(item := self.items[index], Clip):
                spans.append((index, known.get(index) or Span(item, *_times_of(item, playing))))
                continue
            inner_pass = item.pass_at(t, playing)
            since, until = max(since, inner_pass.start), min(until, inner_pass.cut)
            if item.track.depth <= depth_left:
                sequences.append((len(spans), index, item.track, inner_pass))
                continue
            inner = item.track.outline(max(t, inner_pass.start), inner_pass, depth_left)
            sequences += [(len(spans) + below, index, track, own) for below, _, track, own in inner.sequences]
            spans += [(index, span) for _, span in inner.spans]
            since, until = max(since, inner.since), min(until, inner.until)
        return Outline(playing, spans, sequences, since, until)

    @cached_property
    def edges(self) -> list[float]:
        """The times at which items start and end, in order, between two infinite ones."""
        edges = {edge for item in self.items for edge in (item.at, item.at + item.duration)}
        return sorted(edges | {-math.inf, math.inf})

    @cached_property
    def _by_length(self) -> list[tuple[float, list[float], list[int]]]:
        """Items grouped by similar length, and sorted by start. In a group, only recent starts can be active."""
        classes: dict[float, list[int]] = {}
        for index, item in sorted(enumerate(self.items), key=lambda entry: entry[1].at):
            if (length := self._ends[index] - item.at) > 0:
                bound = math.inf if length == math.inf else 1.01 * 4 ** math.ceil(math.log(length, 4))
                classes.setdefault(bound, []).append(index)
        return [(bound, [self.items[i].at for i in indices], indices) for bound, indices in classes.items()]


def clips_in(items: Iterable[Clip | Repeat]) -> Iterator[Clip]:
    for item in items:
        if isinstance(item, Clip):
            yield item
        else:
            yield from clips_in(item.track.items)


def end_of(items: Iterable[Clip | Repeat]) -> float:
    return max((item.at + item.duration for item in items), default=0.0)


def _times_of(item: Clip | Repeat, playing: Pass) -> tuple[float, float, float]:
    """The `start`, `end` and `first_start` of an item in a pass of its track; see `Span`."""
    offset, cut, looping_since, length = playing
    start = offset + item.at
    spans_the_pass = not item.at and item.duration + TIME_EPSILON >= length
    return start, min(start + item.duration, cut), looping_since if spans_the_pass else start


def _has_beats(values: Iterable[object]) -> bool:
    for value in values:
        if isinstance(value, float):
            if isinstance(value, Musical):
                return True
        elif isinstance(value, list | tuple):
            if _has_beats(value):
                return True
        elif value is not None and isinstance(value, KeysModel) and _has_beats(part for _, part in value):
            return True
    return False
