"""Finds the clips that later clips cover until the end of their list, so that a track can drop them.

In a timeline such as "at 5 s red, at 10 s blue", no clip ends. If none were dropped, each frame would paint all the
clips before it. Dropping a clip never changes the light:

- A clip covers its target while it is opaque and in no fade. Only a clip that does so until the list ends counts,
  so a dropped clip is never needed again. Several clips may cover one together.
- A clip that can fail neither covers nor is dropped. Its failure would show what lies beneath, and must be reported.
- A sequence counts as one clip on all its targets. The same rules then apply among its own clips.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from luxcue.model.target import Target
from luxcue.model.track import Clip, Repeat, Track, clips_in
from luxcue.values.time import TIME_EPSILON

# Frames are rendered ahead, so an action can take time back to before a clip was covered. The clip must then still
# have its phase.
_KEPT_S = 1.0


class _Cover(NamedTuple):
    """A time in which nothing beneath a target shows."""

    target: Target
    start: float
    end: float


class CoverFinder:
    """For one timeline. A sequence that it plays in many places is worked through once."""

    def __init__(self, *, in_cue: bool) -> None:
        self._in_cue = in_cue
        self._tracks: dict[tuple[Track, float], Track] = {}
        self._covers_by_track: dict[Track, list[_Cover]] = {}

    def track(self, items: Iterable[Clip | Repeat], length: float) -> Track:
        """A track of these items that drops the covered ones. It is never played beyond `length`."""
        whole = Track(items)
        dropped_at = self._drop_times(whole, min(length, whole.end))
        if not dropped_at and whole.depth == 1:
            return whole
        own = (self._repeat(item) if isinstance(item, Repeat) else item for item in whole.items)
        return Track(own, dropped_at)

    def _repeat(self, repeat: Repeat) -> Repeat:
        if (key := (repeat.track, repeat.period)) not in self._tracks:
            self._tracks[key] = self.track(repeat.track.items, repeat.period)
        return replace(repeat, track=self._tracks[key])

    def _drop_times(self, track: Track, end: float) -> dict[int, float]:
        """By the items' indices. Each is a time at which an item starts or ends, so dropping adds no change."""
        lasting = {
            index: [cover for cover in self._covers(item) if cover.end >= end - TIME_EPSILON]
            for index, item in enumerate(track.items)
            if index and item.at + item.duration >= end - TIME_EPSILON
        }
        first = min((cover.start for covers in lasting.values() for cover in covers), default=math.inf)
        if first == math.inf or _drop_time(track, first) >= end - TIME_EPSILON:
            return {}
        covered_from = np.full(
            1 + max(int(target.indices.max()) for target in _targets(track.items)), math.inf
        )
        dropped_at = {}
        for index, item in reversed(list(enumerate(track.items))):
            if item.at + item.duration > first and not any(clip.can_fail for clip in clips_in([item])):
                since = max(float(covered_from[target.selection].max()) for target in _targets([item]))
                if (time := _drop_time(track, since)) < item.at + item.duration:
                    dropped_at[index] = time
            for target, start, _ in lasting.get(index, ()):
                covered_from[target.selection] = np.minimum(covered_from[target.selection], start)
        return dropped_at

    def _covers(self, item: Clip | Repeat) -> Iterator[_Cover]:
        """In the time of the list that holds the item."""
        if isinstance(item, Clip):
            if self._can_cover(item):
                last_start = item.at + (float(item.stagger.delays[-1]) if item.stagger else 0)
                first_end = item.at + (item.stagger.part_duration if item.stagger else item.duration)
                yield _Cover(item.target, last_start + item.fade_in, first_end - item.fade_out)
            return
        if item.track not in self._covers_by_track:
            covers = [cover for inner in item.track.items for cover in self._covers(inner)]
            self._covers_by_track[item.track] = _joined(covers)
        for target, start, end in self._covers_by_track[item.track]:
            if not start and end >= item.period - TIME_EPSILON:  # it goes on through every pass
                yield _Cover(target, item.at, item.at + item.duration)
            else:
                yield _Cover(target, item.at + start, item.at + min(end, item.period, item.duration))

    def _can_cover(self, clip: Clip) -> bool:
        if clip.blend != "over" or clip.can_fail or clip.kernel.has_transparency:
            return False
        # In a cue, `set` can fit a picture so that it leaves pixels transparent. And a crossfade between cues goes by
        # the clips that are opaque from their start, which a staggered one is not.
        return not (self._in_cue and (clip.stagger or "file" in clip.effect.kinds.values()))


def _drop_time(track: Track, covered_from: float) -> float:
    return track.edges[bisect_left(track.edges, covered_from + _KEPT_S)]


def _joined(covers: list[_Cover]) -> list[_Cover]:
    """Joins the covers of a target that follow each other without a gap."""
    by_target: defaultdict[Target, list[_Cover]] = defaultdict(list)
    for cover in sorted(covers, key=attrgetter("start")):
        own = by_target[cover.target]
        if own and cover.start <= own[-1].end + TIME_EPSILON:
            own[-1] = own[-1]._replace(end=max(own[-1].end, cover.end))
        elif cover.start < cover.end:
            own.append(cover)
    return [cover for own in by_target.values() for cover in own]


def _targets(items: Iterable[Clip | Repeat]) -> set[Target]:
    return {clip.target for clip in clips_in(items)}
