"""A show's plan as plain data."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypedDict

from luxcue.garbage import collector_paused
from luxcue.loader.show import ShowModel
from luxcue.model.timeline import Timeline
from luxcue.offload.report import ClipPlan, report_clips
from luxcue.output.bus_load import BusPlan, measure_load, worst_case_fps
from luxcue.playback.event_track import EventTrack
from luxcue.playback.playback import Playback

_FRAMES_FOR_A_PLAN, _FRAMES_FOR_A_WARNING = 12_000, 400
_FRAMES_FOR_A_CUE = 100
_REPEATS_FOR_A_PLAN = 50_000
_BEYOND_THE_LAST_CHANGE_S = 60.0


Plan = TypedDict(
    "Plan", {"from": float, "duration": float, "fps": float, "clips": list[ClipPlan], "buses": list[BusPlan]}
)


@collector_paused()
def make_plan(
    model: ShowModel, start: float, duration: float | None, script: EventTrack | None = None
) -> Plan:
    """Each cue is accounted for by itself. The buses' load is that of all that the script plays together."""
    perform, length = _stretch(model, start, duration, script)
    _, clips = plan_timeline(model, start, duration, script)
    share = _REPEATS_FOR_A_PLAN // (len(model.book.cues) or 1)
    for cue in model.book.cues.values():
        alone, seconds = _stretch(model.playing_only(cue), 0, None)
        clips += [
            row | {"cue": cue.name}
            for row in report_clips(alone(), seconds, _changes_to_follow(cue.timeline, share))
        ]
    buses = _loads(model, perform(), length, _FRAMES_FOR_A_PLAN)
    return {"from": start, "duration": length, "fps": model.settings.fps, "clips": clips, "buses": buses}


def plan_timeline(
    model: ShowModel, start: float, duration: float | None, script: EventTrack | None
) -> tuple[float, list[ClipPlan]]:
    """The part of a plan that renders nothing: how long a stretch it covers, and the timeline's clips."""
    alone, length = _stretch(model, start, duration, script and replace(script, actions=()))
    return length, report_clips(alone(), length, _changes_to_follow(model.timeline(), _REPEATS_FOR_A_PLAN))


def load_warnings(model: ShowModel, *, quickly: bool = False) -> list[str]:
    """A line for each bus that cannot carry the show."""
    fps = model.settings.fps
    if min(worst_case_fps(model).values(), default=math.inf) >= fps:
        return []
    perform, length = _stretch(model, 0, None)
    buses = _loads(model, perform(), length, _FRAMES_FOR_A_WARNING if quickly else _FRAMES_FOR_A_PLAN)
    return [overload_warning(bus, fps) for bus in buses if bus["overloaded"]]


def _changes_to_follow(timeline: Timeline, in_repeats: int) -> int:
    """Enough for every clip to start and end, and for so many more changes as sequences repeat."""
    return in_repeats + 2 * sum(1 for _ in timeline.clips())


def _loads(model: ShowModel, playback: Playback, length: float, most_frames: int) -> list[BusPlan]:
    """The timeline's load, with its peaks raised to those of the cues, each played alone."""
    buses = measure_load(playback, length, most_frames)
    cues = list(model.book.cues.values())[: most_frames // _FRAMES_FOR_A_CUE]
    for cue in cues if buses else ():
        alone, seconds = _stretch(model.playing_only(cue), 0, None)
        for bus, own in zip(buses, measure_load(alone(), seconds, _FRAMES_FOR_A_CUE), strict=True):
            bus["overloaded"] |= own["overloaded"]
            if own["peak_load"] > bus["peak_load"]:
                bus["peak_load"], bus["peak_bytes"], bus["max_fps"] = (
                    own["peak_load"],
                    own["peak_bytes"],
                    own["max_fps"],
                )
    return buses


def overload_warning(bus: BusPlan, fps: float) -> str:
    return (
        f"bus '{bus['name']}' carries this show's busiest frames at {bus['max_fps']:g} fps, not {fps:g}, and will "
        "skip some; lower `fps`, let the bus run faster, or move devices to another"
    )


def _stretch(
    model: ShowModel, start: float, duration: float | None, script: EventTrack | None = None
) -> tuple[Callable[[], Playback], float]:
    """By default one pass of the show, or for an endless one, up to a minute past its last change."""
    lap = Playback(model, script=replace(script, actions=())).length if script else model.duration
    end = math.inf if model.settings.loop and lap else lap
    if duration is None:
        is_finite = 0 < lap < math.inf
        duration = (
            lap - start % lap
            if is_finite
            else max(max(model.last_edges) - start, 0) + _BEYOND_THE_LAST_CHANGE_S
        )
    length = max(min(duration, end - start), 1 / model.settings.fps)
    return lambda: Playback(model, start, length, script=script), length
