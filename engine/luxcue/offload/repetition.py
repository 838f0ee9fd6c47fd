"""Finds a long time in which a timeline's sequences repeat and nothing else changes, so that a plan can skip it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from luxcue.effects.shapes import Pulse
from luxcue.model.cycles import Cycle, common_length
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip, Pass, Repeat, Track
from luxcue.values.time import TIME_EPSILON

_TAKEOVER_S = 30.0  # a chip may need this long to take over a pulse that plays beside the sequences


class Repetition(NamedTuple):
    """From `since` to `until`, the same clips and fades come round every `period`. That is 0 if none changes."""

    since: float
    until: float
    period: float


def find_repetition(timeline: Timeline, t: float, since: float, settling: float) -> Repetition:
    """The longest one around `t`, for a time in which both clocks agree.

    It starts no earlier than `since`. A sequence counts as repeating only if it has played for `settling` seconds
    and one more pass by `t`.
    """
    found = []
    for musical, track in enumerate(timeline.tracks):
        if playing := timeline.pass_at(t, musical=bool(musical)):
            found.append(_in_track(track, t, playing, since, settling))
    return _common(Repetition(since, math.inf, 0), found)


def _in_track(track: Track, t: float, playing: Pass, since: float, settling: float) -> Repetition:
    indices, began, until = track.active(t, playing)
    items, since = [track.items[index] for index in indices], max(since, began, playing.start)
    clips = [item for item in items if isinstance(item, Clip)]
    for clip in clips:
        start = playing.start + clip.at
        for edge in (start + clip.fade_in, start + clip.duration - clip.fade_out):
            since, until = (max(since, edge), until) if edge <= t else (since, min(until, edge))
    if any(isinstance(clip.shape, Pulse) for clip in clips):
        since += _TAKEOVER_S
    inner = (_in_repeat(item, t, playing, since, settling) for item in items if isinstance(item, Repeat))
    return _common(Repetition(since, until, 0), inner)


def _in_repeat(repeat: Repeat, t: float, playing: Pass, since: float, settling: float) -> Repetition:
    if since + settling + (period := _shortest_period(repeat)) <= t:
        return Repetition(since, math.inf, period)
    inner = repeat.pass_at(t, playing)
    return _in_track(repeat.track, max(t, inner.start), inner, since, settling)


def _shortest_period(repeat: Repeat) -> float:
    """A sequence that only repeats another has that one's period."""
    inner, *others = repeat.track.items
    if others or isinstance(inner, Clip) or inner.at or not inner.duration >= repeat.period < math.inf:
        return repeat.period
    is_whole = (
        inner.period <= repeat.period and abs(math.remainder(repeat.period, inner.period)) < TIME_EPSILON
    )
    return _shortest_period(inner) if is_whole else repeat.period


def _common(outer: Repetition, inner: Iterable[Repetition]) -> Repetition:
    parts = [outer, *inner]
    return Repetition(
        max(part.since for part in parts),
        min(part.until for part in parts),
        common_length(Cycle(0, part.period) for part in parts),
    )
