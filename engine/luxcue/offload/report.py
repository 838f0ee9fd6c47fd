"""Tells, for each clip and device, what runs in hardware, and why the rest is streamed."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Literal, TypedDict

import numpy as np

from luxcue.effects.shapes import Ramp, Steady
from luxcue.hal.offloader import Grant, OffloadOptions, Refusal
from luxcue.model.rig import Rig
from luxcue.model.target import Target
from luxcue.model.track import Clip
from luxcue.offload.jobs import could_offload
from luxcue.offload.planner import Planner
from luxcue.playback.layers import LayerList
from luxcue.playback.playback import Playback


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


def report_clips(playback: Playback, length: float, most_changes: int) -> list[ClipPlan]:
    """Covers the first `length` seconds of `playback`, or less if the clips change too often."""
    layer_list = cache(playback.layer_list)  # there are no actions, so it depends only on the time
    played, length = _played(layer_list, length, most_changes)
    grants: defaultdict[tuple[OffloadOptions, str], list[tuple[Grant, float]]] = defaultdict(list)
    refusals: dict[tuple[OffloadOptions, str], Refusal] = {}
    planner, now = Planner(playback, layer_list), 0.0
    while planner.replan_at < length:
        planner.replan(now)
        until = min(planner.replan_at, length)
        for device, own in planner.grants.items():
            for grant in own:
                if (seconds := min(grant.end, until) - max(grant.start, now)) > 0:
                    grants[grant.job.clip, device].append((grant, seconds))
        refusals |= {(refusal.job.clip, refusal.job.device): refusal for refusal in planner.refusals}
        now = until

    devices_of = _device_finder(playback.model.rig)
    frame = 1 / playback.model.settings.fps
    return [
        _row(
            clip,
            device,
            played[clip],
            grants[clip, device],
            frame,
            refusals.get((clip, device)),
            device in planner.grants,
        )
        for clip in dict.fromkeys(playback.model.clips)
        if clip in played
        for device in devices_of(clip.target)
    ]


def _played(
    layer_list_at: Callable[[float], LayerList], length: float, most_changes: int
) -> tuple[dict[Clip, float], float]:
    """How long each clip plays, and the time up to which that was counted."""
    played: defaultdict[Clip, float] = defaultdict(float)
    now = 0.0
    for _ in range(most_changes):
        layer_list = layer_list_at(now)
        until = min(layer_list.until, length)
        for layer in layer_list.layers:
            played[layer.clip] += until - now
        if (now := until) >= length:
            break
    return played, now


def _row(
    clip: Clip,
    device: str,
    seconds: float,
    grants: list[tuple[Grant, float]],
    frame: float,
    refusal: Refusal | None,
    can_offload: bool,
) -> ClipPlan:
    in_hardware = sum(part for _, part in grants)
    is_whole = bool(grants) and in_hardware > seconds - frame
    is_steady = isinstance(clip.kernel.shape, Steady) and not (clip.fade_in or clip.fade_out)
    reason, remedy = (None, None) if is_whole or is_steady else _why(clip, refusal, can_offload, bool(grants))
    return ClipPlan(
        place=clip.place,
        cue=None,
        effect=clip.effect.name,
        target=clip.target.name,
        device=device,
        mode="hardware" if is_whole else "partly" if grants else "steady" if is_steady else "streamed",
        seconds=round(seconds, 6),
        hardware_seconds=round(in_hardware, 6),
        achieved="; ".join(dict.fromkeys(grant.achieved for grant, _ in grants)) or None,
        timing_error=max((grant.timing_error for grant, _ in grants), default=None),
        level_error=max((grant.level_error for grant, _ in grants), default=None),
        reason=reason,
        remedy=remedy or None,
    )


def _why(clip: Clip, refusal: Refusal | None, can_offload: bool, is_partly: bool) -> tuple[str, str]:
    shape = clip.kernel.shape
    if refusal:
        return refusal.reason, refusal.remedy
    if not can_offload:
        return "this device has no timing of its own", ""
    if clip.offload == "never":
        return "it has `offload: never`", ""
    if clip.blend == "multiply":
        return "it multiplies what lies beneath", ""
    if not could_offload(clip):
        if isinstance(shape, Ramp):
            return "it fades between two colours", "fade from or to black"
        return "it is not a blink, a pulse or a fade", ""
    if isinstance(shape, Steady) and is_partly:
        return "between its fades it is steady", ""
    if not isinstance(shape, Steady) and (clip.fade_in or clip.fade_out):
        return "its own fades scale it", ""
    return "it mixes with other clips here, or gives no light", ""


def _device_finder(rig: Rig) -> Callable[[Target], list[str]]:
    names, starts = list(rig.channels), [run.start for run in rig.channels.values()]
    # A pixel that straddles two devices has an end on each.
    ends = [np.empty((0, 2), int), *(fixture.channels[:, [0, -1]] for fixture in rig.fixtures.values())]
    numbers = np.searchsorted(starts, np.concatenate(ends), side="right") - 1
    return cache(
        lambda target: [names[n] for n in np.flatnonzero(np.bincount(numbers[target.indices].ravel()))]
    )
