"""Allocates the TCA6507's two banks among the requests that could use them.

The chip's limits:
- At any instant the seven outputs can show only off, fully on, and three other levels: bank 0's, bank 1's and the
  master intensity. Each intensity is one of 16 codes, so streamed light is rounded.
- A bank's own ramp has 256 steps, so running a pulse or a fade on a bank removes its rounding steps. But the bank's
  intensity is then fixed, which leaves one fewer for the streamed outputs.

The allocation policy:
- The window is split into segments where this chip's requests or other outputs change. An allocation is a set of
  bank configs that together need at most two banks. Every possible allocation is considered in every segment.
- An allocation costs the mean squared error in the light of the streamed outputs, times the segment's length.
- An allocation is not possible if it takes a level that a steady output or a streamed blink needs.
- Streaming a request that a bank could run adds a tiny cost, or a very large one with `offload: prefer`.
- Taking the banks from a config that still wants them adds a fixed cost, so banks are not reassigned for a very
  small gain.
- A fade can get banks only in the segment in which its request starts. Later it can only keep them.
- Dynamic programming finds the sequence of allocations with the lowest total cost over the window.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, combinations, groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from luxcue.hal.offloader import Fade, Job, OtherChannels, Pulse, Request, Window
from luxcue_backends.tca6507.levels import errors
from luxcue_backends.tca6507.registers import BANKS, FULL, INTENSITIES, intensity_code

_SAMPLES = 16
_GOLDEN = (math.sqrt(5) - 1) / 2
_LONGEST_S = 3600.0
# For scale, rounding a ramp to fifteenths costs 3.7e-4 a second for each output.
_STREAMING_COST = 1e-6  # so that a request is offloaded whenever that adds no error
_PREFERRED_COST = 10.0
_EVICTION_COST = 2e-4
_COST = itemgetter(0)


class BankConfig(NamedTuple):
    """What a request needs from the banks. Requests with equal configs are in phase, and share their banks."""

    codes: tuple[int, ...]
    intensities: tuple[int, ...]
    """One for each bank."""
    phase: tuple[float, ...]
    is_fade: bool


Allocation = frozenset[BankConfig]


class _Segment(NamedTuple):
    start: float
    end: float
    requests: list[Request]
    other_channels: OtherChannels | None
    """None if no request could use a bank."""


class _Path(NamedTuple):
    cost: float
    allocation: Allocation
    before: "_Path | None"


def share_banks(
    window: Window, configs: dict[Request, BankConfig], running: Allocation, least_code: int
) -> list[tuple[float, float, Allocation]]:
    """The start and the end of each segment of the window, and the configs that have banks in it."""
    paths, segments = [_Path(0.0, running, None)], list(_segments(window, configs))
    for start, end, active, other_channels in segments:
        if other_channels is None:
            best = min(paths, key=_COST)
            paths = [_Path(best.cost, Allocation(), best)]
            continue
        jobs = [(request.job, configs.get(request)) for request in active]
        wanted = dict.fromkeys([config for _, config in jobs if config])
        starting = {configs.get(request) for request in active if request.start == start}
        following = []
        for allocation in _allocations(list(wanted)):
            if allocation and _levels_needed(allocation, jobs, other_channels, least_code) > INTENSITIES:
                continue
            # A fade that has already begun can keep its banks, but cannot get new ones.
            late = {config for config in allocation - starting if config.is_fade}
            refused = wanted.keys() - allocation
            costs = [
                (path.cost + _EVICTION_COST * len(path.allocation & refused), path)
                for path in paths
                if late <= path.allocation
            ]
            if costs:
                cost, before = min(costs, key=_COST)
                cost += min(end - start, _LONGEST_S) * _cost_per_second(allocation, jobs, other_channels)
                following.append(_Path(cost, allocation, before))
        paths = following

    allocations, path = [], min(paths, key=_COST)
    while path.before:
        segment = segments.pop()
        allocations.append((segment.start, segment.end, path.allocation))
        path = path.before
    return allocations[::-1]


def _segments(window: Window, configs: dict[Request, BankConfig]) -> Iterator[_Segment]:
    """Most of the window's changes concern other chips, and so start no segment here."""
    changes, coming = window.changes, list(reversed(window.requests))
    edges = {changes[0], changes[-1], *(edge for request in coming for edge in (request.start, request.end))}
    active: list[Request] = []
    for start, end in pairwise(sorted(edges)):
        active = [request for request in active if request.end > start]
        while coming and coming[-1].start <= start:
            active.append(coming.pop())
        if configs.keys().isdisjoint(active):
            yield _Segment(start, end, active, None)
            continue
        indices = range(bisect_left(changes, start), bisect_left(changes, end))
        for other_channels, alike in groupby(indices, window.other_channels):
            own = list(alike)
            yield _Segment(changes[own[0]], changes[own[-1] + 1], active, other_channels)


def _allocations(configs: Sequence[BankConfig]) -> Iterator[Allocation]:
    yield Allocation()
    for count in range(1, min(len(configs), BANKS) + 1):
        for chosen in combinations(configs, count):
            if sum([len(config.intensities) for config in chosen]) <= BANKS:
                yield Allocation(chosen)


def _levels_needed(
    allocation: Allocation,
    jobs: Sequence[tuple[Job, BankConfig | None]],
    others: OtherChannels,
    least_code: int,
) -> int:
    """By the banks, and by the streamed outputs that stay at one level while they are lit."""
    lights = set(others.steady)
    for job, config in jobs:
        if isinstance(job.motion, Pulse) and job.motion.is_blink and config not in allocation:
            lights.update(job.levels.lights)
    codes = {intensity_code(light, least_code) for light in lights} - {0, FULL}
    return len(codes) + sum([len(config.intensities) for config in allocation])


def _cost_per_second(
    allocation: Allocation, jobs: Sequence[tuple[Job, BankConfig | None]], other_channels: OtherChannels
) -> float:
    """The cost of using `allocation` for one second."""
    motions, refused = [], 0.0
    for job, config in jobs:
        if config not in allocation:
            motions.append((_envelope(job.motion), job.levels.lights, min(job.levels.gammas)))
            if config:
                refused += _PREFERRED_COST if job.clip.offload == "prefer" else _STREAMING_COST
    if not (motions or other_channels.steady or other_channels.moving):
        return 0
    fixed = tuple([intensity for config in allocation for intensity in config.intensities])
    return _mean_square_error(fixed, tuple(motions), other_channels) + refused


def _envelope(motion: Pulse | Fade) -> tuple[float, ...]:
    """The lengths of a rise, hold, fall and rest whose values have the same distribution as those of `motion`."""
    if isinstance(motion, Fade):
        return (1, 0, 0, 0)
    return (motion.rise, motion.hold, motion.fall, (motion.rest + motion.rest2) / 2)


@lru_cache(1024)
def _mean_square_error(
    fixed: tuple[int, ...],
    motions: tuple[tuple[tuple[float, ...], tuple[float, ...], float], ...],
    other_channels: OtherChannels,
) -> float:
    """The mean, over time, of the streamed outputs' summed squared error.

    The samples are spread evenly through each motion, and different motions are sampled at different phases.
    """
    total = 0.0
    for sample in range(_SAMPLES):
        light = list(other_channels.steady)
        for index, (lengths, peaks, gamma) in enumerate(motions):
            value = _value(lengths, ((sample * (2 * index + 1) + 0.5) / _SAMPLES + index * _GOLDEN) % 1)
            light += [peak * value**gamma for peak in peaks]
        light += [
            (sample * other_channels.moving + index + 1) * _GOLDEN % 1
            for index in range(other_channels.moving)
        ]
        total += sum(error**2 for error in errors(light, fixed, INTENSITIES - len(fixed)))
    return total / _SAMPLES


def _value(lengths: Sequence[float], phase: float) -> float:
    edges = list(accumulate(lengths, initial=0.0))
    region = min(bisect_right(edges, phase * edges[-1]), len(lengths)) - 1
    progress = (phase * edges[-1] - edges[region]) / (lengths[region] or 1)
    return (progress, 1, 1 - progress, 0)[region]
