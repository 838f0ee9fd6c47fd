"""Plays a track until its writes end or repeat.

An endless track's clips say how long its loop is. The chips may need a few passes to reach the same registers at the
same moments, for example after a dither's remainder has been carried over. So passes are played until the last few
have the same writes as the few before them. Those then leave the chips as they found them, and can repeat for good.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count

from luxcue.effects.shapes import Pulse
from luxcue.errors import InputError, Problem
from luxcue.export.c.captured import CapturedTrack, in_ms, looping, played_once
from luxcue.export.c.checks import place_of
from luxcue.export.c.tracks import TrackSource
from luxcue.model.cycles import Cycle, common_length
from luxcue.output.capture import Capture, CapturedRig, CaptureTooLong
from luxcue.output.sender import LONGEST_INTERVAL_S
from luxcue.values.dates import HOUR_S
from luxcue.values.time import format_time
from luxcue.values.words import quote

_MOST_PASSES = 32
_LARGEST_CHANGE_OF_FPS = 0.01
_FRAMES_OF_A_STEADY_PASS = 100
_TAIL_S = 0.1  # a chip's ramp may go out a few frames after its cue has ended
_USE_DURATION = "or pass a duration, like `--duration 30s`, after which the track starts again"


def capture_track(rig: CapturedRig, source: TrackSource, duration: float) -> CapturedTrack:
    """A track that is longer than `duration` ends there. An endless one that does not repeat sooner starts again."""
    try:
        if source.end < math.inf:
            return _with_end(rig, source, duration)
        return _endless(rig, source, duration)
    except CaptureTooLong as error:
        cause = f"{source.label} is too long to compile, with {error}"
        message = f"{cause}; shorten it, use `--duration`, or lower `fps`"
        raise InputError([Problem(place_of(source.model), message)]) from None


def _with_end(rig: CapturedRig, source: TrackSource, duration: float) -> CapturedTrack:
    end, is_cut = min(source.end, duration), duration < source.end
    capture = Capture(rig, source.model, source.actions)
    writes = capture.until(end + _TAIL_S) if source.cue and not is_cut else capture.end(end)
    return replace(played_once(writes, end), is_cut=is_cut, shared_addresses=capture.shared_addresses)


def _endless(rig: CapturedRig, source: TrackSource, duration: float) -> CapturedTrack:
    cycles = source.cycles
    start = max(source.earliest_loop_start, *(cycle.start for cycle in cycles), 0)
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
    capture = Capture(rig, source.with_settings(fps=fps).model, source.actions, (start, length))
    if track := _until_it_repeats(capture, start, length):
        return replace(track, shared_addresses=capture.shared_addresses)
    message = f"a pulse that a chip runs keeps {source.label} from repeating; give its pulses `sync: true`"
    raise InputError([Problem(place_of(source.model), message)])


def _until_it_repeats(capture: Capture, start: float, length: float) -> CapturedTrack | None:
    """None if it has not repeated after `_MOST_PASSES`."""
    intro, passes, patterns = capture.until(start), [], []
    for number in range(_MOST_PASSES):
        passes.append(capture.until(start + (number + 1) * length))
        patterns.append(in_ms(passes[-1], start + number * length))
        for size in range(1, len(passes) // 2 + 1):
            if patterns[-size:] == patterns[-2 * size : -size]:
                first = len(passes) - 2 * size
                intro += chain(*passes[:first])
                loop = list(chain(*passes[first : first + size]))
                return (
                    looping(intro, loop, start + first * length, size * length)
                    if loop
                    else played_once(intro)
                )
    return None


def _without_free_running(
    rig: CapturedRig, source: TrackSource, cycles: list[Cycle], start: float
) -> list[Cycle]:
    """A pulse that a chip repeats by itself needs no writes, so the loop need not fit its period."""
    if not any(cycle.length and cycle.clip and isinstance(cycle.clip.shape, Pulse) for cycle in cycles):
        return cycles
    capture = Capture(rig, source.model, source.actions)
    capture.until(start)
    free = capture.free_running
    return [cycle for cycle in cycles if cycle.clip not in free]


def _never_repeats(source: TrackSource, cycles: Sequence[Cycle]) -> list[Problem]:
    clips = dict.fromkeys(cycle.clip for cycle in cycles if cycle.clip and cycle.length == math.inf)
    if not clips:
        lengths = ", ".join(map(format_time, sorted({cycle.length for cycle in cycles} - {0})[:6]))
        cause = f"{source.label} has periods of {lengths}, which take over an hour to repeat together"
        return [Problem(place_of(source.model), f"{cause}; make them divide one another; {_USE_DURATION}")]
    return [
        Problem(
            clip.place,
            f"this clip has no end, and {quote(clip.effect.name)} is not known to repeat here, so it cannot be "
            "compiled; give it a `duration`, and put it in a sequence with `repeat: forever` if it must not stop; "
            f"{_USE_DURATION}",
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
