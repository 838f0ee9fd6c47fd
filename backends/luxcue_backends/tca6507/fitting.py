"""Chooses the time codes whose light is nearest to that of a pulse or a fade.

The show's ramps are straight in value, so gamma makes them curves in light. The chip's ramps are straight in light.
At a gamma of 2.2, a chip's ramp of the same length is up to 0.29 too bright. One that waits in the dark for the first
third of that time, and is then steeper, is within 0.13. So every likely set of codes is tried with a range of such
delays, and judged by its largest error in light, as a share of the peak.

`times` is always the sixteen times of one chip, in seconds.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from luxcue.hal.offloader import Pulse

LARGEST_ERROR = 0.165
"""With the 1/30 by which an intensity is rounded, that keeps the light within 0.2 of the show's."""
LARGEST_FREE_ERROR = 0.18
"""A pulse that runs free must also add up to its period, which leaves fewer codes to choose from."""
# A sudden edge may be this early or late. It then counts as `LARGEST_ERROR`.
EDGE_ERROR_S = 0.025
_FLASH_ERROR = 0.15  # the share by which a blink's flash or gap may be too long or too short
# A ramp may be cut off this far from its end, which is half a step of streamed light.
_CUT_OFF = 0.03
# A ramp may be this much steeper than the show's, in light a second. That is just under 1/15 in 10 ms.
_EXTRA_SLOPE = 6.0
_DELAYS = np.linspace(0, 0.6, 31)  # as shares of the show's ramp
_CACHED = 1024

_Array = NDArray[np.float64]
_Times = tuple[float, ...]


class RampFit(NamedTuple):
    code: int
    delay: float
    """How long it stays dark at the dark end of the show's ramp."""
    error: float


class PulseFit(NamedTuple):
    codes: tuple[int, ...]
    """Rise, hold and fall; and for a pulse that runs free, its two rests."""
    delay: float
    """From the start of the show's pulse to the start of the chip's."""
    error: float


@lru_cache(_CACHED)
def fit_ramp(seconds: float, gamma: float, times: _Times) -> RampFit:
    """The error is infinite if no code is near."""
    if not seconds:
        return RampFit(0, 0.0, 0.0)
    codes = [code for code in _ramp_codes(seconds, times) if times[code] * (1 - _CUT_OFF) <= seconds]
    if not codes:
        return RampFit(1, 0.0, math.inf)
    lengths = np.array([times[code] for code in codes])[:, None]
    delays = np.minimum(seconds * _DELAYS, np.maximum(seconds - lengths, 0))
    errors = _ramp_errors(delays, lengths, seconds, gamma, 0)
    row, column = np.unravel_index(errors.argmin(), errors.shape)
    return RampFit(codes[row], float(delays[row, column]), float(errors[row, column]))


@lru_cache(_CACHED)
def fit_restarted(pulse: Pulse, gamma: float, times: _Times) -> PulseFit | None:
    """For a bank that is restarted at each pulse, so that the rests are exact."""
    candidates = list(_lit_codes(pulse, times))
    if not candidates:
        return None
    lengths = np.array(times)[np.array(candidates)]
    # A pause beside an edge would show on which side the chip was, so with a ramp on one side the edge is exact.
    edge_error = _blink_edge_error(pulse) if pulse.is_blink else 1e-4
    delays = _delays(pulse, lengths, centred=True)
    return _best(candidates, delays, _pulse_errors(pulse, gamma, lengths, delays, edge_error), 0)


@lru_cache(_CACHED)
def fit_free(pulse: Pulse, gamma: float, times: _Times, tolerance: float) -> PulseFit | None:
    """For a bank that runs by itself, with a period within `tolerance`. Its light is compared at the show's pace."""
    cycle, first_period = sum(pulse.regions), pulse.lit + pulse.rest
    candidates = [
        (*lit, *rests)
        for lit in _lit_codes(pulse, times)
        for rests in _rest_codes(pulse, sum(times[code] for code in lit), times)
    ]
    if not candidates:
        return None
    lengths = np.array(times)[np.array(candidates)]
    stretch = (2 * lengths[:, :3].sum(axis=1) + lengths[:, 3:].sum(axis=1)) / cycle
    near = np.flatnonzero(abs(stretch - 1) <= tolerance + 1e-9)
    if not len(near):
        return None
    stretch = stretch[near, None]
    lengths = lengths[near] / stretch
    delays = _delays(pulse, lengths[:, :3], centred=False)
    edge_error = _blink_edge_error(pulse) if pulse.is_blink else EDGE_ERROR_S
    errors = _pulse_errors(pulse, gamma, lengths[:, :3], delays, edge_error)
    if pulse.rest != pulse.rest2:
        second_delays = delays + lengths[:, :4].sum(axis=1, keepdims=True) - first_period
        errors = np.maximum(errors, _pulse_errors(pulse, gamma, lengths[:, :3], second_delays, edge_error))
    return _best([candidates[index] for index in near], delays * stretch, errors, abs(stretch - 1))


def nearest_codes(pulse: Pulse, gamma: float, times: _Times) -> PulseFit:
    """The nearest code for each time, for a pulse that must be on a bank although nothing fits it."""
    wanted = (pulse.rise, pulse.hold, pulse.fall, pulse.rest, pulse.rest2)
    codes = (
        min(range(1, len(times)), key=lambda code: abs(times[code] - seconds)) if seconds else 0
        for seconds in wanted
    )
    ramp = np.array([[1.0]])
    return PulseFit(tuple(codes), 0.0, _ramp_errors(0 * ramp, ramp, 1, gamma, 0).item())


def _ramp_codes(seconds: float, times: _Times) -> list[int]:
    if not seconds:
        return [0]
    return [
        code
        for code, time in enumerate(times)
        if 0.4 * seconds <= time <= 1.3 * seconds and 1 / time <= 1 / seconds + _EXTRA_SLOPE
    ]


def _lit_codes(pulse: Pulse, times: _Times) -> Iterator[tuple[int, ...]]:
    """The codes of rise, hold and fall that are worth trying."""
    spare = _FLASH_ERROR * pulse.hold + 0.4 * (pulse.rise + pulse.fall)
    holds = [code for code, time in enumerate(times) if abs(time - pulse.hold) <= spare]
    return product(_ramp_codes(pulse.rise, times), holds, _ramp_codes(pulse.fall, times))


def _rest_codes(pulse: Pulse, lit: float, times: _Times) -> Iterator[tuple[int, ...]]:
    def around(rest: float) -> list[int]:
        return sorted(range(len(times)), key=lambda code: abs(lit + times[code] - pulse.lit - rest))[:2]

    if pulse.rest == pulse.rest2:
        return ((code, code) for code in around(pulse.rest))
    return product(around(pulse.rest), around(pulse.rest2))


def _blink_edge_error(pulse: Pulse) -> float:
    return min(EDGE_ERROR_S, _FLASH_ERROR * min(pulse.hold, pulse.rest, pulse.rest2)) or 1e-9


def _delays(pulse: Pulse, lengths: _Array, *, centred: bool) -> _Array:
    """For each row of rise, hold and fall, the delays to try."""
    spare: _Array = np.maximum(pulse.lit - lengths.sum(axis=1, keepdims=True), 0)
    if pulse.is_blink and centred:
        return spare / 2
    if not pulse.rise:
        return 0 * spare
    return np.broadcast_to(pulse.rise * _DELAYS, (len(lengths), len(_DELAYS))) if pulse.fall else spare


def _pulse_errors(pulse: Pulse, gamma: float, lengths: _Array, delays: _Array, edge_error: float) -> _Array:
    """A pulse is the lower of its rise and its fall, so its error is at most the larger of theirs."""
    rise, fall, lit = lengths[:, :1], lengths[:, 2:], lengths.sum(axis=1, keepdims=True)
    early_end = pulse.lit - delays - lit
    rising = _ramp_errors(delays, rise, pulse.rise, gamma, edge_error)
    falling = _ramp_errors(early_end, fall, pulse.fall, gamma, edge_error)
    ends_in_time = -early_end <= min(pulse.rest, pulse.rest2) + _CUT_OFF * fall + 1e-9
    return np.where(ends_in_time, np.maximum(rising, falling), math.inf)


def _ramp_errors(delays: _Array, lengths: _Array, seconds: float, gamma: float, edge_error: float) -> _Array:
    """The most by which a line from 0 at `delay` to 1 at `delay + length` differs from (t / seconds) ^ gamma.

    That is at an end of the line or of the curve, or where the two have the same slope.
    """
    if not seconds:
        return LARGEST_ERROR * abs(delays) / edge_error
    with np.errstate(over="ignore"):
        parallel = seconds * np.minimum((seconds / (gamma * lengths)) ** (1 / (gamma - 1 or 1)), 1)
    t = np.empty((5, *delays.shape))
    t[0], t[1], t[2], t[3], t[4] = 0, seconds, delays, delays + lengths, parallel
    errors: _Array = abs(((t - delays) / lengths).clip(0, 1) - (t / seconds).clip(0, 1) ** gamma).max(axis=0)
    return errors


def _best(
    candidates: Sequence[tuple[int, ...]], delays: _Array, errors: _Array, period_errors: _Array | float
) -> PulseFit | None:
    """Between fits that are on the same side of the limits, 1% of the period counts as much as 0.01 of light."""
    costs = errors + period_errors + (errors > LARGEST_ERROR) + (errors > LARGEST_FREE_ERROR)
    row, column = np.unravel_index(costs.argmin(), costs.shape)
    if costs[row, column] == math.inf:
        return None
    return PulseFit(candidates[int(row)], float(delays[row, column]), float(errors[row, column]))
