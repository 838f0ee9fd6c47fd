"""Runs pulses and fades on the chip's two banks."""

import math
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from luxcue.hal.handover import fall_in, hand_back
from luxcue.hal.offloader import Fade, Grant, Job, Refusal, Request, Window
from luxcue.hal.phase import EACH_PULSE, EVERY_REGION, Boundary, PhaseModel
from luxcue.values.time import TIME_EPSILON
from luxcue_backends.tca6507.sharing import BANKS, Allocation, BankConfig, share_banks
from luxcue_backends.tca6507.timing import Fit, Timing

_BANK = struct.Struct("=BB5BB?3xI")  # the driver's struct Bank


class _Setting(NamedTuple):
    fit: Fit
    need: BankConfig
    banks: tuple[int, ...]
    """One for each of the need's intensities."""


@dataclass
class _BankUse:
    need: BankConfig
    banks: tuple[int, ...]
    start: float
    end: float


class BankOffloader:
    def __init__(self, oscillator_hz: float | None) -> None:
        self._timing = Timing(oscillator_hz)

    def plan(self, window: Window) -> list[Grant | Refusal]:
        verdicts = {wish: self._fit(wish, window) for wish in window.wishes}
        fits = {wish: fit for wish, fit in verdicts.items() if isinstance(fit, Fit)}
        refusals = [refusal for refusal in verdicts.values() if isinstance(refusal, Refusal)]
        if not fits:
            return list(refusals)
        needs = {wish: _need(wish.job, fit) for wish, fit in fits.items()}
        running = {needs[wish]: old.setting.banks for wish in fits if (old := window.running(wish))}
        holdings = share_banks(window, needs, frozenset(running))

        grants: list[Grant] = []
        held = dict.fromkeys(fits, 0.0)
        for tenancy in _tenancies(window.changes, holdings, running):
            sharing = [
                w
                for w in fits
                if w.start < tenancy.end and w.end > tenancy.start and needs[w] == tenancy.need
            ]
            # One that is already running must come first, as the others fall in with it.
            for wish in sorted(sharing, key=lambda wish: window.running(wish) is None):
                held[wish] += min(wish.end, tenancy.end) - max(wish.start, tenancy.start)
                grants += _grant(
                    window, wish, _Setting(fits[wish], tenancy.need, tenancy.banks), tenancy, grants
                )
        for wish, seconds in held.items():
            if seconds < wish.end - wish.start - TIME_EPSILON:
                reason = "the chip's banks do more for the light of other clips"
                refusals.append(
                    Refusal(wish.job, reason, "give clips the same times, or use `offload: prefer`")
                )
        return [*grants, *_late_starts(window, grants), *refusals]

    def program(self, active: Sequence[Grant], t: float) -> tuple[bytes, float]:
        banks, outputs, until = [bytes(_BANK.size)] * BANKS, [0] * BANKS, math.inf
        for grant in active:
            assert grant.clockwork
            (restarted, region), restarts_next = grant.clockwork.restarts_around(t)
            until = min(until, restarts_next)
            fit, serial = grant.setting.fit, round(restarted * 1e4) % 0xFFFFFFFF + 1
            for bank, intensity in zip(grant.setting.banks, fit.banks, strict=True):
                channels = zip(grant.job.look.channels, fit.intensities, strict=True)
                outputs[bank] |= sum(1 << channel for channel, own in channels if own == intensity)
                banks[bank] = _BANK.pack(
                    outputs[bank], intensity, *fit.codes, region, fit.one_shot is not None, serial
                )
        return b"".join(banks), until

    def forget(self) -> None:
        """A grant's program is all that a bank needs."""

    def _fit(self, wish: Request, window: Window) -> Fit | Refusal:
        motion = wish.job.motion
        if (
            isinstance(motion, Fade)
            and wish.start > motion.start + window.frame + TIME_EPSILON
            and not window.running(wish)
        ):
            return Refusal(wish.job, "the chip cannot join a fade part-way", "keep other clips off its start")
        return self._timing.fit(wish.job)


def _late_starts(window: Window, grants: list[Grant]) -> Iterator[Refusal]:
    """For each job that is streamed at first, though nothing else has touched it."""
    starts = {grant.job: grant.start for grant in reversed(grants)}
    for wish in window.wishes:
        if wish.start <= max(wish.job.origin, 0) + TIME_EPSILON < starts.get(wish.job, -math.inf):
            yield Refusal(wish.job, "it is streamed until the bank can take over with no jump", "")


def _need(job: Job, fit: Fit) -> BankConfig:
    motion = job.motion
    if isinstance(motion, Fade):
        return BankConfig(fit.codes, tuple(fit.banks), (motion.start, motion.end), is_one_shot=True)
    phase = round(job.origin / sum(motion.regions) % 1, 4) % 1
    return BankConfig(fit.codes, tuple(fit.banks), (*motion.regions, phase, fit.restarts), is_one_shot=False)


def _tenancies(
    changes: Sequence[float], holdings: list[Allocation], running: dict[BankConfig, tuple[int, ...]]
) -> list[_BankUse]:
    """Each unbroken stretch for which a need holds banks, and which banks."""
    tenancies: list[_BankUse] = []
    current: dict[BankConfig, _BankUse] = {}
    for start, end, holding in zip(changes, changes[1:], holdings, strict=False):
        current = {need: tenancy for need, tenancy in current.items() if need in holding}
        for need in sorted(holding - current.keys(), key=lambda need: (need not in running, need)):
            taken = {bank for tenancy in current.values() for bank in tenancy.banks}
            free = tuple(bank for bank in range(BANKS) if bank not in taken)
            current[need] = _BankUse(need, running.get(need) or free[: len(need.intensities)], start, end)
            tenancies.append(current[need])
        for tenancy in current.values():
            tenancy.end = end
        running = {}
    return tenancies


def _grant(
    window: Window, wish: Request, setting: _Setting, tenancy: _BankUse, grants: list[Grant]
) -> Iterator[Grant]:
    """The wish's part of a tenancy, if enough of that is left once the chip can take over."""
    job, fit, end = wish.job, setting.fit, min(wish.end, tenancy.end)
    if tenancy.start == window.now and (old := window.running(wish)):
        yield replace(old, end=end)
        return
    start = max(wish.start, tenancy.start)
    if isinstance(job.motion, Fade):
        assert fit.one_shot is not None
        clockwork = PhaseModel(fit.lengths, Boundary(start, fit.one_shot))
    else:
        # A grant that is being cut short here ends now, whatever it still says.
        cut = [
            replace(old, end=min(old.end, window.now)) if old.end > window.now else old
            for old in window.earlier
        ]
        first = hand_back(
            job, start, cut + grants, EACH_PULSE if fit.restarts else EVERY_REGION, window.frame
        )
        start = max(first.time, start)
        clockwork = PhaseModel(fit.lengths, first, (job.motion.regions, job.origin) if fit.restarts else None)
    for other in grants:
        if other.setting.need == setting.need and other.start < end and start < other.end:
            assert other.clockwork
            start, clockwork = max(start, other.start), other.clockwork  # restarting would jolt it
            if not isinstance(job.motion, Fade):
                start = fall_in(job, start, clockwork)
            break
    if start < end:
        yield Grant(
            job, start, end, setting, fit.achieved, fit.timing_error, fit.level_error, clockwork=clockwork
        )
