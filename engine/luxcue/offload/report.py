"""Tells, for each clip and device, what runs in hardware, and why the rest is streamed."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Literal, TypedDict

import numpy as np

from luxcue.effects.shapes import Ramp, Steady
from luxcue.model.rig import Rig
from luxcue.model.target import Target
from luxcue.model.track import Clip
from luxcue.offload.dry_run import Decisions, DryRun
from luxcue.offload.jobs import could_offload
from luxcue.playback.playback import Playback

_NO_TIMING = "this device has no timing of its own"
_NO_SHAPE = "it is not a blink, a pulse or a fade"
_NEVER = "it has `offload: never`"
PLAIN_REASONS = (_NO_TIMING, _NO_SHAPE, _NEVER)
"""Reasons for streaming that tell the reader nothing new."""
DEPENDS_ON_EARLIER_CLIPS = "it depends on what ran before it"


class ClipPlan(TypedDict):
    place: str
    cue: str | None
    effect: str
    target: str
    device: str
    mode: Literal["hardware", "partly", "streamed", "steady"]
    seconds: float
    hardware_seconds: float
    achieved: str | None
    timing_error: float | None
    level_error: float | None
    reason: str | None
    remedy: str | None
    condition: str | None


def report_clips(playback: Playback, length: float, most_changes: int, fade_in: float = 0) -> list[ClipPlan]:
    """Covers the first `length` seconds of `playback`, or less if the clips change too often.

    `fade_in` is that of the cue which the playback plays as a show.
    """
    model, run = playback.model, DryRun(playback, length, most_changes, fade_in)
    played = _played(playback, run.length)
    devices_of, frame, undecided = _device_finder(model.rig), 1 / model.settings.fps, Decisions()
    rows: defaultdict[tuple[Clip, str], list[ClipPlan]] = defaultdict(list)
    for clip in (clip for clip in dict.fromkeys(model.clips) if clip in played):
        for device in devices_of(clip.target):
            decisions = run.decisions.pop((clip, device), undecided)
            row = _row(clip, device, played[clip], decisions, frame, device in run.offloading_devices)
            rows[clip.part_of or clip, device].append(row)
    return [_joined(parts, clip) for (clip, _), parts in rows.items()]


def _joined(parts: list[ClipPlan], clip: Clip) -> ClipPlan:
    """One row for all the parts of a staggered clip on a device. Its times are their means."""
    joined = next((part for part in parts if part["reason"]), parts[0])
    joined["target"] = clip.target.name
    if len(parts) == 1:
        return joined
    offloaded = [part for part in parts if part["hardware_seconds"]]
    if 0 < len(offloaded) < len(parts):
        joined["reason"], joined["remedy"] = (
            f"the chip can run only {len(offloaded)} of its {len(parts)} parts",
            None,
        )
    if len({part["mode"] for part in parts}) > 1:
        joined["mode"] = "partly" if offloaded else "streamed"
    joined["seconds"] = round(sum(part["seconds"] for part in parts) / len(parts), 6)
    joined["hardware_seconds"] = round(sum(part["hardware_seconds"] for part in parts) / len(parts), 6)
    joined["achieved"] = "; ".join(dict.fromkeys(part["achieved"] or "" for part in offloaded)) or None
    joined["timing_error"] = max((part["timing_error"] or 0 for part in offloaded), default=None)
    joined["level_error"] = max((part["level_error"] or 0 for part in offloaded), default=None)
    return joined


def _played(playback: Playback, length: float) -> dict[Clip, float]:
    """How long each clip of the timeline plays in the first `length` seconds, whether or not it is covered."""
    played: defaultdict[Clip, float] = defaultdict(float)
    for musical in (False, True):
        clock = playback.transport.timeline.clock(musical)
        start, end = clock.read(0), clock.read(length)
        for clip, own in playback.model.timeline.play_time(start, end, musical=musical).items():
            played[clip] += own / clock.rate
    return played


def _row(
    clip: Clip,
    device: str,
    seconds: float,
    decisions: Decisions,
    frame: float,
    can_offload: bool,
) -> ClipPlan:
    has_grants, refusal, in_hardware = bool(decisions.achieved), decisions.reason, decisions.in_hardware.total
    expected = seconds - frame - decisions.start_up_wait - decisions.lead_ins.total
    is_whole = has_grants and in_hardware > expected
    is_steady = isinstance(clip.shape, Steady) and not (
        clip.fade_in or clip.fade_out or has_grants or refusal
    )
    reason, remedy = (None, None) if is_whole or is_steady else _why(clip, refusal, can_offload, has_grants)
    return ClipPlan(
        place=clip.place,
        cue=None,
        effect=clip.effect.name,
        target=clip.target.name,
        device=device,
        mode="hardware" if is_whole else "partly" if has_grants else "steady" if is_steady else "streamed",
        seconds=round(seconds, 6),
        hardware_seconds=round(in_hardware, 6),
        achieved="; ".join(decisions.achieved) or None,
        timing_error=decisions.timing_error,
        level_error=decisions.level_error,
        reason=reason,
        remedy=remedy or None,
        condition=None,
    )


def _why(clip: Clip, refusal: tuple[str, str] | None, can_offload: bool, is_partly: bool) -> tuple[str, str]:
    shape = clip.shape
    if refusal:
        return refusal
    if not can_offload:
        return _NO_TIMING, ""
    if clip.offload == "never":
        return _NEVER, ""
    if clip.blend == "multiply":
        return "it multiplies what lies beneath", ""
    if shape and clip.target.has_inverted:
        return (
            "a chip's own blinks and fades start from an output that is off, which lights an inverted fixture",
            "",
        )
    if shape and not clip.target.is_all_light:
        return "its target has a fixture with `light: false`", ""
    if isinstance(shape, Steady) and is_partly:
        return "between its fades it is steady", ""
    if not could_offload(clip):
        if clip.reads_audio:
            return "it follows the music", ""
        if shape is None and clip.kernel.shape and clip.all_modulators:
            return "its level or a parameter moves by itself, or a variable sets its timing", ""
        if shape is None and clip.kernel.shape and clip.stagger:
            return "its stagger has too many parts for a chip", ""
        if isinstance(shape, Ramp):
            return "it fades between two colours", "fade from or to black"
        return _NO_SHAPE, ""
    if isinstance(shape, Ramp) and (clip.fade_in or clip.fade_out):
        return "its own fades scale it", ""
    return "another clip covers it or shows through it, or it is dark on this device", ""


def _device_finder(rig: Rig) -> Callable[[Target], list[str]]:
    names, starts = list(rig.channels), [run.start for run in rig.channels.values()]
    # A pixel that straddles two devices has an end on each.
    ends = [
        np.empty((0, 2), int),
        *(fixture.channels[:, [0, -1], [0, -1]] for fixture in rig.fixtures.values()),
    ]
    numbers = np.searchsorted(starts, np.concatenate(ends), side="right") - 1
    return cache(
        lambda target: [names[n] for n in np.flatnonzero(np.bincount(numbers[target.indices].ravel()))]
    )
