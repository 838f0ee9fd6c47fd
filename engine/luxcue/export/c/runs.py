"""Finds the parts of a sequence that repeat back to back."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T", bound=Hashable)

_MOST_TIMES = 255  # a REPEAT's count is one byte
_LONGEST_PERIOD = 20_000  # in items; it bounds the time that a search takes
_LEAST_SAVING = 12  # in bytes, which is a little more than a repeat's own commands take


class Run(NamedTuple, Generic[T]):
    items: Sequence[T]
    times: int


def find_runs(items: Sequence[T], size: Callable[[T], int]) -> Iterator[Run[T]]:
    """Cuts `items` into runs. At each place it takes the repeat that saves most, by the items' sizes in bytes."""
    numbers: dict[T, int] = {}
    # Each distinct item becomes one character, because `str.find` is much faster than a loop in Python.
    text = "".join(chr(numbers.setdefault(item, len(numbers))) for item in items)
    sizes = [0, *accumulate(map(size, items))]
    last_places = {character: place for place, character in enumerate(text)}
    done = place = 0
    while place < len(text):
        repeats = _repeats_at(text, place) if last_places[text[place]] > place else ()
        saving, period, times = max(
            (
                ((times - 1) * (sizes[place + period] - sizes[place]), period, times)
                for period, times in repeats
            ),
            default=(0, 1, 1),
        )
        if saving < _LEAST_SAVING:
            place += 1
            continue
        if done < place:
            yield Run(items[done:place], 1)
        yield Run(items[place : place + period], times)
        done = place = place + period * times
    if done < place:
        yield Run(items[done:], 1)


def _repeats_at(text: str, start: int) -> Iterator[tuple[int, int]]:
    """Each period that repeats from `start`, and how many times it does."""
    period = 1
    while True:
        part = text[start : start + period]
        found = text.find(part, start + period, start + period + _LONGEST_PERIOD)
        if found < 0:
            return
        if found > start + period:  # no period between the two can repeat
            period = found - start
            continue
        times = 2
        while times < _MOST_TIMES and text.startswith(part, start + times * period):
            times += 1
        yield period, times
        period = (times - 1) * period + 1
