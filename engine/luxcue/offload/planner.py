"""Decides which clips the chips run by themselves, and keeps each device's program up to date.

Some chips can blink, pulse or fade a set of channels with no further bus traffic. The planner finds the times at
which that gives the light that the show asks for. It knows nothing about any chip: each device has an `Offloader`,
which knows the chip's limits and decides what fits. Clips are chosen by their shape (`Steady`, `Ramp` or `Pulse`),
never by the name of their effect.

The model
    The coming part of the show is cut into segments. Within a segment, the same clips are active and the same fades
    are under way. In each segment, a clip gives a `Job` for each device on which it has channels to itself: no other
    clip or pressed pixel mixes with it there. Consecutive segments with an equal job are joined into a `Request`. The
    offloader answers each request with a `Grant` or a `Refusal`, and turns the grants in force into a program of up
    to 32 bytes, which is sent with every frame.

    Frames always hold the full light too, so a driver can stream a channel whenever its program is not safe.
    A clip that unattended grants cover completely is in `offloaded`, and causes no frames.

    Masters, cue levels and fades only dim a pulse, so they are no part of its job. The program gets each pulse's
    dimmed peak, from a frame that is rendered with the pulse held at its brightest.

How far it reads ahead
    A window has 48 to 256 segments, and tries to cover 60 s, because some chips must be given a blink's settings
    seconds before it starts. The next window is planned three quarters of the way through. For a second after an
    action, a window has only 6 segments, because another action would probably make the rest wrong.

When something unplanned happens
    An action calls `interrupt`. That ends the running grants whose jobs no longer exist, drops the grants that have
    not begun, and leaves new planning to the next frame, so that the action is shown without delay. A chip that has
    lost its settings calls `forget`, which drops all its grants.

    A chip's light differs a little from the show's. `kept_waveforms` and `step_limiter` see to it that the light does
    not jump when a grant ends.

Current budgets
    A budget cannot dim single moments of a pulse that a chip runs. So a job is refused if a budget could be
    exceeded at its peak.
"""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial, reduce
from itertools import chain
from operator import or_

import numpy as np

from luxcue.effects.shapes import Pulse
from luxcue.hal.offloader import Grant, Job, OffloadOptions, OtherChannels, Refusal, Request, Window
from luxcue.hal.oscillator import Oscillator
from luxcue.model.target import Target
from luxcue.model.track import Clip
from luxcue.offload.channel_index import ChannelIndex
from luxcue.offload.device_frames import DeviceFrames
from luxcue.offload.headroom import Headroom
from luxcue.offload.jobs import Segment, SegmentReader, could_offload
from luxcue.offload.kept_waveforms import HISTORY_S, KeptWaveform, at_peak
from luxcue.offload.partners import partners_in
from luxcue.playback.context import ClipAdjustments
from luxcue.playback.layers import LayerList
from luxcue.playback.playback import Playback
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON

PROGRAM_BYTES = 32

_FEWEST_SEGMENTS, _MOST_SEGMENTS, _REACH_S = 48, 256, 60.0
_SEGMENTS_AFTER_AN_ACTION, _AFTER_AN_ACTION_S = 6, 1.0
_ENDING_S = 0.04  # time for the step limiter to bring a waveform back to the show's light
_OVER_BUDGET = (
    "at its peak it could exceed a current budget, which cannot limit a chip's own pulse",
    "lower its level",
)


class Planner:
    def __init__(
        self,
        playback: Playback,
        layer_list: Callable[[float], LayerList] | None = None,
        *,
        hold: bool = False,
    ) -> None:
        """`layer_list` may replace the playback's method. With `hold`, the lights stay on when playing stops."""
        model, rig = playback.model, playback.model.rig
        self.programs = bytearray(PROGRAM_BYTES * len(rig.devices))
        """For each device in rig order. All zeros asks for nothing."""
        self.offloaded: set[Clip] = set()
        """Clips that chips run completely, so that they need no frames."""
        self.refusals: list[Refusal] = []
        self.replan_at = self.timed_at = math.inf
        """`timed_at` is the next time at which a frame is needed even if it lies between two of the show's."""
        self._playback, self._hold = playback, hold
        self._layer_list = layer_list or playback.layer_list
        self._frame = 1 / model.settings.fps
        self._offsets = {name: PROGRAM_BYTES * index for index, name in enumerate(rig.devices)}
        offloaders = rig.new_offloaders()
        self.grants: dict[str, list[Grant]] = {name: [] for name in offloaders}
        """For each device that can run anything by itself."""
        self.devices: dict[str, DeviceFrames] = {}
        """Those of them on which this show has a clip that a chip might run."""
        self._changes: list[float] = []
        self._segments: list[Segment] = []
        self._segment: Segment | None = None
        """The one under way. None after an action that concerned no chip."""
        self._acted_at = self._changes_at = self._timed_edge = self._advanced_to = -math.inf
        self._oscillators: dict[str, Oscillator | None] = {}
        self._expected: defaultdict[str, list[Job]] = defaultdict(list)
        targets: set[Target] = set()
        has_cues = bool(model.cues or model.part_of)
        for clip in model.clips if offloaders else ():
            if clip.target not in targets and could_offload(clip, with_cue_fade=has_cues):
                targets.add(clip.target)
        if targets:
            self._index = index = ChannelIndex(rig, offloaders)
            wanted = reduce(or_, map(index.mask, targets))
            for name in (name for name in offloaders if index.part(wanted, name)):
                self.devices[name] = DeviceFrames(offloaders[name], rig.channels[name], self._render)
        if not self.devices:
            return
        self.replan_at, self._light = -math.inf, np.empty(rig.channel_count, np.float32)
        headroom = Headroom(rig, playback.budget, index) if playback.budget else None
        self._reader = SegmentReader(index, headroom, partners_in(model))
        for clip in (clip for cue in model.cues.values() for clip in cue.clips):
            for job in self._reader.jobs_alone(clip) if isinstance(clip.shape, Pulse) else ():
                self._expected[job.device].append(job)

    def program(self, device: str) -> bytes:
        return bytes(self.programs[self._offsets[device] :][:PROGRAM_BYTES])

    def prepare(self) -> None:
        """Makes the programs of the first frame, which some chips need while they are set up."""
        if self.devices:
            self.advance(0, self._render(0, None).copy())

    def advance(self, now: float, light: Light) -> float:
        """Brings `programs` and `offloaded` to `now`, and adjusts the show's `light`. Returns when they next change."""
        if not self.devices:
            return math.inf
        if now + TIME_EPSILON >= self.replan_at:
            self.replan(now)
        if now + TIME_EPSILON >= self._changes_at:
            self._find_active(now)
            self._find_peaks(now)
        elif self._segment and self._segment.is_dimming:
            self._find_peaks(now)
        until, self.timed_at, self._advanced_to = min(self.replan_at, self._changes_at), self._timed_edge, now
        for name, device in self.devices.items():
            if now + TIME_EPSILON >= device.due:
                device.update(now, light, self.offloaded)
                self._store(name, device.program.data)
            if device.frame_at < until:
                until = device.frame_at
            if device.timed_at < self.timed_at:
                self.timed_at = device.timed_at
        return until

    def leave_running(self, now: float) -> None:
        """Changes `programs` to ones that need no further frames. Call this after `advance`."""
        jobs = self._segment.jobs if self._segment else []
        peaks = self._peaks(jobs, now)
        for name, device in self.devices.items():
            own = [job for job in jobs if job.device == name]
            self._store(
                name, device.offloader.last_program(device.active, own, now, peaks[device.channels].tolist())
            )

    def free_running(self) -> set[Clip]:
        """The clips that chips run completely and for good, with no further program."""
        grants = list(self._active_grants())
        free = {grant.job.clip for grant in grants if grant.end == math.inf and grant.runs_free}
        others = {grant.job.clip for grant in grants if grant.end < math.inf or not grant.runs_free}
        return {clip for clip in self.offloaded if clip in free - others}

    def interrupt(self, now: float) -> None:
        """Call this after an action. Ends the grants that no longer fit, and plans later if that is safe."""
        if not self.devices:
            return
        self._acted_at, self.replan_at = now, now + 2 * TIME_EPSILON
        self._segments, self._changes_at = [], -math.inf
        # Time never goes back to before an action, so the grants that have ended are not needed again.
        before, after = now - TIME_EPSILON, now + TIME_EPSILON
        for name, device in self.devices.items():
            self.grants[name] = [
                each for each in self.grants[name] if each.start <= after and each.end >= before
            ]
            device.kept.rewind(now)
        running = [grant for grant in self._all_grants() if grant.end > now]
        if running or any(device.kept.current for device in self.devices.values()):
            segment = self._reader.segment(self._layer_list(now), now)
            self._changes, self._segments = [now, math.inf], [segment]
            possible = set(segment.jobs)
            still_seen = {(job.clip, job.device) for job in possible}
            for grant in running:
                if grant.job not in possible:
                    grant.end = now
                    is_seen = (grant.job.clip, grant.job.device) in still_seen
                    if is_seen and grant.unattended and not grant.is_timed:
                        self.replan_at = now  # the chip's phase is unknown, so one streamed frame could flash

    def forget(self, devices: Iterable[str], now: float) -> None:
        """These chips have lost their programs, so their clips are streamed until they can be handed back."""
        for name in self.devices.keys() & devices:
            self.devices[name].offloader.forget()
            self.grants[name].clear()
            self._plan_again(name, now)

    def set_oscillators(self, oscillators: Mapping[str, Oscillator | None], now: float) -> None:
        """See `Offloader.set_oscillator`."""
        for name in self.devices.keys() & oscillators.keys():
            if name not in self._oscillators or self._oscillators[name] != oscillators[name]:
                self._oscillators[name] = oscillators[name]
                self.devices[name].offloader.set_oscillator(oscillators[name])
                self._plan_again(name, now)

    def continue_from(self, old: "Planner", now: float) -> None:
        """After a reload at the time `now` of `old`, the clips that are the same keep their waveforms."""
        if not self.devices:
            return
        layers = self._layer_list(0).layers
        for name in self.devices.keys() & old.devices.keys():
            old.devices[name].kept.rewind(now)
            self.devices[name].kept.continue_from(old.devices[name].kept, layers)

    def replan(self, now: float) -> None:
        self._changes, self._segments = changes, segments = self._read_ahead(now)
        requests = _requests(changes, segments)
        self.refusals = [Refusal(job, *_OVER_BUDGET) for segment in segments for job in segment.over_budget]
        for name, device in self.devices.items():
            device.kept.follow(segments[0].layers, now)
            # Frames are rendered ahead, so an action may come before `now`, and bring back a grant that has ended.
            earlier = [grant for grant in self.grants[name] if grant.start <= now < grant.end + HISTORY_S]
            window = Window(
                now,
                self._frame,
                requests.get(name, []),
                earlier,
                changes,
                partial(self._other_channels, name),
                self._expected[name],
                device.kept.by_motion(),
                self._hold,
            )
            verdicts = device.offloader.plan(window)
            granted = [verdict for verdict in verdicts if isinstance(verdict, Grant)]
            self.refusals += [verdict for verdict in verdicts if isinstance(verdict, Refusal)]
            continued = {(grant.job, grant.start) for grant in granted if grant.start <= now}
            ended = [grant for grant in earlier if (grant.job, grant.start) not in continued]
            for grant in ended:
                grant.end = min(grant.end, now)
            self.grants[name] = ended + granted
            device.outdate_program()
        self.replan_at = math.inf if changes[-1] == math.inf else changes[len(segments) * 3 // 4]
        self._changes_at = -math.inf

    def skip(self, now: float, until: float) -> None:
        """For a plan that goes on at `until`. A grant that is running goes on to there, if its clip does."""
        for grant in self._all_grants():
            if grant.start <= now < grant.end and grant.job.origin + grant.job.length > until:
                grant.end = math.inf

    def _plan_again(self, device: str, now: float) -> None:
        self.devices[device].outdate_program()
        self.replan_at = min(self.replan_at, now)

    def _read_ahead(self, now: float) -> tuple[list[float], list[Segment]]:
        most = _SEGMENTS_AFTER_AN_ACTION if now < self._acted_at + _AFTER_AN_ACTION_S else _MOST_SEGMENTS
        changes: list[float] = [now]
        segments: list[Segment] = []
        known = dict(zip(self._changes, self._segments, strict=False))  # windows overlap
        layer_list = LayerList(self._playback.played_clips, until=now)
        t = now
        while t < math.inf and len(segments) < (most if t <= now + _REACH_S else min(most, _FEWEST_SEGMENTS)):
            if not (segment := known.get(t)):
                if t + TIME_EPSILON >= layer_list.until:
                    layer_list = self._layer_list(t)
                segment = self._reader.segment(layer_list, t)
            segments.append(segment)
            if segment.until > t + 2 * TIME_EPSILON:
                t = segment.until
            else:
                t = max(t + 2 * TIME_EPSILON, math.nextafter(t, math.inf))
            changes.append(t)
        return changes, segments

    def _other_channels(self, device: str, index: int) -> OtherChannels:
        return self._segments[index].other_channels(self._index, device)

    def _find_active(self, now: float) -> None:
        """Finds the segment and the grants that are under way."""
        soon = now + TIME_EPSILON
        following = bisect_right(self._changes, soon)
        self._segment = segment = self._segments[following - 1] if self._segments else None
        ending_at = math.inf if self._hold else self._playback.ends_at - _ENDING_S
        for name, device in self.devices.items():
            active = [grant for grant in self.grants[name] if grant.start <= soon < grant.end]
            if segment and soon >= ending_at:
                active = device.end_bright_waveforms(active, segment.layers, now, self._playback.ends_at)
            # After an action, a program is kept unless its grants changed, or it was made for a later frame.
            if active != device.active or soon < self._advanced_to:
                device.active = active
                device.outdate_program()
            if segment and (device.kept.current or any(grant.waveform for grant in active)):
                self._keep_waveforms(name, segment, now)
        self._changes_at = self._timed_edge = math.inf
        if ending_at > soon and any(device.kept.current for device in self.devices.values()):
            self._changes_at = self._timed_edge = ending_at
        for grant in self._all_grants():
            if soon < (edge := grant.start if soon < grant.start else grant.end) < self._timed_edge:
                self._changes_at = min(self._changes_at, edge)
                if grant.is_timed:
                    self._timed_edge = edge
        self.offloaded = set()
        if segment:
            counts = Counter(grant.job.clip for grant in self._active_grants() if grant.unattended)
            self.offloaded = {
                clip for clip, parts in segment.parts.items() if counts[clip] == parts
            } | segment.dark
            self._changes_at = min(self._changes_at, self._changes[following])

    def _keep_waveforms(self, name: str, segment: Segment, now: float) -> None:
        device, index = self.devices[name], self._index
        device.kept.follow(segment.layers, now)
        device.due = -math.inf
        for grant in device.active:
            if grant.waveform:
                layer = segment.layers[grant.job.clip]
                is_pulse = isinstance(grant.job.motion, Pulse)
                mask = (
                    index.part(index.peak(layer.as_played, 1).lit, name)
                    if is_pulse
                    else grant.job.levels.mask
                )
                device.kept.keep(KeptWaveform(grant.job, grant.waveform, layer, mask, now))

    def _find_peaks(self, now: float) -> None:
        jobs = [grant.job for grant in self._active_grants() if isinstance(grant.job.motion, Pulse)]
        if jobs:
            light = self._peaks(jobs, now)
            for device in self.devices.values():
                if device.active and (peaks := light[device.channels].tolist()) != device.peaks:
                    device.peaks = peaks
                    device.outdate_program()

    def _peaks(self, jobs: Iterable[Job], now: float) -> Light:
        """The light of the rig with the jobs' pulses held at their brightest."""
        layers = self._segment.layers if self._segment else {}
        return self._render(now, {layers[job.clip].clip: at_peak for job in jobs})

    def _render(self, now: float, adjustments: ClipAdjustments) -> Light:
        self._playback.render(now, self._light, adjustments)
        return self._light

    def _store(self, device: str, program: bytes) -> None:
        offset = self._offsets[device]
        self.programs[offset : offset + PROGRAM_BYTES] = program.ljust(PROGRAM_BYTES, b"\0")

    def _active_grants(self) -> Iterator[Grant]:
        return (grant for device in self.devices.values() for grant in device.active)

    def _all_grants(self) -> Iterator[Grant]:
        return chain.from_iterable(self.grants.values())


def _requests(changes: list[float], segments: list[Segment]) -> dict[str, list[Request]]:
    """Joins the consecutive segments of each job into requests, by device."""
    requests: dict[str, list[Request]] = {}
    latest: dict[tuple[OffloadOptions, str], Request] = {}  # a job itself is slow to hash
    for start, end, segment in zip(changes, changes[1:], segments, strict=False):
        for job in segment.jobs:
            request = latest.get((job.clip, job.device))
            if request and request.end == start and request.job == job:
                request.end = end
            else:
                latest[job.clip, job.device] = request = Request(job, start, end)
                requests.setdefault(job.device, []).append(request)
    return requests
