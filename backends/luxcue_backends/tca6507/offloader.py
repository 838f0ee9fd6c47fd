"""Runs pulses and fades on the TCA6507's two banks.

The chip's limits:
- It has two banks. A bank has one intensity, from 16 codes, and one set of times. All its outputs move together.
- A bank repeats a cycle of eight regions: rise, hold, fall and rest, twice, with a separate time for the second
  rest. Each time is one of 16 codes, from 0 to 16.32 s. The shape of the ramps cannot be changed.
- A bank can be restarted only at the start of a region, and its position cannot be read.
- The oscillator runs at 23 to 43 kHz for a nominal 32, so nothing is granted until its frequency is known.
  A compiled show cannot measure it. There, a pulse that runs free for good is granted, at the chip's own pace.

The allocation policy:
- `timing.py` fits each request to the codes, or refuses it. A request takes one bank for each distinct non-zero
  intensity. Requests with equal bank configs share their banks.
- `sharing.py` chooses which configs get the banks in each segment. The other requests are streamed.
- Only an endless pulse with no partner runs free. For any other, the host restarts the bank at each pulse.
- A grant starts when the clip's light meets the bank's waveform. The clip is streamed with that waveform until the
  start of a region, where the bank takes over. A fade is granted only before its ramp begins.
- A request that joins a bank which is already running does not restart it.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from luxcue.hal.offloader import Fade, Grant, Job, Offloader, Program, Pulse, Refusal, Request, Window
from luxcue.hal.oscillator import Oscillator
from luxcue.hal.waveform import Piece, Waveform
from luxcue.values.time import TIME_EPSILON
from luxcue_backends.tca6507 import programs, takeover
from luxcue_backends.tca6507.programs import BankSetting
from luxcue_backends.tca6507.registers import BANKS, FULL, OSCILLATOR_HZ
from luxcue_backends.tca6507.sharing import Allocation, BankConfig, share_banks
from luxcue_backends.tca6507.timing import Fit, Timing

_LARGEST_DRIFT_S = 0.01  # of a bank that runs free, from where luxcue takes it to be
_FIRST_MEASUREMENT_S = 0.13
_UNMEASURED = (
    "the chip's oscillator is not measured yet, which takes a dark output and 0.2 s",
    "state the device's `oscillator`",
)
_NEVER_MEASURED = ("a compiled show cannot measure the chip's oscillator", "state the device's `oscillator`")


class _Setting(NamedTuple):
    config: BankConfig
    banks: tuple[int, ...]
    """The bank for each of the config's intensities."""
    bank_setting: BankSetting


@dataclass
class _BankUse:
    config: BankConfig
    banks: tuple[int, ...]
    start: float
    end: float


class BankOffloader(Offloader):
    step = 1 / FULL

    def __init__(self, oscillator_hz: float | None, least_code: int, *, can_measure: bool) -> None:
        self._least_code = least_code
        self._is_pace_unknown = not (oscillator_hz or can_measure)
        hz = OSCILLATOR_HZ if self._is_pace_unknown else oscillator_hz
        self._oscillator = Oscillator(hz) if hz else None
        self._timing = Timing(oscillator_hz or OSCILLATOR_HZ, least_code)
        self._caveat = ""

    @property
    def measuring_s(self) -> float:
        return 0 if self._oscillator else _FIRST_MEASUREMENT_S

    def set_oscillator(self, oscillator: Oscillator | None) -> None:
        if oscillator:
            earlier_hz = self._timing.chosen_for_hz if self._oscillator else None
            self._oscillator, self._timing = oscillator, Timing(oscillator.hz, self._least_code, earlier_hz)
        elif not self._oscillator:
            self._oscillator, self._caveat = Oscillator(OSCILLATOR_HZ), ", if its oscillator is at 32 kHz"

    def plan(self, window: Window) -> list[Grant | Refusal]:
        verdicts = {request: self._fit(request, window) for request in window.requests}
        fits = {request: fit for request, fit in verdicts.items() if isinstance(fit, Fit)}
        refusals = [refusal for refusal in verdicts.values() if isinstance(refusal, Refusal)]
        if not fits:
            return list(refusals)
        configs = {request: self._config(request.job, fit) for request, fit in fits.items()}
        running = {
            config: old.setting.banks
            for request, config in configs.items()
            if (old := window.running(request)) and old.setting.config == config
        }
        allocations = share_banks(window, configs, frozenset(running), self._least_code)

        by_config: defaultdict[BankConfig, list[Request]] = defaultdict(list)
        for request, config in configs.items():
            by_config[config].append(request)
        grants: list[Grant] = []
        held = dict.fromkeys(fits, 0.0)
        for use in _bank_uses(allocations, running):
            if self._is_pace_unknown and use.end < math.inf:
                continue
            sharing = [
                each for each in by_config[use.config] if each.start < use.end and each.end > use.start
            ]
            # A request that is already running comes first, because the others take its restarts.
            for request in sorted(sharing, key=lambda request: window.running(request) is None):
                held[request] += min(request.end, use.end) - max(request.start, use.start)
                grants += self._grant(window, request, fits[request], use, grants)
        for request, seconds in held.items():
            if seconds < request.end - request.start - TIME_EPSILON:
                reason = "the chip's two banks and three levels are needed for other clips"
                refusals.append(
                    Refusal(
                        request.job,
                        reason,
                        "start clips together, with the same times and levels, so that they share a bank",
                    )
                )
        return [*grants, *_late_starts(window, grants), *refusals]

    def program(self, active: Sequence[Grant], t: float, peaks: Sequence[float], streamed: int) -> Program:
        return programs.pack(
            [(grant.job, grant.setting.bank_setting) for grant in active],
            t,
            peaks,
            streamed=streamed,
            least_code=self._least_code,
            measures=not self._oscillator or bool(self._oscillator.uncertainty),
        )

    def last_program(
        self, active: Sequence[Grant], jobs: Sequence[Job], t: float, peaks: Sequence[float]
    ) -> bytes:
        """Nobody will restart the banks, so as many pulses as fit run free. A fade stops where it is."""
        running: dict[Job, _Setting] = {
            grant.job: grant.setting
            for grant in active
            if isinstance(grant.job.motion, Pulse)
            and grant.setting.bank_setting.entry.start <= t + TIME_EPSILON
        }
        in_use = {setting.config: setting.banks for setting in running.values()}
        left = []
        for job in jobs:
            if not isinstance(job.motion, Pulse):
                continue
            fit = self._timing.best_free_fit(job, job.motion)
            if old := running.get(job):
                config, entry = old.config, old.bank_setting.last_restart(t)
            else:
                config, entry = self._config(job, fit), takeover.nearest_entry(job, fit.waveform, t)
            free = _free_banks(in_use.values())
            if config not in in_use and 0 < len(config.intensities) <= len(free):
                in_use[config] = free[: len(config.intensities)]
            if config in in_use:
                left.append(
                    (job, BankSetting(fit.codes, self._channel_banks(job, in_use[config]), entry, None))
                )
        return programs.pack(left, t, peaks, streamed=0, least_code=self._least_code, measures=False).data

    def dependence(self, job: Job, others: Sequence[Job]) -> tuple[str, list[Job]] | None:
        """Clips on the same outputs hide one another, so only those on other outputs compete."""
        beside = [
            other
            for other in others
            if other.levels.mask & ~job.levels.mask and isinstance(self._timing.fit(other), Fit)
        ]
        banks = {other.levels.mask: len(self._bank_intensities(other)) for other in [*beside, job]}
        if sum(banks.values()) <= BANKS:
            return None
        return "it is streamed while other clips have the chip's two banks", beside

    def _fit(self, request: Request, window: Window) -> Fit | Refusal:
        job, fit = request.job, self._timing.fit(request.job)
        if isinstance(fit, Refusal):
            return fit
        if not self._oscillator:
            return Refusal(job, *_UNMEASURED)
        if self._is_pace_unknown and (fit.restarts or request.end < math.inf):
            return Refusal(job, *_NEVER_MEASURED)
        if isinstance(job.motion, Fade) and not (
            window.running(request) or takeover.plan(job, fit.waveform, None, request.start)
        ):
            return Refusal(job, "the chip cannot join a fade part-way", "keep other clips off its start")
        return fit

    def _bank_intensities(self, job: Job) -> tuple[int, ...]:
        return tuple(sorted(set(self._timing.intensities(job)) - {0}))

    def _channel_banks(self, job: Job, banks: Sequence[int]) -> tuple[int | None, ...]:
        by_intensity = dict(zip(self._bank_intensities(job), banks, strict=True))
        return tuple(map(by_intensity.get, self._timing.intensities(job)))

    def _config(self, job: Job, fit: Fit) -> BankConfig:
        motion = job.motion
        phase: tuple[float, ...]
        if isinstance(motion, Fade):
            phase = motion.span(job.origin)
        elif fit.restarts:
            phase = (*motion.regions, motion.phase(job.origin))
        else:
            phase = (*motion.regions, job.origin)
        return BankConfig(
            fit.codes, self._bank_intensities(job), (fit.waveform.anchor, *phase), isinstance(motion, Fade)
        )

    def _grant(
        self, window: Window, request: Request, fit: Fit, use: _BankUse, grants: list[Grant]
    ) -> Iterator[Grant]:
        """Grants the part of `request` that lies within `use`, if any is left once the chip can take over."""
        job, start, end = request.job, max(request.start, use.start), min(request.end, use.end)
        old = window.running(request) if use.start == window.now else None
        streamed_until = None
        if old and old.setting.config == use.config:
            start, streamed_until = old.start, old.streamed_until
            entry = old.setting.bank_setting.last_restart(window.now)
        elif found := takeover.plan(job, fit.waveform, _kept_waveform(window, job, grants), start):
            start, entry = found
            for other in reversed(grants):
                if start <= other.end and other.start < end and other.setting.config == use.config:
                    entry = other.setting.bank_setting.entry  # a restart could make the other's light jump
                    break
        else:
            return
        waveform, restarts = self._timed_from(entry, job, fit)
        # A restarted blink differs from the show's only by a few ms at its edges, so it keeps no waveform.
        is_restarted_blink = bool(fit.restarts) and isinstance(job.motion, Pulse) and job.motion.is_blink
        if is_restarted_blink:
            end = takeover.last_blink_end(job, waveform, end)
        if max(start, entry.start) >= end:
            return
        setting = BankSetting(fit.codes, self._channel_banks(job, use.banks), entry, restarts)
        if streamed_until is None:
            streamed_until = start if waveform.piece_at(start - job.origin).is_flat else entry.start
        yield Grant(
            job,
            start,
            end,
            _Setting(use.config, use.banks, setting),
            fit.achieved + self._caveat,
            fit.timing_error,
            self._timing.level_error(job, fit),
            waveform=None if is_restarted_blink else waveform,
            streamed_until=streamed_until,
            is_timed=True,
        )

    def _timed_from(self, entry: Piece, job: Job, fit: Fit) -> tuple[Waveform, Waveform | None]:
        """The bank's waveform in the clip's time, and its restarts in the playback's."""
        waveform = fit.waveform
        if fit.restarts:
            return waveform, fit.restarts._replace(anchor=fit.restarts.anchor + job.origin)
        offset = next(piece.start for piece in waveform.pieces if piece.region == entry.region)
        waveform = waveform._replace(anchor=entry.start - job.origin - offset)
        assert self._oscillator
        if not self._oscillator.uncertainty:
            return waveform, None
        # With a rough measurement the bank's position would soon be unknown, and a pause would then jump.
        cycles = math.ceil(_LARGEST_DRIFT_S / self._oscillator.uncertainty / waveform.cycle)
        return waveform, Waveform((entry.starting_at(0),), cycles * waveform.cycle, entry.start)


def _kept_waveform(window: Window, job: Job, grants: list[Grant]) -> Waveform | None:
    """The waveform that the clip has from an earlier grant."""
    for grant in reversed(grants):
        if grant.job.origin == job.origin and grant.job.clip is job.clip and grant.job.motion == job.motion:
            return grant.waveform
    return window.waveforms.get((job.clip, job.motion)) if job.origin <= window.now else None


def _late_starts(window: Window, grants: list[Grant]) -> Iterator[Refusal]:
    """A refusal for each job that is streamed at first, although its request covers the start of its clip."""
    starts = {grant.job: max(grant.start, grant.streamed_until) for grant in reversed(grants)}
    for request in window.requests:
        if request.start <= max(request.job.origin, 0) + TIME_EPSILON < starts.get(request.job, -math.inf):
            yield Refusal(request.job, "it is streamed until the bank can take over with no jump", "")


def _free_banks(taken: Iterable[Sequence[int]]) -> tuple[int, ...]:
    return tuple(sorted(set(range(BANKS)).difference(*taken)))


def _bank_uses(
    allocations: list[tuple[float, float, Allocation]], running: dict[BankConfig, tuple[int, ...]]
) -> list[_BankUse]:
    """Each continuous span of time in which a config has banks, and which banks it has."""
    uses: list[_BankUse] = []
    current: dict[BankConfig, _BankUse] = {}
    for start, end, allocation in allocations:
        current = {config: use for config, use in current.items() if config in allocation}
        for config in sorted(allocation - current.keys(), key=lambda config: (config not in running, config)):
            free = _free_banks(use.banks for use in current.values())
            current[config] = _BankUse(
                config, running.get(config) or free[: len(config.intensities)], start, end
            )
            uses.append(current[config])
        for use in current.values():
            use.end = end
        running = {}
    return uses
