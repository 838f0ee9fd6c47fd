"""Decides which clips the chips run by themselves, and keeps each device's program up to date.

Some chips can blink, pulse or fade a set of channels with no further bus traffic. The planner finds the times at
which that gives the light that the show asks for. It knows nothing about any chip: each device has an `Offloader`,
which knows the chip's limits and decides what fits. Clips are chosen by their shape (`Steady`, `Ramp` or `Pulse`),
never by the name of their effect.

The model
    The coming part of the show is cut into segments. Within a segment, the same clips are active and the same fades
    are under way. In each segment, a clip gives a `Job` for each device on which it has channels to itself: no other
    clip blends with it there, and no master of a target or pressed pixel changes them. Consecutive segments with an
    equal job are joined into a `Request`. The offloader answers each request with a `Grant` or a `Refusal`, and turns
    the grants in force into a program of up to 32 bytes, which is sent with every frame.

    Frames always hold the full light too, so a driver can stream a channel whenever its program is not safe.
    A clip that unattended grants cover completely is in `offloaded`, and causes no frames.

How far it reads ahead
    A window has 48 to 256 segments, and tries to cover 60 s, because some chips must be given a blink's settings
    seconds before it starts. The next window is planned three quarters of the way through. For a second after an
    action, a window has only 6 segments, because another action would probably make the rest wrong.

When something unplanned happens
    An action calls `interrupt`. That ends the running grants whose jobs no longer exist, drops the grants that have
    not begun, and leaves new planning to the next frame, so that the action is shown without delay. A chip that has
    lost its settings calls `forget`, which drops all its grants.

    When a grant ends early, the chip's light differs a little from the show's. `adjustments` then shifts and scales
    the clip so that the streamed light starts from the chip's, and returns to the show's; see `hal.handover`.

Current budgets
    A chip that runs by itself cannot be dimmed. So a job is refused if a budget could be exceeded at its peak.
"""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from luxcue.hal.handover import Takeover, takeover
from luxcue.hal.offloader import (
    Grant,
    Job,
    Offloader,
    OffloadOptions,
    OtherChannels,
    Refusal,
    Request,
    Window,
)
from luxcue.model.track import Clip
from luxcue.offload.channel_index import ChannelIndex
from luxcue.offload.headroom import Headroom
from luxcue.offload.jobs import Segment, SegmentReader, could_offload, jobs_of_cues
from luxcue.playback.layers import LayerList
from luxcue.playback.playback import Playback
from luxcue.values.time import TIME_EPSILON

PROGRAM_BYTES = 32

_FEWEST_SEGMENTS, _MOST_SEGMENTS, _REACH_S = 48, 256, 60.0
_SEGMENTS_AFTER_AN_ACTION = 6
_KEPT_S = 1.0
_OVER_BUDGET = (
    "at its peak it could exceed a current budget, and a chip cannot be dimmed",
    "lower its level",
)


class Planner:
    def __init__(self, playback: Playback, layer_list: Callable[[float], LayerList] | None = None) -> None:
        """`layer_list` may replace the playback's method, so that a caller can share cached results."""
        rig = playback.model.rig
        self.programs = bytearray(PROGRAM_BYTES * len(rig.devices))
        """For each device in rig order. All zeros asks for nothing."""
        self.offloaded: set[Clip] = set()
        """Clips that chips run completely, so that they need no frames."""
        self.refusals: list[Refusal] = []
        self._playback = playback
        self._layer_list = layer_list or playback.layer_list
        self._frame = 1 / playback.model.settings.fps
        self._offsets = {name: PROGRAM_BYTES * index for index, name in enumerate(rig.devices)}
        offloaders = {
            name: device.offloader(rig.buses.get(device.bus or "")) for name, device in rig.devices.items()
        }
        self._offloaders: dict[str, Offloader] = {name: each for name, each in offloaders.items() if each}
        self.grants: dict[str, list[Grant]] = {name: [] for name in self._offloaders}
        self._active: dict[str, list[Grant]] = {}
        self._program_ends: dict[str, float] = {}
        self._takeovers: list[tuple[Job, Takeover]] = []
        self._changes: list[float] = []
        self._segments: list[Segment] = []
        self._acted_at = self._grants_change_at = self._programmed_at = -math.inf
        self._expected: dict[str, list[Job]] = {}
        self.replan_at = math.inf
        cues = playback.model.cues.values()
        if self._offloaders and (
            candidates := [
                clip for clip in playback.model.clips if could_offload(clip, with_cue_fade=bool(cues))
            ]
        ):
            self._index = ChannelIndex(rig, self._offloaders)
            headroom = Headroom(rig, playback.budget, self._index) if playback.budget else None
            self._reader = SegmentReader(self._index, headroom)
            if any(self._index.mask(clip.target) for clip in candidates):
                self.replan_at = -math.inf
                for job in jobs_of_cues(cues, self._index):
                    self._expected.setdefault(job.device, []).append(job)
        self._is_idle = self.replan_at == math.inf

    def program(self, device: str) -> bytes:
        return bytes(self.programs[self._offsets[device] :][:PROGRAM_BYTES])

    def advance(self, now: float) -> float:
        """Brings `programs` and `offloaded` to `now`. Returns when they next change."""
        if self._is_idle:
            return math.inf
        if now + TIME_EPSILON >= self.replan_at:
            self.replan(now)
        if now + TIME_EPSILON >= self._grants_change_at:
            self._find_active(now)
        for name, end in self._program_ends.items():
            if now + TIME_EPSILON >= end:
                program, self._program_ends[name] = self._offloaders[name].program(self._active[name], now)
                offset, self._programmed_at = self._offsets[name], now
                self.programs[offset : offset + PROGRAM_BYTES] = program.ljust(PROGRAM_BYTES, b"\0")
        is_easing = self._takeovers and any(
            easing.start <= now + TIME_EPSILON < easing.end for _, easing in self._takeovers
        )
        return now if is_easing else min(self.replan_at, self._grants_change_at, *self._program_ends.values())

    def adjustments(self, now: float) -> Iterator[tuple[Mapping[Any, tuple[float, float]], list[int]]]:
        """For each job that has just gone from a chip to the stream: its clip's shift and gain, and its channels."""
        for job, easing in self._takeovers:
            if easing.start <= now + TIME_EPSILON < easing.end:
                channels = self._playback.model.rig.channels[job.device]
                yield (
                    {job.clip: easing.adjustments(now)},
                    [channels[number] for number in job.levels.channels],
                )

    def interrupt(self, now: float) -> None:
        """Call this after an action. Ends the grants that no longer fit, and plans later if that is safe."""
        if self._is_idle:
            return
        self._acted_at, self.replan_at = now, now + 2 * TIME_EPSILON
        self._segments = []
        for grants in self.grants.values():
            grants[:] = [grant for grant in grants if grant.start <= now + TIME_EPSILON]
        if running := [grant for grant in self._all_grants() if grant.end > now]:
            layer_list = self._layer_list(now)
            self._changes, self._segments = [now, math.inf], [self._reader.segment(layer_list, now)]
            possible = set(self._segments[0].jobs)
            still_seen = {(job.clip, job.device) for job in possible}
            origins: dict[OffloadOptions, float] = {layer.clip: layer.start for layer in layer_list.layers}
            for grant in running:
                if grant.job not in possible:
                    origin = origins.get(grant.job.clip)
                    grant.end, grant.origin_after = now, None if origin == grant.job.origin else origin
                    is_seen = (grant.job.clip, grant.job.device) in still_seen
                    if is_seen and grant.unattended and grant.phase_model is None:
                        self.replan_at = now  # the chip's phase is unknown, so one streamed frame could flash
        self._changed()

    def is_planning_for(self, devices: Iterable[str]) -> bool:
        return not self._is_idle and not self._offloaders.keys().isdisjoint(devices)

    def forget(self, devices: Iterable[str], now: float) -> None:
        """These chips have lost their programs, so their clips are streamed until they can be handed back."""
        for name in self._offloaders.keys() & devices:
            self._offloaders[name].forget()
            self.grants[name].clear()
            self._active.pop(name, None)
            if not self._is_idle:
                self.replan_at = now
        self._changed()

    def replan(self, now: float) -> None:
        self._changes, self._segments = changes, segments = self._read_ahead(now)
        requests = _requests(changes, segments)
        self.refusals = [Refusal(job, *_OVER_BUDGET) for segment in segments for job in segment.over_budget]
        self._active = {}
        for name, offloader in self._offloaders.items():
            earlier = [
                grant for grant in self.grants[name] if grant.start <= now and _still_matters(grant, now)
            ]
            other_channels = partial(self._other_channels, name)
            verdicts = offloader.plan(
                Window(
                    now,
                    self._frame,
                    requests.get(name, []),
                    earlier,
                    changes,
                    other_channels,
                    self._expected.get(name, []),
                )
            )
            granted = [verdict for verdict in verdicts if isinstance(verdict, Grant)]
            self.refusals += [verdict for verdict in verdicts if isinstance(verdict, Refusal)]
            continued = {(grant.job, grant.start) for grant in granted if grant.start <= now}
            ended = [grant for grant in earlier if (grant.job, grant.start) not in continued]
            for grant in ended:
                grant.end = min(grant.end, now)
            self.grants[name] = ended + granted
        self.replan_at = math.inf if changes[-1] == math.inf else changes[len(segments) * 3 // 4]
        self._changed()

    def _read_ahead(self, now: float) -> tuple[list[float], list[Segment]]:
        most = _SEGMENTS_AFTER_AN_ACTION if now < self._acted_at + _KEPT_S else _MOST_SEGMENTS
        changes: list[float] = [now]
        segments: list[Segment] = []
        known = dict(zip(self._changes, self._segments, strict=False))  # windows overlap
        layer_list = LayerList(until=now)
        while changes[-1] < math.inf and len(segments) < most:
            if len(segments) >= _FEWEST_SEGMENTS and changes[-1] > now + _REACH_S:
                break
            t = changes[-1]
            if t not in known and t + TIME_EPSILON >= layer_list.until:
                layer_list = self._layer_list(t)
            segments.append(known.get(t) or self._reader.segment(layer_list, t))
            changes.append(max(segments[-1].until, t + 2 * TIME_EPSILON, math.nextafter(t, math.inf)))
        return changes, segments

    def _other_channels(self, device: str, index: int) -> OtherChannels:
        return self._segments[index].other_channels(self._index, device)

    def _changed(self) -> None:
        self._grants_change_at = -math.inf
        self._takeovers = [(grant.job, easing) for grant in self._all_grants() if (easing := takeover(grant))]

    def _find_active(self, now: float) -> None:
        now += TIME_EPSILON
        for name, grants in self.grants.items():
            active = [grant for grant in grants if grant.start <= now < grant.end]
            # After an action, a program is kept unless its grants changed, or it was made for a later frame.
            if active != self._active.get(name) or now < self._programmed_at:
                self._active[name], self._program_ends[name] = active, -math.inf
        edges = (edge for grant in self._all_grants() for edge in (grant.start, grant.end) if edge > now)
        self._grants_change_at = min(edges, default=math.inf)
        self.offloaded = set()
        if self._segments:
            counts = Counter(
                grant.job.clip for own in self._active.values() for grant in own if grant.unattended
            )
            following = bisect_right(self._changes, now)
            self.offloaded = {
                clip for clip, parts in self._segments[following - 1].parts.items() if counts[clip] == parts
            }
            self._grants_change_at = min(self._grants_change_at, self._changes[following])

    def _all_grants(self) -> Iterator[Grant]:
        return (grant for grants in self.grants.values() for grant in grants)


def _requests(changes: list[float], segments: list[Segment]) -> dict[str, list[Request]]:
    """Joins the consecutive segments of each job into requests, by device."""
    requests: dict[str, list[Request]] = {}
    before: dict[Job, Request] = {}
    for start, end, segment in zip(changes, changes[1:], segments, strict=False):
        current = {}
        for job in segment.jobs:
            if (request := before.get(job)) is None:
                request = Request(job, start, end)
                requests.setdefault(job.device, []).append(request)
            request.end, current[job] = end, request
        before = current
    return requests


def _still_matters(grant: Grant, now: float) -> bool:
    """A grant is kept for a while after its end: frames are rendered ahead, so an action may come before `now`."""
    easing = takeover(grant) if grant.end <= now else None
    return (easing.end if easing else grant.end) > now - _KEPT_S
