"""Fits a pulse or a fade to the chip's sixteen time codes and sixteen intensities."""

from bisect import bisect_left
from typing import NamedTuple

from luxcue.hal.offloader import Fade, Job, Pulse, Refusal
from luxcue.hal.phase import FALL, RISE
from luxcue.values.time import format_time
from luxcue_backends.tca6507.registers import FULL, OSCILLATOR_HZ, OSCILLATOR_RANGE_HZ, TIMES_MS

_LONGEST = len(TIMES_MS) - 1
_NAMES = ("rise", "hold", "fall", "rest", "then rest")
_RAMP_STEP = 1 / 255


class Fit(NamedTuple):
    codes: tuple[int, ...]
    """The time codes: fade on, fully on, fade off, first fully off and second fully off."""
    lengths: tuple[float, ...]
    """The lengths of the eight regions, in seconds."""
    intensities: tuple[int, ...]
    """The intensity code for each of the job's channels."""
    timing_error: float
    level_error: float
    achieved: str
    one_shot: int | None
    """The one region that is played, for a fade."""
    restarts: bool
    """Whether the bank is restarted for each pulse, to keep in step."""

    @property
    def banks(self) -> list[int]:
        """The intensity of each bank that it takes."""
        return sorted(set(self.intensities) - {0})


class Timing:
    def __init__(self, oscillator_hz: float | None) -> None:
        self._times = [ms / 1000 * OSCILLATOR_HZ / (oscillator_hz or OSCILLATOR_HZ) for ms in TIMES_MS]
        self._caveat = "" if oscillator_hz else ", if its oscillator is at 32 kHz"

    def fit(self, job: Job) -> Fit | Refusal:
        motion = job.motion
        intensities = tuple(int(FULL * light + 0.5) for light in job.levels.lights)
        has_ramps = isinstance(motion, Fade) or bool(motion.rise or motion.fall)
        if has_ramps and motion.curve:
            return Refusal(job, f"the chip has no {motion.curve} ramp", "leave `curve` out to allow its own")
        if not any(intensities):
            return Refusal(job, "it is dimmer than the chip's lowest step", "raise its level")
        if len(set(intensities) - {0}) > 2:
            return Refusal(
                job, "it has three intensities or more, and the chip two banks", "use a simpler colour"
            )
        if job.phased and not has_ramps:
            return Refusal(job, f"{job.phased}, and the chip's oscillator drifts", "")

        wanted = self._wanted(job)
        codes = [self._nearest(seconds) if seconds else 0 for seconds in wanted]
        error, worst = max(
            (abs(self._times[code] / want - 1), want)
            for code, want in zip(codes, wanted, strict=True)
            if want
        )
        if job.clip.offload == "auto" and error > job.clip.tolerance + 1e-9:
            return Refusal(
                job, f"{format_time(worst)} is {error:.0%} from the nearest code", self._remedy(worst)
            )

        if isinstance(motion, Fade) and worst > self._one_shot_lasts(codes[0]):
            return Refusal(job, f"the chip's longest fade is {format_time(self._times[_LONGEST])}", "")

        level_error = max(
            abs(code / FULL - light) for code, light in zip(intensities, job.levels.lights, strict=True)
        )
        if has_ramps:
            level_error += max(job.levels.lights) * max(map(_ramp_error, job.levels.gammas)) + _RAMP_STEP
        if isinstance(motion, Fade):
            return self._one_shot(motion, codes[0], intensities, error, level_error)
        achieved = ", ".join(f"{name} {format_time(self._times[code])}" for name, code in _named(codes))
        if job.phased:
            rests = [self._rest_past(motion, rest) for rest in (motion.rest, motion.rest2)]
            if max(rests) > _LONGEST:
                return Refusal(job, f"{job.phased}, and the chip cannot rest so long", "shorten the pulse")
            codes, achieved = codes + rests, f"{achieved}, restarted for each pulse"
        return Fit(
            tuple(codes),
            self._lengths(codes),
            intensities,
            error,
            level_error,
            achieved + self._caveat,
            None,
            bool(job.phased),
        )

    def _wanted(self, job: Job) -> tuple[float, ...]:
        """The times that the chip must produce itself. The rests of a restarted pulse are timed by the host."""
        motion = job.motion
        if isinstance(motion, Fade):
            return (motion.end - motion.start,)
        lit = (motion.rise, motion.hold, motion.fall)
        return lit if job.phased else (*lit, motion.rest, motion.rest2)

    def _one_shot(
        self, fade: Fade, code: int, intensities: tuple[int, ...], error: float, level_error: float
    ) -> Fit:
        # The region after the ramp gets the longest time. The chip detaches an output when its one-shot ends, but any
        # write to the Select registers attaches it again. The bank is then still at the ramp's final level.
        codes = (code, _LONGEST, 0, 0, 0) if fade.rising else (0, 0, code, _LONGEST, 0)
        achieved = f"fade {'in' if fade.rising else 'out'} over {format_time(self._times[code])}"
        region = RISE if fade.rising else FALL
        return Fit(
            codes,
            self._lengths(list(codes)),
            intensities,
            error,
            level_error,
            achieved + self._caveat,
            region,
            False,
        )

    def _one_shot_lasts(self, code: int) -> float:
        """The time that a bank takes, with the fastest oscillator, to finish its ramp and the region after it."""
        return (TIMES_MS[code] + TIMES_MS[_LONGEST]) / 1000 * OSCILLATOR_HZ / OSCILLATOR_RANGE_HZ[1]

    def _rest_past(self, pulse: Pulse, rest: float) -> int:
        """The shortest rest code with which even the fastest oscillator is still resting at the next restart."""
        lit = pulse.rise + pulse.hold + pulse.fall
        return bisect_left(self._times, (lit + rest) * OSCILLATOR_RANGE_HZ[1] / OSCILLATOR_HZ - lit)

    def _nearest(self, seconds: float) -> int:
        return min(range(1, _LONGEST + 1), key=lambda code: abs(self._times[code] - seconds))

    def _remedy(self, seconds: float) -> str:
        above = bisect_left(self._times, seconds)
        return "use " + " or ".join(format_time(time) for time in self._times[max(above - 1, 1) : above + 1])

    def _lengths(self, codes: list[int]) -> tuple[float, ...]:
        rise, hold, fall, rest, rest2 = (self._times[code] for code in codes)
        return (rise, hold, fall, rest, rise, hold, fall, rest2)


def _named(codes: list[int]) -> list[tuple[str, int]]:
    shown = codes[:4] if codes[4:] == codes[3:4] else codes
    return [(name, code) for name, code in zip(_NAMES, shown, strict=False) if code]


def _ramp_error(gamma: float) -> float:
    """The most by which u and u ^ gamma differ, which is how far the chip's ramp is from the show's."""
    return 0.0 if gamma == 1 else float(gamma ** (1 / (1 - gamma)) * abs(1 - 1 / gamma))
