"""Plays a track until its writes end or repeat, and gives them as frames with whole milliseconds between them.

An endless track's clips say how long its loop is. The chips may need a few passes to reach the same registers at the
same moments, for example after a dither's remainder has been carried over. So passes are played until the last few
have the same writes as the few before them. Those then leave the chips as they found them, and can repeat for good.
"""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby, pairwise
from typing import NamedTuple

from luxcue import limits
from luxcue.effects.shapes import Pulse
from luxcue.errors import InputError, Problem
from luxcue.export.c.checks import place_of
from luxcue.export.c.tracks import TrackSource
from luxcue.hal.writes import Write
from luxcue.model.cycles import Cycle, common_length
from luxcue.model.track import Clip
from luxcue.output.capture import Capture, CapturedRig, CaptureTooLong
from luxcue.output.sender import LONGEST_INTERVAL_S
from luxcue.values.dates import HOUR_S
from luxcue.values.time import format_time

_TimedWrites = Sequence[tuple[float, Write]]

_MOST_PASSES = 32
_LARGEST_CHANGE_OF_FPS = 0.01
_FRAMES_OF_A_STEADY_PASS = 100
_TAIL_S = 0.1  # a chip's ramp may go out a few frames after its cue has ended
_USE_DURATION = "or pass a duration, like `--duration 30s`, after which the track starts again"


class CapturedFrame(NamedTuple):
    writes: tuple[Write, ...]
    wait_ms: int
    """From this frame's time to the next one's."""


@dataclass(frozen=True)
class CapturedTrack:
    frames: Sequence[CapturedFrame]
    shared_addresses: dict[int, str]
    loop: Sequence[CapturedFrame] = ()
    """It follows `frames`, and repeats for good."""
    loop_ms: float = 0
    """Its waits add up to the whole part of this."""
    ends: bool = False
    is_cut: bool = False
    """Whether the duration that the user gave has made it shorter."""


def capture_track(rig: CapturedRig, source: TrackSource, duration: float) -> CapturedTrack:
    """A track that is longer than `duration` ends there. An endless one that does not repeat sooner starts again."""
    try:
        if source.end < math.inf:
            return _with_end(rig, source, duration)
        return _endless(rig, source, duration)
    except CaptureTooLong:
        message = f"{source.label} is too long to compile; shorten it, use `--duration`, or lower `fps`"
        raise InputError([Problem(place_of(source.model), message)]) from None


def _with_end(rig: CapturedRig, source: TrackSource, duration: float) -> CapturedTrack:
    end, is_cut = min(source.end, duration), duration < source.end
    _check_length(end)
    capture = Capture(rig, source.model, source.actions)
    writes = capture.until(end + _TAIL_S) if source.cue and not is_cut else capture.end(end)
    last_ms = max(_ms(end), _ms(writes[-1][0]))
    return CapturedTrack(_frames(_in_ms(writes), last_ms), capture.shared_addresses, ends=True, is_cut=is_cut)


def _endless(rig: CapturedRig, source: TrackSource, duration: float) -> CapturedTrack:
    cycles = source.cycles
    start = max(source.fixed_part, *(cycle.start for cycle in cycles), 0)
    if common_length(cycles) < math.inf:
        cycles = _without_free_running(rig, source, cycles, start)
    length = common_length(cycles)
    if length > duration:
        return replace(_endless(rig, source.restarting_after(duration), math.inf), is_cut=True)
    if length == math.inf or length > max(HOUR_S, *(cycle.length for cycle in cycles), 0):
        raise InputError(_never_repeats(source, cycles))

    fps = source.model.settings.fps
    if length:
        length, fps = _in_whole_frames(length, fps)
    else:  # only a dither can still cause writes
        length = _FRAMES_OF_A_STEADY_PASS * min(1 / fps, LONGEST_INTERVAL_S)
    start = math.ceil(start * fps) / fps
    capture = Capture(rig, source.with_settings(fps=fps).model, source.actions, (start, length))
    first, passes = capture.until(start), list[_TimedWrites]()
    patterns = []
    for number in range(_MOST_PASSES):
        _check_length(start + (number + 1) * length)
        passes.append(capture.until(start + (number + 1) * length))
        patterns.append(_in_ms(passes[-1], start + number * length))
        for size in range(1, len(passes) // 2 + 1):
            if patterns[-size:] == patterns[-2 * size : -size]:
                before = len(passes) - 2 * size
                intro = [*first, *(write for each in passes[:before] for write in each)]
                loop = [write for each in passes[before : before + size] for write in each]
                return _looping(intro, loop, start + before * length, size * length, capture.shared_addresses)
    message = f"a pulse that a chip runs keeps {source.label} from repeating; give its pulses `sync: true`"
    raise InputError([Problem(place_of(source.model), message)])


def _without_free_running(
    rig: CapturedRig, source: TrackSource, cycles: list[Cycle], start: float
) -> list[Cycle]:
    """A pulse that a chip repeats by itself needs no writes, so the loop need not fit its period."""
    if not any(
        cycle.length and isinstance(cycle.item, Clip) and isinstance(cycle.item.shape, Pulse)
        for cycle in cycles
    ):
        return cycles
    _check_length(start)
    capture = Capture(rig, source.model, source.actions)
    capture.until(start)
    free = capture.free_running
    return [cycle for cycle in cycles if cycle.item not in free]


def _never_repeats(source: TrackSource, cycles: Sequence[Cycle]) -> list[Problem]:
    clips = {each.item: None for each in cycles if each.length == math.inf and isinstance(each.item, Clip)}
    if not clips:
        lengths = ", ".join(map(format_time, sorted({cycle.length for cycle in cycles} - {0})[:6]))
        cause = f"{source.label} has periods of {lengths}, which take over an hour to repeat together"
        return [Problem(place_of(source.model), f"{cause}; make them divide one another, {_USE_DURATION}")]
    return [
        Problem(
            clip.place,
            f"this {clip.effect.name} has no end, and is not known to repeat, so it cannot be compiled; "
            f"give it a `duration`, {_USE_DURATION}",
        )
        for clip in clips
    ]


def _in_whole_frames(length: float, fps: float) -> tuple[float, float]:
    """A multiple of `length`, and a rate close to `fps` at which that is a whole number of frames."""
    for multiple in count(1):
        frames = multiple * length * fps
        if abs(round(frames) - frames) <= _LARGEST_CHANGE_OF_FPS * frames:
            break
    return multiple * length, round(frames) / (multiple * length)


def _check_length(seconds: float) -> None:
    if seconds > limits.COMPILED_SECONDS:
        raise CaptureTooLong


def _looping(
    intro: _TimedWrites, loop: _TimedWrites, start: float, length: float, shared_addresses: dict[int, str]
) -> CapturedTrack:
    if not loop:
        return CapturedTrack(_frames(_in_ms(intro), _ms(intro[-1][0])), shared_addresses)
    loop_ms = round(1000 * length, 6)
    timed = [(_ms(start) + min(ms, int(loop_ms)), write) for ms, write in _in_ms(loop, start)]
    first_ms = timed[0][0]
    frames, repeated = _frames(_in_ms(intro), first_ms), deque(_frames(timed, first_ms + int(loop_ms)))
    while frames and frames[-1] == repeated[-1]:  # the loop can start earlier
        frames.pop()
        repeated.rotate()
    return CapturedTrack(frames, shared_addresses, list(repeated), loop_ms)


def _frames(writes: Iterable[tuple[int, Write]], end_ms: int) -> list[CapturedFrame]:
    groups = [
        (ms, tuple(write for _, write in group)) for ms, group in groupby(writes, key=lambda each: each[0])
    ]
    return [
        CapturedFrame(group, next_ms - ms) for (ms, group), (next_ms, _) in pairwise([*groups, (end_ms, ())])
    ]


def _in_ms(writes: _TimedWrites, since: float = 0) -> list[tuple[int, Write]]:
    return [(_ms(time - since), write) for time, write in writes]


def _ms(seconds: float) -> int:
    """It is first rounded to microseconds, so that equal times in different passes round the same way."""
    return (round(seconds * 1e6) + 500) // 1000
