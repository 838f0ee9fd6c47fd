"""Runs pulses and fades on the chip's two banks."""

import math
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from luxcue.hal.handover import next_crossing, next_restart
from luxcue.hal.offloader import Fade, Grant, Job, Refusal, Request, Window
from luxcue.hal.phase import EACH_PULSE, EVERY_REGION, Boundary, PhaseModel
from luxcue.values.time import TIME_EPSILON
from luxcue_backends.tca6507.sharing import BANKS, Allocation, BankConfig, share_banks
from luxcue_backends.tca6507.timing import Fit, Timing

_BANK = struct.Struct("=BB5BB?3xI")  # the driver's struct Bank


class _Setting(NamedTuple):
    fit: Fit
    config: BankConfig
    banks: tuple[int, ...]
    """One for each of the need's intensities."""


@dataclass
class _BankUse:
    config: BankConfig
    banks: tuple[int, ...]
    start: float
    end: float


class BankOffloader:
    def __init__(self, oscillator_hz: float | None) -> None:
        self._timing = Timing(oscillator_hz)

    def plan(self, window: Window) -> list[Grant | Refusal]:
        verdicts = {request: self._fit(request, window) for request in window.requests}
        fits = {request: fit for request, fit in verdicts.items() if isinstance(fit, Fit)}
        refusals = [refusal for refusal in verdicts.values() if isinstance(refusal, Refusal)]
        if not fits:
            return list(refusals)
        configs = {request: _config(request.job, fit) for request, fit in fits.items()}
        running = {
            configs[request]: old.setting.banks for request in fits if (old := window.running(request))
        }
        allocations = share_banks(window, configs, frozenset(running))

        grants: list[Grant] = []
        held = dict.fromkeys(fits, 0.0)
        for use in _bank_uses(window.changes, allocations, running):
            sharing = [
                each
                for each in fits
                if each.start < use.end and each.end > use.start and configs[each] == use.config
            ]
            # One that is already running must come first, as the others fall in with it.
            for request in sorted(sharing, key=lambda request: window.running(request) is None):
                held[request] += min(request.end, use.end) - max(request.start, use.start)
                grants += _grant(window, request, _Setting(fits[request], use.config, use.banks), use, grants)
        for request, seconds in held.items():
            if seconds < request.end - request.start - TIME_EPSILON:
                reason = "the chip's banks do more for the light of other clips"
                refusals.append(
                    Refusal(request.job, reason, "give clips the same times, or use `offload: prefer`")
                )
        return [*grants, *_late_starts(window, grants), *refusals]

    def program(self, active: Sequence[Grant], t: float) -> tuple[bytes, float]:
        banks, outputs, until = [bytes(_BANK.size)] * BANKS, [0] * BANKS, math.inf
        for grant in active:
            assert grant.phase_model
            (restarted, region), restarts_next = grant.phase_model.restarts_around(t)
            until = min(until, restarts_next)
            fit, serial = grant.setting.fit, round(restarted * 1e4) % 0xFFFFFFFF + 1
            for bank, intensity in zip(grant.setting.banks, fit.banks, strict=True):
                channels = zip(grant.job.levels.channels, fit.intensities, strict=True)
                outputs[bank] |= sum(1 << channel for channel, own in channels if own == intensity)
                banks[bank] = _BANK.pack(
                    outputs[bank], intensity, *fit.codes, region, fit.one_shot is not None, serial
                )
        return b"".join(banks), until

    def forget(self) -> None:
        """A grant's program is all that a bank needs."""

    def _fit(self, request: Request, window: Window) -> Fit | Refusal:
        motion = request.job.motion
        if (
            isinstance(motion, Fade)
            and request.start > motion.start + window.frame + TIME_EPSILON
            and not window.running(request)
        ):
            return Refusal(
                request.job, "the chip cannot join a fade part-way", "keep other clips off its start"
            )
        return self._timing.fit(request.job)


def _late_starts(window: Window, grants: list[Grant]) -> Iterator[Refusal]:
    """For each job that is streamed at first, though nothing else has touched it."""
    starts = {grant.job: grant.start for grant in reversed(grants)}
    for request in window.requests:
        if request.start <= max(request.job.origin, 0) + TIME_EPSILON < starts.get(request.job, -math.inf):
            yield Refusal(request.job, "it is streamed until the bank can take over with no jump", "")


def _config(job: Job, fit: Fit) -> BankConfig:
    motion = job.motion
    if isinstance(motion, Fade):
        return BankConfig(fit.codes, tuple(fit.banks), (motion.start, motion.end), is_one_shot=True)
    phase = round(job.origin / sum(motion.regions) % 1, 4) % 1
    return BankConfig(fit.codes, tuple(fit.banks), (*motion.regions, phase, fit.restarts), is_one_shot=False)


def _bank_uses(
    changes: Sequence[float], allocations: list[Allocation], running: dict[BankConfig, tuple[int, ...]]
) -> list[_BankUse]:
    """Each unbroken stretch for which a need holds banks, and which banks."""
    uses: list[_BankUse] = []
    current: dict[BankConfig, _BankUse] = {}
    for start, end, allocation in zip(changes, changes[1:], allocations, strict=False):
        current = {config: use for config, use in current.items() if config in allocation}
        for config in sorted(allocation - current.keys(), key=lambda config: (config not in running, config)):
            taken = {bank for use in current.values() for bank in use.banks}
            free = tuple(bank for bank in range(BANKS) if bank not in taken)
            current[config] = _BankUse(
                config, running.get(config) or free[: len(config.intensities)], start, end
            )
            uses.append(current[config])
        for use in current.values():
            use.end = end
        running = {}
    return uses


def _grant(
    window: Window, request: Request, setting: _Setting, use: _BankUse, grants: list[Grant]
) -> Iterator[Grant]:
    """The wish's part of a tenancy, if enough of that is left once the chip can take over."""
    job, fit, end = request.job, setting.fit, min(request.end, use.end)
    if use.start == window.now and (old := window.running(request)):
        yield replace(old, end=end)
        return
    start = max(request.start, use.start)
    if isinstance(job.motion, Fade):
        assert fit.one_shot is not None
        phase_model = PhaseModel(fit.lengths, Boundary(start, fit.one_shot))
    else:
        # A grant that is being cut short here ends now, whatever it still says.
        cut = [
            replace(old, end=min(old.end, window.now)) if old.end > window.now else old
            for old in window.earlier
        ]
        first = next_restart(
            job, start, cut + grants, EACH_PULSE if fit.restarts else EVERY_REGION, window.frame
        )
        start = max(first.time, start)
        phase_model = PhaseModel(
            fit.lengths, first, (job.motion.regions, job.origin) if fit.restarts else None
        )
    for other in grants:
        if other.setting.config == setting.config and other.start < end and start < other.end:
            assert other.phase_model
            start, phase_model = max(start, other.start), other.phase_model  # restarting would jolt it
            if not isinstance(job.motion, Fade):
                start = next_crossing(job, start, phase_model)
            break
    if start < end:
        yield Grant(
            job, start, end, setting, fit.achieved, fit.timing_error, fit.level_error, phase_model=phase_model
        )
