"""Runs blinks and fades on the group counter of a TLC59108, TLC59108F or TLC59116.

The chip's limits:
- It has one group counter. Blinking and group dimming share GRPPWM, so it runs one blink or one fade at a time.
- A blink is on or off, with no ramps. Its period is (GRPFREQ + 1)/24 s, its duty is GRPPWM/256, and its phase
  cannot be chosen.
- The counter runs freely, and only a reset is known to clear it. Users report that changing a blink can stall the
  LEDs until the counter wraps (up to 10.73 s), and that lowering GRPPWM can flash them.
- The chip cannot fade by itself. For a fade, the host writes GRPPWM in each frame instead of every PWMx.

The allocation policy:
- Blinks are planned first, in order of start. At equal starts, a running blink comes first, and then the one with
  the most channel-seconds. Blinks with the same register values share the counter.
- A blink is armed: its registers are set, with no channel attached, at least `ARMING_S` before it is needed.
  Straight after the software reset at start-up, no wait is needed. Nor is it if the chip has a reset line of its own.
- In a compiled show, a blink is armed only after the reset at the start of a track.
- A blink that cannot be armed in time is streamed, and granted late if over `_FEWEST_PERIODS` periods remain.
- The counter's phase is unknown unless it has just been reset. So a blink's first flash is streamed, and is on time.
- A fade is granted only while no blink or arming uses the counter. Fades that overlap must have the same times,
  curve and gamma. A fade out lowers GRPPWM, so it needs `offload: prefer`.
- If nothing is granted and no blink is armed, the counter is armed for the first blink that a cue may start.
  With `hold`, it is also armed for a streamed blink, which it then takes over as playing stops.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from luxcue.hal.offloader import Fade, Grant, Job, Offloader, Program, Pulse, Refusal, Request, Window
from luxcue.values.time import TIME_EPSILON, format_time
from luxcue_backends.tlc591xx import programs
from luxcue_backends.tlc591xx.programs import Blink
from luxcue_backends.tlc591xx.registers import ARMING_S, BLINK_TICKS_PER_S

_ARMING_SLACK_S = 0.25  # for a bus that sends the arming frame late
_LATEST_RESET_S = 0.011  # after the start of a flash
_FEWEST_PERIODS = 8
_DITHERED_BELOW = 2 / 256  # rounding to a step would change such a light by over a quarter
_ONE_BLINK = ("the chip has one blink", "play its blinks one after another")
_NEEDS_ARMING = (
    f"the chip needs {ARMING_S} s with no other blink to set this one safely",
    "leave that time before it, or wire the chip's `reset` pin",
)


class _Arming(NamedTuple):
    time: float
    blink: Blink | None
    """None when the counter is used for dimming."""
    ready: float


class GroupOffloader(Offloader):
    def __init__(
        self, *, can_reset: bool, arms_at_once: bool, arms_only_at_start: bool, dither: bool, min_on: float
    ) -> None:
        self._dithers = dither
        self._adjusts_dim_light = dither or bool(min_on)
        self._least_steps = max(programs.steps(min_on), 1) if min_on else 0
        self._can_reset = can_reset
        self._arms_at_once = arms_at_once
        self._arms_only_at_start = arms_only_at_start
        self._armings: list[_Arming] = []

    def plan(self, window: Window) -> list[Grant | Refusal]:
        # Keep the last few past armings, because an action may still take effect just before `now`.
        self._armings = [arming for arming in self._armings if arming.time <= window.now][-4:]
        verdicts: list[Grant | Refusal] = []
        taken: list[tuple[float, float]] = []
        requests = sorted(
            window.requests,
            key=lambda request: (request.start, not window.running(request), -_weight(request)),
        )
        for request in requests:
            if isinstance(request.job.motion, Pulse):
                verdicts += self._plan_blink(window, request, request.job.motion, taken, verdicts)
        for request in requests:
            if isinstance(request.job.motion, Fade):
                verdicts.append(self._plan_fade(window, request, request.job.motion, taken, verdicts))
        if not (self._arms_only_at_start or any(isinstance(verdict, Grant) for verdict in verdicts)):
            self._arm_idle_counter(window)
        self._armings.sort(key=lambda arming: arming.time)
        self._can_reset = False
        return verdicts

    def program(self, active: Sequence[Grant], t: float, peaks: Sequence[float], streamed: int) -> Program:
        jobs = [grant.job for grant in active]
        if jobs and isinstance(jobs[0].motion, Fade):
            return programs.dimming(jobs, t)
        until = next((arming.time for arming in self._armings if arming.time > t + TIME_EPSILON), math.inf)
        return programs.blinking(self._blink_at(t), jobs, peaks, self._least_steps, until)

    def last_program(
        self, active: Sequence[Grant], jobs: Sequence[Job], t: float, peaks: Sequence[float]
    ) -> bytes:
        """Blinks that were streamed to keep in step are left on the counter, if they all flash together."""
        blink = self._blink_at(t)
        phases = {
            job: job.motion.phase(job.origin, digits=3)
            for job in jobs
            if isinstance(job.motion, Pulse) and blink and _counter_setting(_left_running(job)) == blink
        }
        if active or len(set(phases.values())) != 1:
            return self.program(active, t, peaks, 0).data
        return programs.blinking(blink, list(phases), peaks, self._least_steps, math.inf).data

    def dependence(self, job: Job, others: Sequence[Job]) -> tuple[str, list[Job]] | None:
        """A blink must wait if the counter was last set for anything else. A fade needs the counter to be free."""
        own = _counter_setting(job)
        rivals = [other for other in others if _counter_setting(other) not in (None, own)]
        if isinstance(job.motion, Fade) or self._arms_at_once:
            rivals = [other for other in rivals if other.levels.mask & ~job.levels.mask]
            how = "it is streamed while another clip has the chip's one counter"
        else:
            how = (
                f"it is streamed for {ARMING_S} s if another clip was the last to have the chip's one counter"
            )
        return (how, rivals) if rivals else None

    def forget(self) -> None:
        self._armings.clear()

    def _blink_at(self, t: float) -> Blink | None:
        return next((each.blink for each in reversed(self._armings) if each.time <= t + TIME_EPSILON), None)

    def _arm_idle_counter(self, window: Window) -> None:
        """Arms it for the first blink that a cue may start, or else for one that is streamed until a `hold`."""
        if self._armings and self._armings[-1].blink:
            return
        held = [_left_running(request.job) for request in window.requests if window.holds]
        for job in (*window.expected, *held):
            if isinstance(blink := _counter_setting(job), Blink):
                self._armings.append(self._arming(window, blink, window.now, []))
                return

    def _arming(
        self, window: Window, blink: Blink, wanted: float, taken: list[tuple[float, float]]
    ) -> _Arming:
        """A new arming that makes `blink` ready by the time `wanted`, or as soon as possible after it."""
        lead = 0 if self._arms_at_once else ARMING_S + _ARMING_SLACK_S + window.frame
        lead = math.inf if self._arms_only_at_start else lead
        time = max([window.now, wanted - lead, *(end for _, end in taken)])
        after_reset = self._can_reset and not self._armings and time == window.now
        return _Arming(time, blink, time if after_reset else time + lead)

    def _plan_blink(
        self,
        window: Window,
        request: Request,
        pulse: Pulse,
        taken: list[tuple[float, float]],
        others: list[Grant | Refusal],
    ) -> list[Grant | Refusal]:
        job = request.job
        grant = _fit_blink(request, pulse)
        if isinstance(grant, Refusal):
            return [grant]
        if self._dithers and min(job.levels.lights) < _DITHERED_BELOW:
            return [Refusal(job, "it is so dim that it needs `dither`, which works through PWMx", "")]
        arming = self._armed_until(request.end, grant.setting) or self._arming(
            window, grant.setting, request.start, taken
        )
        late = Refusal(
            job, *(_ONE_BLINK if arming.ready == math.inf or self._arms_at_once else _NEEDS_ARMING)
        )
        old = window.running(request)
        grant.start = old.start if old else max(request.start, arming.ready)
        is_late = grant.start > request.start + TIME_EPSILON
        if is_late and grant.start + _FEWEST_PERIODS * pulse.cycle >= request.end:
            return [late]
        if old:
            grant.lead_in = old.lead_in
        elif arming.ready >= grant.start - TIME_EPSILON:
            if self._arms_at_once:  # the reset restarts the counter, so it waits for the start of a flash
                flashes = math.ceil((grant.start - job.origin - _LATEST_RESET_S) / pulse.cycle)
                grant.start = max(grant.start, job.origin + flashes * pulse.cycle)
        elif job.clip.offload == "auto" and not _follows_on(request, [*window.earlier, *others]):
            # The counter may be in a gap, so a clip's first flash is streamed.
            grant.lead_in = max(job.origin + pulse.hold - grant.start, 0)
            grant.start += grant.lead_in
        if arming not in self._armings:
            self._armings.append(arming)
        taken.append((arming.time, request.end))
        verdicts: list[Grant | Refusal] = [grant] if grant.start < grant.end else []
        return [*verdicts, late] if is_late else verdicts

    def _armed_until(self, t: float, blink: Blink) -> _Arming | None:
        """The last arming before `t`, if it is for `blink`."""
        last = next((arming for arming in reversed(self._armings) if arming.time < t), None)
        return last if last and last.blink == blink else None

    def _plan_fade(
        self,
        window: Window,
        request: Request,
        fade: Fade,
        taken: list[tuple[float, float]],
        others: list[Grant | Refusal],
    ) -> Grant | Refusal:
        job = request.job
        if not fade.rising and job.clip.offload != "prefer":
            return Refusal(job, "lowering GRPPWM can flash the LEDs", "`offload: prefer` takes that risk")
        if self._adjusts_dim_light:
            return Refusal(job, "`dither` and `min_on` work through PWMx", "")
        if len(job.levels.gammas) > 1:
            return Refusal(job, "its fixtures on this chip differ in gamma", "give them one gamma")
        if any(start < request.end and request.start < end for start, end in taken):
            return Refusal(
                job, "the chip's group control is set for a blink", "move the fade away from the blink"
            )
        beside = (
            other
            for other in others
            if isinstance(other, Grant) and other.end > request.start and other.start < request.end
        )
        if any(_fade_times(other.job) != _fade_times(job) for other in beside):
            return Refusal(
                job, "the chip's group control is running another fade", "give the fades the same times"
            )
        if old := window.running(request):
            return replace(old, end=request.end)
        self._armings.append(_Arming(request.start, None, request.start))
        achieved = (
            f"fade {'in' if fade.rising else 'out'} over {format_time(fade.end - fade.start)} through GRPPWM"
        )
        # PWMx and GRPPWM each round by half a step.
        return Grant(job, request.start, request.end, None, achieved, 0, 1 / 256, unattended=False)


def _follows_on(request: Request, verdicts: Iterable[Grant | Refusal]) -> bool:
    """Whether the clip is on the counter as the request starts, as at a loop's seam."""
    return any(
        isinstance(each, Grant)
        and each.job.clip is request.job.clip
        and each.start < request.start <= each.end
        for each in verdicts
    )


def _left_running(job: Job) -> Job:
    """The job once the show has stopped, when it has nothing to keep in step with."""
    return job._replace(phased=None, length=math.inf)


def _counter_setting(job: Job) -> object:
    """What the job would set the counter to; None if it would not use it."""
    if isinstance(job.motion, Fade):
        return job if job.motion.rising or job.clip.offload == "prefer" else None
    fit = _fit_blink(Request(job, 0, 0), job.motion)
    return fit.setting if isinstance(fit, Grant) else None


def _fade_times(job: Job) -> object:
    """Equal for fades that can share the counter."""
    assert isinstance(job.motion, Fade)
    return job.motion.span(job.origin), job.motion.rising, job.motion.curve, job.levels.gammas


def _fit_blink(request: Request, pulse: Pulse) -> Grant | Refusal:
    job = request.job
    if not pulse.is_blink or pulse.rest != pulse.rest2 or not (pulse.hold and pulse.rest):
        return Refusal(job, "this chip can blink, but not pulse", "")
    period = pulse.cycle
    if phased := job.phased or _is_short(job, period):
        remedy = "" if job.clip.sync else "`offload: prefer` lets it start out of step"
        return Refusal(job, f"{phased}, and the chip's blink starts at any phase", remedy)
    ticks = min(max(round(period * BLINK_TICKS_PER_S), 1), 256)
    grppwm = min(max(round(256 * pulse.hold / period), 1), 255)
    real = ticks / BLINK_TICKS_PER_S
    lit = real * grppwm / 256
    error = max(abs(lit / pulse.hold - 1), abs((real - lit) / pulse.rest - 1))
    if job.clip.offload == "auto" and error > job.clip.tolerance + 1e-9:
        if abs(real / period - 1) <= job.clip.tolerance:
            return Refusal(
                job, f"its times are {error:.0%} from the nearest that the chip has", "raise `tolerance`"
            )
        nearest = {min(max(to(period * BLINK_TICKS_PER_S), 1), 256) for to in (math.floor, math.ceil)}
        remedy = "use " + " or ".join(format_time(each / BLINK_TICKS_PER_S) for each in sorted(nearest))
        return Refusal(
            job, f"{format_time(period)} is {abs(real / period - 1):.0%} from the nearest period", remedy
        )
    level_error = max(abs(programs.steps(light) / 256 - light) for light in job.levels.lights)
    achieved = f"blink every {format_time(real)}, {grppwm / 256:.1%} on, at any phase"
    return Grant(job, request.start, request.end, Blink(grppwm, ticks - 1), achieved, error, level_error)


def _is_short(job: Job, period: float) -> str | None:
    if job.clip.offload == "auto" and job.length < _FEWEST_PERIODS * period - TIME_EPSILON:
        return f"it lasts under {_FEWEST_PERIODS} periods"
    return None


def _weight(request: Request) -> float:
    return len(request.job.levels.channels) * (request.end - request.start)
