"""Finds the clips that have a partner: another clip with the same period, which can play at the same time.

People see the relation between partners, such as two lamps that flash in turn. So neither may drift from the show.
This is decided once for the whole show, because a clip that had run free would have to jump when its partner began.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from luxcue.effects.shapes import Pulse
from luxcue.model.show import ShowModel
from luxcue.model.track import Clip, Repeat
from luxcue.values.time import TIME_EPSILON

_partners_by_model: WeakKeyDictionary[ShowModel, dict[Clip, Clip]] = WeakKeyDictionary()


class _Playing(NamedTuple):
    """A time that includes every playing of a clip by the timeline, or by one cue."""

    clip: Clip
    start: float
    end: float
    repeats_every: tuple[float, ...]
    """The periods of the sequences that repeat it."""


def partners_in(model: ShowModel) -> dict[Clip, Clip]:
    """One partner for each clip that has any."""
    model = model.part_of or model
    if model not in _partners_by_model:
        _partners_by_model[model] = dict(_pairs(model))
    return _partners_by_model[model]


def _pairs(model: ShowModel) -> Iterator[tuple[Clip, Clip]]:
    by_period: defaultdict[float, defaultdict[int, list[_Playing]]] = defaultdict(lambda: defaultdict(list))
    for owner, items in enumerate([model.items, *(cue.items for cue in model.cues.values())]):
        for playing in _playings(items, 0, 0, math.inf, ()):
            for period in {*_periods(playing.clip), *playing.repeats_every}:
                by_period[round(period, 4)][owner].append(playing)
    for by_owner in by_period.values():
        if len(by_owner) > 1:
            yield from _between_owners(by_owner)
        for playings in by_owner.values():
            yield from _overlapping(playings) if len(playings) > 1 else ()


def _periods(clip: Clip) -> tuple[float, ...]:
    if isinstance(pulse := clip.shape, Pulse):
        return (pulse.cycle,)
    period, step, keys = map(clip.arguments.get, ("period", "step", "keys"))
    if isinstance(step, float):  # it moves on by one pixel in each step
        period = step * len(clip.target.indices)
    elif isinstance(keys, list) and keys and clip.arguments.get("loop"):
        period = getattr(keys[-1], "at", None)
    return (period,) if isinstance(period, float) else ()


def _playings(
    items: Iterable[Clip | Repeat], first: float, last: float, cut: float, periods: tuple[float, ...]
) -> Iterator[_Playing]:
    """The items' track starts for the first time at `first`, and for the last time at `last` or before."""
    for item in items:
        start, end = first + item.at, min(last + item.at + item.duration, cut)
        if isinstance(item, Clip):
            yield _Playing(item, start, end, periods)
        elif item.period < item.duration - TIME_EPSILON:
            yield from _playings(item.track.items, start, end, end, (*periods, item.period))
        else:
            yield from _playings(item.track.items, start, last + item.at, end, periods)


def _overlapping(playings: list[_Playing]) -> Iterator[tuple[Clip, Clip]]:
    playings.sort(key=lambda playing: playing.start)
    longest = playings[0]
    for before, playing in pairwise(playings):
        longest = before if before.end > longest.end else longest
        for other in (longest, before):
            if other.end > playing.start + TIME_EPSILON and other.clip is not playing.clip:
                yield from ((other.clip, playing.clip), (playing.clip, other.clip))


def _between_owners(by_owner: dict[int, list[_Playing]]) -> Iterator[tuple[Clip, Clip]]:
    """A cue can play at any time. But of two clips on the same target, the upper one usually hides the other."""
    examples: dict[object, dict[int, Clip]] = {}
    for owner, playings in by_owner.items():
        for clip, *_ in playings:
            examples.setdefault(_hiding(clip), {}).setdefault(owner, clip)
    for owner, playings in by_owner.items():
        for clip, *_ in playings:
            others = (
                other
                for hiding, clips in examples.items()
                if hiding != _hiding(clip)
                for other_owner, other in clips.items()
                if other_owner != owner
            )
            if partner := next(others, None):
                yield clip, partner


def _hiding(clip: Clip) -> object:
    """Equal for clips that hide each other completely."""
    return clip.target.parts if clip.blend == "over" else clip
