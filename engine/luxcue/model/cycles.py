"""Finds from when, and how often, the light of endless clips repeats."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from luxcue import limits
from luxcue.effects.kernel import Kernel
from luxcue.model.track import Clip, Repeat

_FIRST_GUESS_S = 1 / 8
_LARGEST_DENOMINATOR = 10**6  # enough to find a beat's exact length, such as 60/133 s, from its float


class Cycle(NamedTuple):
    """From `start` on, a part of the light repeats every `length` seconds."""

    start: float
    length: float
    """0 if nothing changes any more. Infinite if it is not known to repeat."""
    clip: Clip | None = None
    """The endless clip that it belongs to, if any."""


def cycles_in(items: Iterable[Clip | Repeat], offset: float = 0.0) -> Iterator[Cycle]:
    """The variables must not change, and random clips must be the same in each pass of a sequence."""
    for item in items:
        start = offset + item.at
        if item.duration < math.inf:
            yield Cycle(start + item.duration, 0)
        elif isinstance(item, Clip):
            yield from _cycles_of_clip(item, start)
        elif item.period < math.inf:
            yield Cycle(start, item.period)
        else:
            yield from cycles_in(item.track.items, start)


def common_length(cycles: Iterable[Cycle]) -> float:
    """The time after which they all repeat together. It is 0 if none of them changes."""
    lengths = {cycle.length for cycle in cycles} - {0}
    if len(lengths) < 2 or math.inf in lengths:
        return max(lengths, default=0)
    exact = [Fraction(length).limit_denominator(_LARGEST_DENOMINATOR) for length in lengths]
    multiple = Fraction(math.lcm(*(x.numerator for x in exact)), math.gcd(*(x.denominator for x in exact)))
    return float(multiple) if multiple < limits.SECONDS else math.inf


def _cycles_of_clip(clip: Clip, start: float) -> Iterator[Cycle]:
    start += clip.fade_in + (float(clip.stagger.delays[-1]) if clip.stagger else 0)
    if any(each.paths and clip.kernel.changes_cycle(each.name) for each in clip.modulators):
        yield Cycle(start, math.inf, clip)
    for kernel in (clip.kernel, *(path for each in clip.all_modulators for path in each.paths)):
        if kernel.cycle < math.inf:
            yield Cycle(start + kernel.cycle, kernel.cycle, clip)
        elif (rest := _at_rest_by(kernel)) < math.inf:
            yield Cycle(start + rest, 0, clip)
        else:
            yield Cycle(start, math.inf, clip)


def _at_rest_by(kernel: Kernel) -> float:
    """A time after which its picture does not change, apart from following the music. Infinite if there is none."""
    t = _FIRST_GUESS_S
    while not kernel.reads_audio and kernel.steady_until(t, math.inf) < math.inf:
        if (t := 2 * t) > limits.SECONDS:
            return math.inf
    return t
