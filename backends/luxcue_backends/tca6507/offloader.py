"""Runs pulses and fades on the TCA6507's two banks.

The chip's limits:
- It has two banks. A bank has one intensity, from 16 codes, and one set of times. All its outputs move together.
- A bank repeats a cycle of eight regions: rise, hold, fall and rest, twice, with a separate time for the second
  rest. Each time is one of 16 codes, from 0 to 16.32 s. The shape of the ramps cannot be changed.
- A bank can be restarted only at the start of a region. In one-shot mode its outputs follow it for one region.
- The oscillator runs at 23 to 43 kHz for a nominal 32, so a bank drifts from the show's clock.

The allocation policy:
- `timing.py` fits each request to the codes, or refuses it. A request takes one bank for each distinct non-zero
  intensity. Requests with equal bank configs share their banks.
- `sharing.py` chooses which configs get the banks in each segment. The other requests are streamed.
- A fade runs as a one-shot. It is granted only from its start, because a bank cannot start part-way through a ramp.
- A pulse is streamed until the start of a region, where the bank can take over with no jump in light. If it must
  stay in phase with the show, the bank is restarted for each pulse.
- A request that joins a bank which is already running does not restart it. A pulse that joins is streamed until its
  light meets the bank's.
"""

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
    """The bank for each of the config's intensities."""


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
            # A request that is already running comes first, because the others take its phase.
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
        """Does nothing: a grant's program has all of a bank's settings."""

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
    """A refusal for each job that is streamed at first, although its request covers the start of its clip."""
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
    """Each continuous span of time in which a config has banks, and which banks it has."""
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
    """Grants the part of `request` that lies within `use`, if any is left once the chip can take over."""
    job, fit, end = request.job, setting.fit, min(request.end, use.end)
    if use.start == window.now and (old := window.running(request)):
        yield replace(old, end=end)
        return
    start = max(request.start, use.start)
    if isinstance(job.motion, Fade):
        assert fit.one_shot is not None
        phase_model = PhaseModel(fit.lengths, Boundary(start, fit.one_shot))
    else:
        # Treat every running grant as ending now: one that is being cut short still has its old end time.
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
            # Take the phase of `other`, because a restart would make its light jump.
            start, phase_model = max(start, other.start), other.phase_model
            if not isinstance(job.motion, Fade):
                start = next_crossing(job, start, phase_model)
            break
    if start < end:
        yield Grant(
            job, start, end, setting, fit.achieved, fit.timing_error, fit.level_error, phase_model=phase_model
        )
