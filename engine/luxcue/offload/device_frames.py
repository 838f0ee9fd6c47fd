"""Makes one device's part of each frame: its program, and the light of the clips that keep a chip's waveform."""

import math
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import lru_cache, partial, reduce
from operator import or_

from luxcue.hal.offloader import Fade, Grant, Offloader, OffloadOptions, Program
from luxcue.model.track import Clip
from luxcue.offload.kept_waveforms import KeptWaveforms, is_brighter_than_the_show
from luxcue.offload.step_limiter import INTERVAL_S, ChipRun, Level, StepLimiter
from luxcue.playback.context import ClipAdjustments
from luxcue.playback.played_clips import Layer
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON

_HALF = 0.50001  # a light halfway between two levels gets the higher
_CACHED_HEIGHTS = 16  # all the channels of a grant ask for the same ones


class DeviceFrames:
    def __init__(
        self, offloader: Offloader, channels: range, render: Callable[[float, ClipAdjustments], Light]
    ) -> None:
        """`render` gives the light of the whole rig, in a buffer that it may use again."""
        self.offloader = offloader
        self.channels = slice(channels.start, channels.stop)
        self.active: list[Grant] = []
        self.kept = KeptWaveforms()
        self.peaks: Sequence[float] = ()
        self.program = Program(b"", -math.inf)
        self.due = -math.inf
        """Frames before this time need no `update`."""
        self.frame_at = math.inf
        """When the device needs its next frame."""
        self.timed_at = math.inf
        """The same, if that frame must be at exactly this time."""
        self._render = render
        self._limiter = StepLimiter(offloader.step)
        self._is_limiting = False
        self._heights = lru_cache(_CACHED_HEIGHTS)(_heights)

    def outdate_program(self) -> None:
        self.program, self.due = Program(self.program.data, -math.inf, self.program.running), -math.inf

    def end_bright_waveforms(
        self, active: list[Grant], layers: Mapping[OffloadOptions, Layer], now: float, ends_at: float
    ) -> list[Grant]:
        """Call this just before the show ends. Returns those of the `active` grants that may go on.

        The lights go out at once then, so a clip that would be brighter than the show goes back to the show's light.
        """
        waveforms = [(grant.job, grant.waveform) for grant in active]
        waveforms += [(kept.job, kept.waveform) for kept in self.kept.current]
        bright = {
            job.clip
            for job, waveform in waveforms
            if waveform
            and job.clip in layers
            and is_brighter_than_the_show(job, waveform, layers[job.clip], ends_at)
        }
        self.kept.follow({clip: layer for clip, layer in layers.items() if clip not in bright}, now)
        self.due = -math.inf
        return [grant for grant in active if grant.job.clip not in bright]

    def update(self, now: float, light: Light, offloaded: set[Clip]) -> None:
        """`light` has the show's light for the whole rig. The device's channels are changed in it."""
        if now + TIME_EPSILON >= self.program.until or self._is_limiting:
            self.program = self.offloader.program(self.active, now, self.peaks, 0)
        before, self._is_limiting = self._limiter.before(now), False
        if self.kept.current or before:
            own = light[self.channels]
            show = own.tolist()
            if any(kept.mask & ~self.program.running for kept in self.kept.current):
                self._apply_waveforms(now, own)
            self._limit_steps(now, before, show, own)
        self._schedule(now, offloaded)

    def _apply_waveforms(self, now: float, own: Light) -> None:
        """Mixing with other clips can enlarge a waveform's error, so the light is kept within that error."""
        current = self.kept.current
        light = self._render(now, {kept.layer.clip: kept.adjust for kept in current})
        adjusted = light[self.channels].tolist()
        for channel, show in enumerate(own.tolist()):
            if adjusted[channel] == show:
                continue
            error = max((kept.waveform.error for kept in current if kept.mask >> channel & 1), default=0)
            own[channel] = min(max(adjusted[channel], show - error), show + error)

    def _limit_steps(self, now: float, before: dict[int, Level], show: list[float], own: Light) -> None:
        ramps = reduce(or_, (kept.mask for kept in self.kept.current if kept.waveform.has_ramps), 0)
        levels, lights = {}, own.tolist()
        wanted = [channel for channel in range(len(lights)) if ramps >> channel & 1 or channel in before]
        for grant, channel, peak in self._granted_channels(wanted):
            chip_peak = self._rounded(peak)
            at = partial(self._lights, grant, peak, chip_peak)
            if self.program.running >> channel & 1:
                run = ChipRun(grant.job, grant.start, chip_peak)
                levels[channel] = Level(show[channel], at(now)[1], run, at)
            if channel not in before and grant.job.origin < now - INTERVAL_S < grant.start:
                # The channel has just changed from the show's light, so the limiter has no record of it.
                show_then, chip_then = at(now - INTERVAL_S)
                if abs(chip_then - show_then) < self.offloader.step:
                    before[channel] = Level(show_then, self._rounded(show_then))
        for channel in wanted:
            if channel not in levels:
                levels[channel] = Level(show[channel], self._rounded(lights[channel]))
        limited = 0
        free = [kept for kept in self.kept.current if kept.waveform.runs_free]
        for channel, old in before.items():
            slope = sum(kept.free_slope for kept in free if kept.mask >> channel & 1) if free else 0
            if (level := self._limiter.limit(old, levels[channel], INTERVAL_S * slope)) is not None:
                own[channel], levels[channel] = level, Level(show[channel], level)
                limited |= 1 << channel
        if limited & self.program.running:
            self.program = self.offloader.program(self.active, now, self.peaks, limited)
        self._is_limiting = bool(limited)
        self._limiter.record(
            now, {channel: level for channel, level in levels.items() if (ramps | limited) >> channel & 1}
        )

    def _granted_channels(self, wanted: Container[int]) -> Iterator[tuple[Grant, int, float]]:
        """Each `wanted` channel that has an active grant: the grant, the channel and its light at the peak."""
        for grant in self.active:
            levels, is_fade = grant.job.levels, isinstance(grant.job.motion, Fade)
            for channel, nominal in zip(levels.channels, levels.lights, strict=True):
                if channel in wanted:
                    yield grant, channel, nominal if is_fade else self.peaks[channel]

    def _lights(self, grant: Grant, show_peak: float, chip_peak: float, now: float) -> tuple[float, float]:
        """The show's light and the chip's, on a channel that the chip runs."""
        show, chip = self._heights(grant, now)
        return show_peak * show, chip_peak * chip

    def _rounded(self, light: float) -> float:
        return math.floor(light / self.offloader.step + _HALF) * self.offloader.step

    def _schedule(self, now: float, offloaded: set[Clip]) -> None:
        program = self.program
        self.due = self.frame_at = program.until
        self.timed_at, is_streaming = math.inf, self._is_limiting
        for grant in self.active:
            if grant.is_timed:
                self.timed_at = program.until
            if grant.job.levels.mask & ~program.running:
                is_streaming = True
        for kept in self.kept.current:
            if kept.mask & ~program.running:
                self.due = now
                if kept.job.clip not in offloaded:
                    self.frame_at = min(self.frame_at, kept.steady_until(now))
        if is_streaming:
            self.due = self.frame_at = now
        if self._is_limiting:
            self.timed_at = min(self.timed_at, now + INTERVAL_S)


def _heights(grant: Grant, now: float) -> tuple[float, float]:
    """The show's light and the chip's, as shares of their peaks."""
    elapsed = now - grant.job.origin
    height = grant.job.height(elapsed)
    return height, grant.waveform.height(elapsed) if grant.waveform else height
