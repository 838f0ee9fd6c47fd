"""Decides what the two banks do when more is wanted than fits.

A bank that runs a pulse takes that pulse's steps out of the error, but also fixes one of the three intensities
that all the other outputs share. Each choice is priced as squared error in light, times the seconds for which
it lasts, and the cheapest path through the whole window is found by dynamic programming.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, combinations
from typing import NamedTuple

from luxcue.hal.offloader import Fade, Job, OtherChannels, Pulse, Request, Window
from luxcue_backends.tca6507.levels import errors

BANKS, INTENSITIES = 2, 3

_SAMPLES = 16
_GOLDEN = (math.sqrt(5) - 1) / 2
_LONGEST_S = 3600.0
# For scale, rounding a ramp to fifteenths costs 3.7e-4 a second for each output.
_STREAMING_COST = 1e-6  # so that a chip takes whatever costs nothing in light
_PREFERRED_COST = 10.0
_EVICTION_COST = 2e-4


class BankConfig(NamedTuple):
    """Wishes with equal needs are in step, and share their banks."""

    codes: tuple[int, ...]
    intensities: tuple[int, ...]
    """One for each bank."""
    phase: tuple[float, ...]
    is_one_shot: bool


Allocation = frozenset[BankConfig]


class _Path(NamedTuple):
    cost: float
    allocation: Allocation
    before: "_Path | None"


def share_banks(window: Window, configs: dict[Request, BankConfig], running: Allocation) -> list[Allocation]:
    """The needs that hold banks in each stretch between the window's changes."""
    paths = [_Path(0.0, running, None)]
    for index, active in enumerate(_active_requests(window)):
        start, end = window.changes[index : index + 2]
        wanted = dict.fromkeys(configs[request] for request in active if request in configs)
        starting = {configs[request] for request in active if request in configs and request.start == start}
        jobs = tuple((request.job, configs.get(request)) for request in active)
        other_channels = window.other_channels(index) if wanted else OtherChannels((), 0)
        following = []
        for allocation in _allocations(list(wanted)):
            late = {
                config for config in allocation - starting if config.is_one_shot
            }  # these can only be carried on
            costs = [
                (path.cost + _EVICTION_COST * len((path.allocation & wanted.keys()) - allocation), path)
                for path in paths
                if late <= path.allocation
            ]
            if costs:
                cost, before = min(costs, key=lambda entry: entry[0])
                cost += (
                    min(end - start, _LONGEST_S) * _cost_per_second(allocation, jobs, other_channels)
                    if wanted
                    else 0
                )
                following.append(_Path(cost, allocation, before))
        paths = following

    allocations, path = [], min(paths, key=lambda path: path.cost)
    while path.before:
        allocations.append(path.allocation)
        path = path.before
    return allocations[::-1]


def _active_requests(window: Window) -> Iterator[list[Request]]:
    active: list[Request] = []
    coming = list(reversed(window.requests))
    for start in window.changes[:-1]:
        active = [request for request in active if request.end > start]
        while coming and coming[-1].start <= start:
            active.append(coming.pop())
        yield active


def _allocations(configs: Sequence[BankConfig]) -> Iterator[Allocation]:
    for count in range(BANKS + 1):
        for chosen in combinations(configs, count):
            if sum(len(config.intensities) for config in chosen) <= BANKS:
                yield frozenset(chosen)


def _cost_per_second(
    allocation: Allocation, jobs: Sequence[tuple[Job, BankConfig | None]], other_channels: OtherChannels
) -> float:
    """The cost of a second."""
    streamed = [(job, config) for job, config in jobs if config not in allocation]
    fixed = tuple(intensity for config in allocation for intensity in config.intensities)
    motions = tuple((_envelope(job.motion), job.levels.lights, min(job.levels.gammas)) for job, _ in streamed)
    refused = (
        _PREFERRED_COST if job.clip.offload == "prefer" else _STREAMING_COST
        for job, config in streamed
        if config
    )
    return _mean_square_error(fixed, motions, other_channels) + sum(refused)


def _envelope(motion: Pulse | Fade) -> tuple[float, ...]:
    """The lengths of a rise, hold, fall and rest that take the same values as `motion`, as often."""
    if isinstance(motion, Fade):
        return (1, 0, 0, 0)
    return (motion.rise, motion.hold, motion.fall, (motion.rest + motion.rest2) / 2)


@lru_cache(1024)
def _mean_square_error(
    fixed: tuple[int, ...],
    motions: tuple[tuple[tuple[float, ...], tuple[float, ...], float], ...],
    other_channels: OtherChannels,
) -> float:
    """Of the streamed outputs, over moments spread evenly through each motion and out of step between them."""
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
