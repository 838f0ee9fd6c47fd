"""Tells, for each clip and device, what runs in hardware, and why the rest is streamed."""

import math
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, TypedDict

import numpy as np

from luxcue.effects.shapes import Pulse, Ramp, Steady
from luxcue.errors import EffectError
from luxcue.hal.offloader import Fade, Grant, OffloadOptions, Refusal
from luxcue.model.rig import Rig
from luxcue.model.target import Target
from luxcue.model.track import Clip
from luxcue.offload.jobs import could_offload
from luxcue.offload.planner import Planner
from luxcue.playback.layers import LayerList
from luxcue.playback.playback import Playback
from luxcue.values.time import TIME_EPSILON

_NO_TIMING = "this device has no timing of its own"
_NO_SHAPE = "it is not a blink, a pulse or a fade"
_NEVER = "it has `offload: never`"
PLAIN_REASONS = (_NO_TIMING, _NO_SHAPE, _NEVER)
"""Reasons for streaming that tell the reader nothing new."""
DEPENDS_ON_EARLIER_CLIPS = "it depends on what ran before it"

_SAMPLES_FOR_A_DARK_OUTPUT = 199
_LONGEST_START_UP_S = 0.2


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


@dataclass
class _Results:
    """Of one clip on one device."""

    grants: list[tuple[Grant, float]] = field(default_factory=list)
    """Each with the seconds for which it ran."""
    refusal: Refusal | None = None
    unmeasured: Refusal | None = None
    """Its refusal while the device's oscillator was not yet known."""

    @property
    def start_up_wait(self) -> float:
        """How long it is streamed only because it starts with the show, if that is under a pulse."""
        if not (self.unmeasured and self.grants):
            return 0
        first, _ = self.grants[0]
        cycle = first.job.motion.cycle if isinstance(first.job.motion, Pulse) else 0
        wait = max(first.start, first.streamed_until)
        return wait if wait <= _LONGEST_START_UP_S + cycle else 0

    @property
    def reason(self) -> Refusal | None:
        if self.unmeasured and not self.start_up_wait:  # a fade that began meanwhile cannot be joined later
            is_fade = isinstance(self.unmeasured.job.motion, Fade)
            return self.unmeasured if is_fade or not self.refusal else self.refusal
        return self.refusal


def report_clips(playback: Playback, length: float, most_changes: int, fade_in: float = 0) -> list[ClipPlan]:
    """Covers the first `length` seconds of `playback`, or less if the clips change too often.

    `fade_in` is that of the cue which the playback plays as a show.
    """
    model = playback.model

    @cache  # there are no actions, so it depends only on the time
    def layer_list(now: float) -> LayerList:
        if now + TIME_EPSILON >= fade_in:
            return playback.layer_list(now)
        fading = LayerList(playback.played_clips, until=fade_in)
        fading.add(model.timeline, playback.transport.timeline, now, 1, Fade(0, fade_in, rising=True))
        return fading

    played, length = _played(layer_list, length, most_changes)
    results: defaultdict[tuple[OffloadOptions, str], _Results] = defaultdict(_Results)
    planner, now = Planner(playback, layer_list), 0.0
    # By the time that a cue is started, the oscillators have been measured.
    measured_at = (
        dict.fromkeys(planner.devices, 0.0) if model.part_of else _measuring_times(playback, planner, length)
    )
    while now < length and planner.devices:
        planner.set_oscillators({name: None for name, time in measured_at.items() if time <= now}, now)
        planner.replan(now)
        until = min([planner.replan_at, length, *(time for time in measured_at.values() if time > now)])
        for device, own in planner.grants.items():
            for grant in own:
                if (seconds := min(grant.end, until) - max(grant.start, grant.streamed_until, now)) > 0:
                    results[grant.job.clip, device].grants.append((grant, seconds))
        for refusal in planner.refusals:
            job, known_at = refusal.job, measured_at.get(refusal.job.device, 0)
            if now >= known_at:
                results[job.clip, job.device].refusal = refusal
            elif job.origin + (job.motion.start if isinstance(job.motion, Fade) else 0) < known_at:
                results[job.clip, job.device].unmeasured = refusal
        now = until

    devices_of = _device_finder(model.rig)
    rows: defaultdict[tuple[Clip, str], list[ClipPlan]] = defaultdict(list)
    for clip in (clip for clip in dict.fromkeys(model.clips) if clip in played):
        for device in devices_of(clip.target):
            frame, can_offload = 1 / model.settings.fps, device in planner.grants
            row = _row(clip, device, played[clip], results[clip, device], frame, can_offload)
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


def _measuring_times(playback: Playback, planner: Planner, length: float) -> dict[str, float]:
    """When each device's oscillator will be known. To measure it, the device needs an output that is dark."""
    light, times = np.empty(playback.model.rig.channel_count, np.float32), {}
    for name, device in planner.devices.items():
        times[name] = math.inf if (seconds := device.offloader.measuring_s) else 0
        for time in np.linspace(seconds, length, _SAMPLES_FOR_A_DARK_OUTPUT).tolist() if seconds else ():
            with suppress(EffectError):
                playback.render(time, light)
            if light[device.channels].min() < device.offloader.step / 2:
                times[name] = time
                break
    return times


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
    results: _Results,
    frame: float,
    can_offload: bool,
) -> ClipPlan:
    grants, refusal = results.grants, results.reason
    in_hardware = sum(part for _, part in grants)
    lead_ins = sum({grant.start: grant.lead_in for grant, _ in grants}.values())
    is_whole = bool(grants) and in_hardware > seconds - frame - results.start_up_wait - lead_ins
    is_steady = isinstance(clip.shape, Steady) and not (clip.fade_in or clip.fade_out or grants or refusal)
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
        condition=None,
    )


def _why(clip: Clip, refusal: Refusal | None, can_offload: bool, is_partly: bool) -> tuple[str, str]:
    shape = clip.shape
    if refusal:
        return refusal.reason, refusal.remedy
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
