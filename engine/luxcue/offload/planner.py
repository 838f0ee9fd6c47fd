"""Reads the show ahead a window at a time, and keeps each device's program up to date."""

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

# A window is measured in moments, the stretches between changes. It tries to reach far enough to arm a blink.
_FEWEST_SEGMENTS, _MOST_SEGMENTS, _REACH_S = 48, 256, 60.0
_SEGMENTS_AFTER_AN_ACTION = 6
_KEPT_S = 1.0
_OVER_BUDGET = (
    "at its peak it could exceed a current budget, and a chip cannot be dimmed",
    "lower its level",
)


class Planner:
    def __init__(self, playback: Playback, layer_list: Callable[[float], LayerList] | None = None) -> None:
        """`layer_list` may stand in for the performance's own, to share the work with another reader."""
        rig = playback.model.rig
        self.programs = bytearray(PROGRAM_BYTES * len(rig.devices))
        """For each device in rig order. All zeros asks for nothing."""
        self.carried: set[Clip] = set()
        """Clips that need no frames."""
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
        cues = playback.model.book.cues.values()
        if self._offloaders and (
            candidates := [clip for clip in playback.clips() if could_offload(clip, swept=bool(cues))]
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
        """Brings `programs` and `carried` to `now`. Returns when they next change."""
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
        easing = self._takeovers and any(
            eased.start <= now + TIME_EPSILON < eased.end for _, eased in self._takeovers
        )
        return now if easing else min(self.replan_at, self._grants_change_at, *self._program_ends.values())

    def adjustments(self, now: float) -> Iterator[tuple[Mapping[Any, tuple[float, float]], list[int]]]:
        """For each job that the stream has lately taken over: its clip's shift and gain, and the rig's channels."""
        for job, eased in self._takeovers:
            if eased.start <= now + TIME_EPSILON < eased.end:
                channels = self._playback.model.rig.channels[job.device]
                yield {job.clip: eased.adjustments(now)}, [channels[number] for number in job.levels.channels]

    def interrupt(self, now: float) -> None:
        """Someone has acted. Ends the grants that this has spoiled, and if it can, leaves planning for later."""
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
            carried_on = {(grant.job, grant.start) for grant in granted if grant.start <= now}
            ended = [grant for grant in earlier if (grant.job, grant.start) not in carried_on]
            for grant in ended:
                grant.end = min(grant.end, now)
            self.grants[name] = ended + granted
        self.replan_at = math.inf if changes[-1] == math.inf else changes[len(segments) * 3 // 4]
        self._changed()

    def _read_ahead(self, now: float) -> tuple[list[float], list[Segment]]:
        # While someone is playing on the show, most of a long window would be thrown away.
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
        self._takeovers = [(grant.job, eased) for grant in self._all_grants() if (eased := takeover(grant))]

    def _find_active(self, now: float) -> None:
        now += TIME_EPSILON
        for name, grants in self.grants.items():
            active = [grant for grant in grants if grant.start <= now < grant.end]
            # An action leaves most programs as they were, unless they were made for a frame that lay ahead.
            if active != self._active.get(name) or now < self._programmed_at:
                self._active[name], self._program_ends[name] = active, -math.inf
        edges = (edge for grant in self._all_grants() for edge in (grant.start, grant.end) if edge > now)
        self._grants_change_at = min(edges, default=math.inf)
        self.carried = set()
        if self._segments:
            counts = Counter(
                grant.job.clip for own in self._active.values() for grant in own if grant.unattended
            )
            following = bisect_right(self._changes, now)
            self.carried = {
                clip for clip, parts in self._segments[following - 1].parts.items() if counts[clip] == parts
            }
            self._grants_change_at = min(self._grants_change_at, self._changes[following])

    def _all_grants(self) -> Iterator[Grant]:
        return (grant for grants in self.grants.values() for grant in grants)


def _requests(changes: list[float], segments: list[Segment]) -> dict[str, list[Request]]:
    """Joins each job's consecutive moments, by device."""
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
    """Frames are rendered ahead, so an action may yet fall a little before `now`."""
    eased = takeover(grant) if grant.end <= now else None
    return (eased.end if eased else grant.end) > now - _KEPT_S
