"""Runs the planner through a show with no frames, and gathers what it decides for each clip on each device.

Where sequences repeat for a long time, the planner goes through the first passes and the last ones. The passes in
between count as copies of those before them.
"""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np

from luxcue.effects.shapes import Pulse
from luxcue.errors import EffectError
from luxcue.hal.offloader import Fade, Grant, OffloadOptions, Refusal
from luxcue.offload.planner import Planner
from luxcue.offload.repetition import find_repetition
from luxcue.offload.run_time import RunTime
from luxcue.playback.layers import LayerList
from luxcue.playback.playback import Playback
from luxcue.values.time import TIME_EPSILON

_SAMPLES_FOR_A_DARK_OUTPUT = 199
_LONGEST_START_UP_S = 0.2
_FEWEST_SKIPPED_CHANGES = 300


@dataclass(slots=True)
class Decisions:
    """About one clip on one device."""

    in_hardware: RunTime = field(default_factory=RunTime)
    lead_ins: RunTime = field(default_factory=RunTime)
    achieved: tuple[str, ...] = ()
    """What its grants do, in words. It is empty if there was no grant."""
    timing_error: float | None = None
    level_error: float | None = None
    start_up_wait: float = 0
    """How long it is streamed only because it starts with the show, if that is under a pulse."""
    refusal: tuple[str, str] | None = None
    """The reason and the remedy of its last refusal."""
    unmeasured: Refusal | None = None
    """Its refusal while the device's oscillator was not yet known."""

    def add(self, grant: Grant, start: float, end: float) -> None:
        """The device runs the grant between these times."""
        if self.unmeasured and not self.achieved:
            cycle = grant.job.motion.cycle if isinstance(grant.job.motion, Pulse) else 0
            wait = max(grant.start, grant.streamed_until)
            self.start_up_wait = wait if wait <= _LONGEST_START_UP_S + cycle else 0
        if grant.achieved not in self.achieved:
            self.achieved += (grant.achieved,)
        self.timing_error = max(grant.timing_error, self.timing_error or 0)
        self.level_error = max(grant.level_error, self.level_error or 0)
        self.in_hardware.add(start, end)

    @property
    def reason(self) -> tuple[str, str] | None:
        """Why it is streamed, and the remedy."""
        if self.unmeasured and not self.start_up_wait:  # a fade that began meanwhile cannot be joined later
            job, reason, remedy = self.unmeasured
            return (reason, remedy) if isinstance(job.motion, Fade) or not self.refusal else self.refusal
        return self.refusal


class DryRun:
    def __init__(self, playback: Playback, length: float, most_changes: int, fade_in: float) -> None:
        """`fade_in` is that of the cue which the playback plays as a show."""
        self.length = length
        """The seconds that it covers. They are fewer than asked for if the clips changed over `most_changes` times."""
        self.decisions: defaultdict[tuple[OffloadOptions, str], Decisions] = defaultdict(Decisions)
        self._playback, self._most_changes, self._fade_in = playback, most_changes, fade_in
        self._changes: set[float] = set()
        planner = Planner(playback, self._layer_list)
        self.offloading_devices = set(planner.grants)
        # By the time that a cue is started, the oscillators have been measured.
        self._measured_at = {
            name: 0.0 if playback.model.part_of else self._measuring_time(planner, name)
            for name in planner.devices
        }
        if planner.devices:
            self._run(planner)

    def _run(self, planner: Planner) -> None:
        now = 0.0
        while now < self.length:
            known_changes = len(self._changes)
            until = self._plan_window(planner, now, self.length)
            self._note_grants(planner, now, until)
            self._note_refusals(planner, now)
            seconds_a_change = (until - now) / (len(self._changes) - known_changes or 1)
            margin = (until - now) / 3  # as far as the planner reads beyond the part of a window that it uses
            now = self._skip_repeats(planner, until, margin, _FEWEST_SKIPPED_CHANGES * seconds_a_change)

    def _layer_list(self, now: float) -> LayerList:
        playback = self._playback
        if now + TIME_EPSILON >= self._fade_in:
            layer_list = playback.layer_list(now)
        else:
            layer_list = LayerList(playback.played_clips, until=self._fade_in)
            fade = Fade(0, self._fade_in, rising=True)
            layer_list.add(playback.model.timeline, playback.transport.timeline, now, 1, fade)
        if len(self._changes) < self._most_changes:
            self._changes.add(layer_list.until)
            if len(self._changes) == self._most_changes:
                self.length = min(self.length, layer_list.until)
        return layer_list

    def _plan_window(self, planner: Planner, now: float, latest: float) -> float:
        """Returns when the next window begins."""
        planner.set_oscillators({name: None for name, time in self._measured_at.items() if time <= now}, now)
        planner.replan(now)
        return min(planner.replan_at, latest, self._next_stop(now))

    def _next_stop(self, now: float) -> float:
        """When the next oscillator is measured, or else the end."""
        return min([self.length, *(time for time in self._measured_at.values() if time > now)])

    def _note_grants(self, planner: Planner, now: float, until: float) -> None:
        for device, grants in planner.grants.items():
            for grant in sorted(grants, key=attrgetter("start")):
                if grant.start - grant.lead_in >= until:
                    continue
                decisions = self.decisions[grant.job.clip, device]
                if grant.lead_in and grant.start > now:
                    decisions.lead_ins.add(max(grant.start - grant.lead_in, now), min(grant.start, until))
                if (start := max(grant.start, grant.streamed_until, now)) < (end := min(grant.end, until)):
                    decisions.add(grant, start, end)

    def _note_refusals(self, planner: Planner, now: float) -> None:
        for refusal in planner.refusals:
            job, known_at = refusal.job, self._measured_at.get(refusal.job.device, 0)
            if now >= known_at:
                self.decisions[job.clip, job.device].refusal = refusal.reason, refusal.remedy
            elif job.origin + (job.motion.start if isinstance(job.motion, Fade) else 0) < known_at:
                self.decisions[job.clip, job.device].unmeasured = refusal

    def _skip_repeats(self, planner: Planner, now: float, margin: float, shortest: float) -> float:
        """Skips `shortest` seconds or more, if it can. Returns the time from which to go on.

        Clips within `margin` of each other can affect each other's grants. So a copy keeps that far from both ends of
        the repetition, and the planner goes through the end of the copy to be in the right state after it.
        """
        model = self._playback.model
        # A MIDI file can change the tempo.
        if model.midi_files or not model.timeline.has_sequences:
            return now
        offset = self._playback.position(0)
        earliest = max([self._fade_in, *(time for time in self._measured_at.values() if time <= now)])
        since, until, period = find_repetition(model.timeline, offset + now, offset + earliest, margin)
        settled, end = offset + now - since - margin, min(until - offset, self._next_stop(now)) - margin
        if not 0 < period <= settled or end - margin < now + shortest:
            return now
        for decisions in self.decisions.values():
            decisions.in_hardware.repeat(now, end, settled // period * period)
            decisions.lead_ins.repeat(now, end, settled // period * period)
        planner.skip(now, end - margin)
        now = end - margin
        while now < min(end, self.length):
            now = self._plan_window(planner, now, end)
        self.length = max(self.length, end)  # the limit on changes does not cut a copy short
        return end

    def _measuring_time(self, planner: Planner, name: str) -> float:
        """When the device's oscillator will be known. To measure it, the device needs an output that is dark."""
        device, light = planner.devices[name], np.empty(self._playback.model.rig.channel_count, np.float32)
        if not (seconds := device.offloader.measuring_s):
            return 0
        for time in np.linspace(seconds, self.length, _SAMPLES_FOR_A_DARK_OUTPUT).tolist():
            with suppress(EffectError):
                self._playback.render(time, light)
            if light[device.channels].min() < device.offloader.step / 2:
                return float(time)
        return math.inf
