"""A track's writes, as frames with whole milliseconds between them."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from luxcue.hal.writes import TimedWrite, Write


class CapturedFrame(NamedTuple):
    writes: tuple[Write, ...]
    wait_ms: int
    """From this frame's time to the next one's."""


@dataclass(frozen=True)
class CapturedTrack:
    frames: Sequence[CapturedFrame]
    loop: Sequence[CapturedFrame] = ()
    """The frames that follow `frames`, and repeat for ever."""
    loop_ms: float = 0
    """The loop's exact length. The waits of its frames add up to this, rounded down."""
    ends: bool = False
    """Whether it goes dark at a set time. Otherwise it loops, or keeps its last light."""
    is_cut: bool = False
    """Whether the duration that the user gave has made it shorter."""
    shared_addresses: Mapping[int, str] = field(default_factory=dict)


def played_once(writes: Sequence[TimedWrite], end: float | None = None) -> CapturedTrack:
    """With no `end`, the light stays as the last write leaves it."""
    end_ms = _ms(max(end or 0, writes[-1][0]))
    return CapturedTrack(_frames(in_ms(writes), end_ms), ends=end is not None)


def looping(
    intro: Sequence[TimedWrite], loop: Sequence[TimedWrite], start: float, length: float
) -> CapturedTrack:
    """`loop` has the writes of the `length` seconds from `start`."""
    loop_ms = round(1000 * length, 6)
    timed = [(_ms(start) + min(ms, int(loop_ms)), write) for ms, write in in_ms(loop, start)]
    first_ms = timed[0][0]
    frames, repeated = _frames(in_ms(intro), first_ms), deque(_frames(timed, first_ms + int(loop_ms)))
    while frames and frames[-1] == repeated[-1]:  # the loop can start earlier
        frames.pop()
        repeated.rotate()
    return CapturedTrack(frames, list(repeated), loop_ms)


def _frames(writes: Iterable[tuple[int, Write]], end_ms: int) -> list[CapturedFrame]:
    groups = [
        (ms, tuple(write for _, write in group)) for ms, group in groupby(writes, key=lambda each: each[0])
    ]
    return [
        CapturedFrame(group, next_ms - ms) for (ms, group), (next_ms, _) in pairwise([*groups, (end_ms, ())])
    ]


def in_ms(writes: Iterable[TimedWrite], since: float = 0) -> list[tuple[int, Write]]:
    return [(_ms(time - since), write) for time, write in writes]


def _ms(seconds: float) -> int:
    """Rounds to microseconds first, so that equal times in different passes round the same way."""
    return (round(seconds * 1e6) + 500) // 1000
