"""Finds when a bank can take a clip over with no jump in its light.

A takeover has two steps. First the streamed clip changes to the bank's waveform, at a time when the two give the same
light. Then, at the start of one of the waveform's pieces, the bank is restarted there. That restart is the entry.
"""

import math
from itertools import islice

from luxcue.hal.offloader import Fade, Job
from luxcue.hal.waveform import Piece, Waveform
from luxcue.values.time import TIME_EPSILON
from luxcue_backends.tca6507.fitting import EDGE_ERROR_S

_SAME_LIGHT = 0.03  # less than half a step
# An action is planned for in the next frame, so a piece that began with the action is entered a little late.
_LATEST_RAMP_S, _LATEST_SHARE_OF_A_RAMP = 0.011, 0.015
_LATEST_FLAT_S = 0.003  # a blink's edge may be 25 ms late already


def plan(job: Job, waveform: Waveform, kept: Waveform | None, earliest: float) -> tuple[float, Piece] | None:
    """When the clip changes to `waveform`, and the entry. `kept` is the waveform that it has, if not the show's."""
    elapsed, motion = earliest - job.origin, job.motion
    peak = max(job.levels.lights)
    if isinstance(motion, Fade):
        entry = _entry(Waveform(waveform.pieces[:1], waveform.cycle, waveform.anchor), elapsed)
        light = kept.height(elapsed) if kept else job.height(elapsed)
        is_same = peak * abs(light - waveform.height(elapsed)) <= _SAME_LIGHT
        is_in_time = entry.start < waveform.anchor + waveform.cycle / 2
        return (earliest, _played_from(entry, job)) if is_same and is_in_time else None

    if motion.is_blink and not waveform.runs_free:  # it keeps the show's own edges while it is streamed
        return earliest, _played_from(_entry(waveform, elapsed), job)

    shown = kept or Waveform.of_pulse(motion)
    following = islice(shown.pieces_after(elapsed), len(shown.pieces))
    for time in (elapsed, *(piece.start for piece in following)):
        aligned = waveform
        if waveform.runs_free:
            aligned = waveform._replace(anchor=shown.cycle_start(time) + (0 if kept else waveform.anchor))
        light = kept.height(time) if kept else job.height(time)
        if peak * abs(light - aligned.height(time)) <= _SAME_LIGHT:
            break
    return job.origin + time if time > elapsed else earliest, _played_from(_entry(aligned, time), job)


def last_blink_end(job: Job, waveform: Waveform, end: float) -> float:
    """When a blink's grant must end. If the bank's flash is over just before `end` and the show's is not, it is sooner.

    Otherwise there would be a short gap between that flash and whatever is lit next.
    """
    assert not isinstance(job.motion, Fade)
    last = end - job.origin - 2 * TIME_EPSILON
    if end == math.inf or Waveform.of_pulse(job.motion).height(last) <= waveform.height(last):
        return end
    piece = waveform.piece_at(last)
    return job.origin + piece.start if last - piece.start < EDGE_ERROR_S else end


def nearest_entry(job: Job, waveform: Waveform, t: float) -> Piece:
    """A restart at `t`, in the region whose start is nearest to where the show's pulse is."""
    assert not isinstance(job.motion, Fade)
    phase = ((t - job.origin) / job.motion.cycle * waveform.cycle - waveform.anchor) % waveform.cycle
    nearest = min(waveform.pieces, key=lambda piece: abs(math.remainder(piece.start - phase, waveform.cycle)))
    return nearest.starting_at(t)


def _entry(waveform: Waveform, elapsed: float) -> Piece:
    piece = waveform.piece_at(elapsed)
    latest = _LATEST_FLAT_S if piece.is_flat else min(_LATEST_RAMP_S, _LATEST_SHARE_OF_A_RAMP * piece.length)
    if elapsed - piece.start <= latest + TIME_EPSILON:
        return piece.starting_at(elapsed)
    return next(waveform.pieces_after(elapsed))


def _played_from(entry: Piece, job: Job) -> Piece:
    return entry.starting_at(job.origin + entry.start)
