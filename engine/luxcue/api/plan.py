"""A show's plan as plain data."""

import math
from collections.abc import Callable
from typing import TypedDict

from luxcue.offload.account import ClipPlan, account
from luxcue.perform.performance import Performance
from luxcue.schedule.load import BusPlan, measure_load, worst_case_fps
from luxcue.show.score import Score

_FRAMES_FOR_A_PLAN, _FRAMES_FOR_A_WARNING = 12_000, 400
_BEYOND_THE_LAST_CHANGE_S = 60.0


class Plan(TypedDict):
    start: float
    duration: float
    fps: float
    clips: list[ClipPlan]
    buses: list[BusPlan]


def make_plan(score: Score, start: float, duration: float | None) -> Plan:
    perform, length = _stretch(score, start, duration)
    buses = measure_load(perform(), length, _FRAMES_FOR_A_PLAN)
    return Plan(
        start=start, duration=length, fps=score.settings.fps, clips=account(perform(), length), buses=buses
    )


def load_warnings(score: Score, *, quickly: bool = False) -> list[str]:
    """A line for each bus that cannot carry the show."""
    fps = score.settings.fps
    if min(worst_case_fps(score).values(), default=math.inf) >= fps:
        return []
    perform, length = _stretch(score, 0, None)
    buses = measure_load(perform(), length, _FRAMES_FOR_A_WARNING if quickly else _FRAMES_FOR_A_PLAN)
    return [overload_warning(bus, fps) for bus in buses if bus["overloaded"]]


def overload_warning(bus: BusPlan, fps: float) -> str:
    return (
        f"bus '{bus['name']}' carries this show's busiest frames at {bus['max_fps']:g} fps, not {fps:g}, and will "
        "skip some; raise its `speed`, lower `fps`, or move devices to another bus"
    )


def _stretch(score: Score, start: float, duration: float | None) -> tuple[Callable[[], Performance], float]:
    """By default one pass of the show, or for an endless one, up to a minute past its last change."""
    if duration is None:
        lap = score.duration
        is_finite = 0 < lap < math.inf
        duration = (
            lap - start % lap if is_finite else max(score.last_change - start, 0) + _BEYOND_THE_LAST_CHANGE_S
        )
    length = max(min(duration, score.end - start), 1 / score.settings.fps)
    return lambda: Performance(score, start, length), length
