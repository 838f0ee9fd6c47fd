"""Turns a job into a bank's settings, and the waveform that the bank then gives; or says why it cannot."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from luxcue.hal.offloader import Fade, Job, Pulse, Refusal
from luxcue.hal.waveform import FALL, HOLD, REST, RISE, Piece, Waveform
from luxcue.values.time import format_time
from luxcue_backends.tca6507 import fitting
from luxcue_backends.tca6507.fitting import LARGEST_ERROR, LARGEST_FREE_ERROR, PulseFit
from luxcue_backends.tca6507.registers import FULL, OSCILLATOR_HZ, TIMES_MS, intensity_code

_LONGEST = len(TIMES_MS) - 1
_NAMES = ("rise", "hold", "fall", "rest", "then rest")
_RAMP_STEP = 1 / 255
_LONGEST_WAIT = 0.9  # the share of the longest time for which a bank is left in a hold or a rest
_MOST_WAITS = 64
_CACHED = 128
_RESTART_DELAY_S = 0.002
_KEPT_CODES_WITHIN = 0.005  # a new measurement that is this near to the old one does not change any code


class Fit(NamedTuple):
    codes: tuple[int, ...]
    """The time codes: fade on, fully on, fade off, first fully off and second fully off."""
    waveform: Waveform
    restarts: Waveform | None
    """The pieces at which the host restarts the bank. None if it runs free."""
    timing_error: float
    shape_error: float
    """The largest error in light, as a share of the peak."""
    achieved: str


class _Run(NamedTuple):
    """From one restart to the next: the bank times `regions`, and then waits in a hold or a rest."""

    start: float
    regions: Sequence[tuple[int, int]]
    """Each with its time code."""
    waits_in: int


class Timing:
    """For one frequency of the oscillator."""

    def __init__(self, hz: float, least_code: int, earlier_hz: float | None = None) -> None:
        self.chosen_for_hz = (
            earlier_hz if earlier_hz and abs(earlier_hz / hz - 1) < _KEPT_CODES_WITHIN else hz
        )
        """The frequency for which codes are chosen, and restarts are timed."""
        self._least_code = least_code
        self._times, self._chosen_for = _times_at(hz), _times_at(self.chosen_for_hz)
        self._cached_fit = cast(Callable[[Job], Fit | Refusal], lru_cache(_CACHED)(self._fit))

    def intensities(self, job: Job) -> tuple[int, ...]:
        """The intensity code of each of the job's channels."""
        return _intensities(job.levels.lights, self._least_code)

    def level_error(self, job: Job, fit: Fit) -> float:
        pairs = set(zip(self.intensities(job), job.levels.lights, strict=True))
        has_ramps = fit.waveform.has_ramps
        return max(
            abs(code / FULL - light) + (light * fit.shape_error + _RAMP_STEP if has_ramps else 0)
            for code, light in pairs
        )

    def fit(self, job: Job) -> Fit | Refusal:
        """All the playings of a clip share one fit, which depends on their times only by whether they end."""
        found = self._cached_fit(job._replace(origin=0, length=math.inf if job.length == math.inf else 0))
        return found if isinstance(found, Fit) else Refusal(job, found.reason, found.remedy)

    def _fit(self, job: Job) -> Fit | Refusal:
        if obstacle := self._obstacle(job):
            return Refusal(job, *obstacle)
        if isinstance(job.motion, Fade):
            return self._fit_fade(job, job.motion)
        return self._fit_pulse(job, job.motion)

    def best_free_fit(self, job: Job, pulse: Pulse) -> Fit:
        """The free-running fit that is nearest to the pulse, however large its error is."""
        gamma, times = min(job.levels.gammas), self._chosen_for
        for tolerance in (job.clip.tolerance, 0.25):
            found = fitting.fit_free(pulse, gamma, times, tolerance)
            if found and found.error <= LARGEST_FREE_ERROR:
                return self._free(pulse, found)
        return self._free(pulse, fitting.nearest_codes(pulse, gamma, times))

    def _obstacle(self, job: Job) -> tuple[str, str] | None:
        motion, codes = job.motion, set(self.intensities(job)) - {0}
        if not codes:
            return "it is dimmer than the chip's lowest step", "raise its level, or set the device's `min_on`"
        if len(codes) > 2:
            return "it has three intensities or more, and the chip two banks", "use a simpler colour"
        if isinstance(motion, Pulse) and motion.is_blink:
            if not (motion.hold and motion.rest and motion.rest2):
                return "it has no flash, or no gap", ""
            return (f"{job.phased}, and a streamed blink is exact", "") if job.phased else None
        if motion.curve:
            return f"the chip has no {motion.curve} ramp", "leave `curve` out to allow its own"
        if isinstance(motion, Fade) and job.clip.blend == "add":
            # Such a fade cannot be streamed brighter than the show, so it could not keep the chip's waveform.
            return "it fades with `blend: add`", ""
        if len(job.levels.gammas) > 1:
            return "its fixtures on this chip differ in gamma", "give them one gamma"
        return ("the chip's own ramps pass below `min_on`", "") if self._least_code else None

    def _fit_fade(self, job: Job, fade: Fade) -> Fit | Refusal:
        seconds = fade.end - fade.start
        code, delay, error = fitting.fit_ramp(round(seconds, 6), min(job.levels.gammas), self._chosen_for)
        if error == math.inf or (error > LARGEST_ERROR and job.clip.offload == "auto"):
            return self._no_ramp(job, seconds, error)
        if fade.rising:
            lead, codes = delay, (code, _LONGEST, 0, _LONGEST, _LONGEST)
            runs = [_Run(0, [(RISE, code)], HOLD), _Run(seconds - lead, [], REST)]
        else:
            lead = max(seconds - delay - self._chosen_for[code], 0)
            codes = (0, _LONGEST, code, _LONGEST, _LONGEST)
            runs = [_Run(0, [(FALL, code)], REST), _Run(seconds - lead, [], HOLD)]
        achieved = f"fade {'in' if fade.rising else 'out'} over {format_time(self._times[code])}"
        achieved += f" and {format_time(delay)} dark" if delay else ""
        return Fit(codes, *self._waveforms(runs, seconds, fade.start + lead, error), 0, error, achieved)

    def _fit_pulse(self, job: Job, pulse: Pulse) -> Fit | Refusal:
        gamma, times, is_preferred = min(job.levels.gammas), self._chosen_for, job.clip.offload == "prefer"
        if is_preferred and not job.phased:
            return self.best_free_fit(job, pulse)
        if not job.phased and job.length == math.inf:  # a pulse that had drifted would jump at its end
            free = fitting.fit_free(pulse, gamma, times, job.clip.tolerance)
            if free and free.error <= LARGEST_FREE_ERROR:
                return self._free(pulse, free)
        if max(pulse.hold, pulse.rest, pulse.rest2) > _MOST_WAITS * times[_LONGEST]:
            return Refusal(job, "the chip cannot hold or rest so long", "")
        once = fitting.fit_restarted(pulse, gamma, times)
        if once and once.error <= LARGEST_ERROR:
            return self._restarted_once(pulse, once)
        if pulse.is_blink:
            return Refusal(
                job, f"the chip has no flash of {format_time(pulse.hold)}", self._nearest(pulse.hold)
            )
        rise, fall = (fitting.fit_ramp(seconds, gamma, times) for seconds in (pulse.rise, pulse.fall))
        error, seconds = max((rise.error, pulse.rise), (fall.error, pulse.fall))
        if error <= LARGEST_ERROR or (is_preferred and error < math.inf):
            return self._restarted_twice(pulse, rise, fall)
        return self._no_ramp(job, seconds, error)

    def _free(self, pulse: Pulse, found: PulseFit) -> Fit:
        rise, hold, fall, rest, rest2 = (self._times[code] for code in found.codes)
        lengths = (rise, hold, fall, rest) + ((rise, hold, fall, rest2) if pulse.rest != pulse.rest2 else ())
        waveform = Waveform.of_regions(lengths)._replace(anchor=found.delay, error=math.inf)
        timing_error = abs(waveform.cycle / pulse.cycle - 1)
        named = found.codes[:4] if rest == rest2 else found.codes
        return Fit(found.codes, waveform, None, timing_error, found.error, self._describe(named))

    def _restarted_once(self, pulse: Pulse, found: PulseFit) -> Fit:
        regions = list(zip((RISE, HOLD, FALL), found.codes, strict=True))
        runs = [_Run(start, regions, REST) for start in _pulse_starts(pulse)]
        timing_error = abs(self._times[found.codes[HOLD]] / pulse.hold - 1) if pulse.is_blink else 0
        # A sudden fall must not come after the show's, although the restart takes a little time to arrive.
        delay = found.delay if pulse.fall or pulse.is_blink else max(found.delay - _RESTART_DELAY_S, 0)
        return Fit(
            (*found.codes, _LONGEST, _LONGEST),
            *self._waveforms(runs, pulse.cycle, delay, found.error),
            timing_error,
            found.error,
            f"{self._describe(found.codes)}, then dark until it is restarted for the next pulse",
        )

    def _restarted_twice(self, pulse: Pulse, rise: fitting.RampFit, fall: fitting.RampFit) -> Fit:
        """The host times the hold too."""
        error = max(rise.error, fall.error)
        falls_after = max(pulse.lit - fall.delay - self._chosen_for[fall.code] - rise.delay, 0)
        runs = [
            run
            for start in _pulse_starts(pulse)
            for run in (
                _Run(start, [(RISE, rise.code)], HOLD),
                _Run(start + falls_after, [(FALL, fall.code)], REST),
            )
        ]
        return Fit(
            (rise.code, _LONGEST, fall.code, _LONGEST, _LONGEST),
            *self._waveforms(runs, pulse.cycle, rise.delay, error),
            0,
            error,
            f"{self._describe((rise.code, 0, fall.code))}, restarted for each rise and fall",
        )

    def _waveforms(
        self, runs: list[_Run], cycle: float, anchor: float, error: float
    ) -> tuple[Waveform, Waveform]:
        """The bank's light, and its restarts. A wait that is longer than the longest code is restarted too."""
        pieces: list[Piece] = []
        restarts: list[Piece] = []
        longest = _LONGEST_WAIT * self._chosen_for[_LONGEST]
        for run, end in zip(runs, [*(run.start for run in runs[1:]), cycle], strict=True):
            own, start = [], run.start
            for region, code in [*run.regions, (run.waits_in, _LONGEST)]:
                if code and start < end:
                    own.append(Piece(start, region, self._times[code]))
                start += self._times[code]
            pieces += own
            restarts += own[:1]
            waits_from = run.start + sum(self._chosen_for[code] for _, code in run.regions)
            waits = range(1, math.ceil((end - waits_from) / longest))
            restarts += [Piece(waits_from + n * longest, run.waits_in, longest) for n in waits]
        return Waveform(tuple(pieces), cycle, anchor, error), Waveform(tuple(restarts), cycle, anchor)

    def _no_ramp(self, job: Job, seconds: float, error: float) -> Refusal:
        if error == math.inf and seconds > self._times[_LONGEST]:
            return Refusal(job, f"the chip's longest ramp is {format_time(self._times[_LONGEST])}", "")
        remedy = "make it longer" if seconds < self._times[3] else "change its length a little"
        return Refusal(
            job, f"none of the chip's ramps gives the light of one of {format_time(seconds)}", remedy
        )

    def _nearest(self, seconds: float) -> str:
        shorter = [time for time in self._times[1:] if time < seconds]
        longer = [time for time in self._times if time >= seconds]
        return "use " + " or ".join(map(format_time, shorter[-1:] + longer[:1]))

    def _describe(self, codes: Sequence[int]) -> str:
        named = zip(_NAMES, codes, strict=False)
        return ", ".join(f"{name} {format_time(self._times[code])}" for name, code in named if code)


@lru_cache(_CACHED)
def _intensities(lights: tuple[float, ...], least_code: int) -> tuple[int, ...]:
    return tuple([intensity_code(light, least_code) for light in lights])


def _pulse_starts(pulse: Pulse) -> list[float]:
    """Within one cycle."""
    return [0.0] if pulse.rest == pulse.rest2 else [0.0, pulse.lit + pulse.rest]


def _times_at(hz: float) -> tuple[float, ...]:
    return tuple(ms / 1000 * OSCILLATOR_HZ / hz for ms in TIMES_MS)
