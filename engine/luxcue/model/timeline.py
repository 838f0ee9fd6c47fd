"""A list of clips on two clocks: seconds, and the beat.

Musical time is counted in seconds at the show's own tempo, so the two agree until the tempo changes. A clip is
placed by the clock of its `at`, and its duration and fades follow that clock too.
"""

import math
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import Generic, NamedTuple, TypeVar

from luxcue.model.covering import CoverFinder
from luxcue.model.play_time import PlayTime
from luxcue.model.track import Clip, Pass, Repeat, Span, Track, clips_in
from luxcue.values.time import TIME_EPSILON, Musical

T = TypeVar("T")


class TimePair(NamedTuple, Generic[T]):
    """One value for each clock. Index it with False for seconds, or True for musical time."""

    seconds: T
    musical: T


class ActiveClips(NamedTuple):
    """The active clips from the bottom up, each with whether it is on the musical clock; and for when that holds."""

    spans: list[tuple[Span, bool]]
    since: tuple[float, float]
    """In seconds, and in musical time."""
    until: tuple[float, float]


ENDLESS = TimePair(math.inf, math.inf)


class Timeline:
    """A clip that others cover for good stops being active; see `covering`."""

    def __init__(
        self,
        items: Iterable[Clip | Repeat],
        length: TimePair[float] = ENDLESS,
        *,
        loop: bool = False,
        in_cue: bool = False,
    ) -> None:
        """The clips are cut at `length`, and start again from there if they `loop`."""
        self.items = tuple(items)
        self._ranks: tuple[list[int], list[int]] = [], []
        for rank, item in enumerate(self.items):
            self._ranks[_is_musical(item)].append(rank)
        self._clocks = [musical for musical in (False, True) if self._ranks[musical]]
        finder = CoverFinder(in_cue=in_cue)
        self.tracks = [
            finder.track((self.items[rank] for rank in ranks), own_length)
            for ranks, own_length in zip(self._ranks, length, strict=True)
        ]
        """One for each clock."""
        self.has_sequences = any(track.depth > 1 for track in self.tracks)
        self._length = length
        self._loop = loop
        self._first_passes = [Pass(0.0, own_length, 0.0, own_length) for own_length in length]
        self.end = TimePair(*(track.end for track in self.tracks))
        """Where the last clip on each clock ends."""

    def clips(self) -> Iterator[Clip]:
        return clips_in(self.items)

    def play_time(self, start: float, end: float, *, musical: bool) -> dict[Clip, float]:
        """How long each clip on one clock plays between these times of that clock, whether or not it is covered."""
        length = self._length[musical]
        passes = Repeat(self.tracks[musical], 0.0, math.inf if self._loop else length, length or math.inf)
        return PlayTime().of_track(Track([passes]), start, end)

    def pass_at(self, t: float, *, musical: bool) -> Pass | None:
        """None if the timeline is over at this time of that clock."""
        length = self._length[musical]
        if t < length:
            return self._first_passes[musical]
        if not self._loop:
            return None
        start = t // length * length
        return Pass(start, start + length, 0.0, length)

    def active_clips(self, now: tuple[float, float]) -> ActiveClips:
        ranks: list[int] = []
        spans: list[tuple[Span, bool]] = []
        since, until = [-math.inf, -math.inf], [math.inf, math.inf]
        for musical in self._clocks:
            t = max(now[musical] + TIME_EPSILON, 0)
            if not (playing := self.pass_at(t, musical=musical)):
                since[musical] = self._length[musical]
                continue
            layers, began, until[musical] = self.tracks[musical].layers(max(t, playing.start), playing)
            since[musical] = max(began, playing.start) or -math.inf  # times before 0 count as 0
            for index, span in layers:
                ranks.append(self._ranks[musical][index])
                spans.append((span, musical))
        if len(self._clocks) > 1:
            spans = [span for _, span in sorted(zip(ranks, spans, strict=True), key=itemgetter(0))]
        return ActiveClips(spans, (since[0], since[1]), (until[0], until[1]))


def last_edges(items: Iterable[Clip | Repeat]) -> TimePair[float]:
    """Where the last clip on each clock ends, taking the start of one that has no end."""
    last = [0.0, 0.0]
    for item in items:
        musical = _is_musical(item)
        last[musical] = max(last[musical], item.at + item.duration if item.duration < math.inf else item.at)
    return TimePair(*last)


def _is_musical(item: Clip | Repeat) -> bool:
    if item.at:
        return isinstance(item.at, Musical)
    if isinstance(item, Repeat):
        return isinstance(item.period, Musical) or any(map(_is_musical, item.track.items))
    return isinstance(item.duration, Musical) or bool(item.stagger and item.stagger.in_beats)
