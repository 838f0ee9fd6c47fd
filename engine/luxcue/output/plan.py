"""A show's plan as plain data."""

import math
from collections.abc import Sequence
from typing import TypedDict

from luxcue.errors import Problem, warning
from luxcue.garbage import collector_paused
from luxcue.model.cues import Cue
from luxcue.model.show import ShowModel
from luxcue.model.timeline import Timeline
from luxcue.offload.cue_conditions import cue_conditions
from luxcue.offload.report import DEPENDS_ON_EARLIER_CLIPS, ClipPlan, report_clips
from luxcue.output.bus_load import BusPlan, measure_load, worst_case_fps
from luxcue.output.coming_day import CalendarEvent, coming_day
from luxcue.playback.actions import Action
from luxcue.playback.playback import Playback
from luxcue.playback.prepared import PreparedShow

_FRAMES_FOR_A_PLAN, _FRAMES_FOR_A_WARNING = 12_000, 400
_FRAMES_FOR_A_CUE = 100
_REPEATS_FOR_A_PLAN = 50_000
_BEYOND_THE_LAST_CHANGE_S = 60.0


Plan = TypedDict(
    "Plan",
    {
        "from": float,
        "duration": float,
        "fps": float,
        "clips": list[ClipPlan],
        "buses": list[BusPlan],
        "date": str | None,
        "events": list[CalendarEvent],
    },
)


@collector_paused()
def make_plan(
    show: PreparedShow, start: float, duration: float | None, actions: Sequence[Action] = ()
) -> Plan:
    """Each cue is planned as if it played alone. The buses' load includes what MIDI files and triggers start.

    `actions` may give the date.
    """
    model = show.model
    length, clips = plan_timeline(model, start, duration)
    share = _REPEATS_FOR_A_PLAN // (len(model.cues) or 1)
    conditions = cue_conditions(model)
    for cue in model.cues.values():
        alone = _cue_playback(model, cue)
        rows = report_clips(alone, alone.duration, _changes_to_follow(cue.timeline, share), cue.fade_in)
        for row in rows:
            row["cue"] = cue.name
            if row["hardware_seconds"] and (
                condition := conditions.get((cue.name, row["place"], row["device"]))
            ):
                row["mode"], row["condition"] = "partly", condition
                row["reason"] = row["reason"] or DEPENDS_ON_EARLIER_CLIPS
        clips += rows
    playback = show.playback(start, length, actions)
    date = playback.date.read(0)
    return {
        "from": start,
        "duration": length,
        "fps": model.settings.fps,
        "clips": clips,
        "buses": _loads(playback, _FRAMES_FOR_A_PLAN),
        "date": model.location.as_text(date) if model.has_calendar else None,
        "events": coming_day(model, date),
    }


def plan_timeline(
    model: ShowModel, start: float = 0, duration: float | None = None
) -> tuple[float, list[ClipPlan]]:
    """The part of a plan that needs no rendering: the seconds that it covers, and the timeline's clips."""
    length = _length(model, start, duration)
    playback = PreparedShow(model).new_playback(start, length)
    return length, report_clips(playback, length, _changes_to_follow(model.timeline, _REPEATS_FOR_A_PLAN))


def load_warnings(model: ShowModel, *, quickly: bool = False) -> list[Problem]:
    """One for each bus that is too slow for the show."""
    fps, model = model.settings.fps, model.without_midi()
    if min(worst_case_fps(model).values(), default=math.inf) >= fps:
        return []
    buses = _loads(
        Playback(model, 0, _length(model)), _FRAMES_FOR_A_WARNING if quickly else _FRAMES_FOR_A_PLAN
    )
    return [
        warning(model.rig.bus_places[bus["name"]], _overload(bus, fps)) for bus in buses if bus["overloaded"]
    ]


def _overload(bus: BusPlan, fps: float) -> str:
    return (
        f"bus '{bus['name']}' carries this show's busiest frames at {bus['max_fps']:g} fps, not {fps:g}, and will "
        "skip some; lower `fps`, let the bus run faster, or move devices to another"
    )


def _changes_to_follow(timeline: Timeline, in_repeats: int) -> int:
    """Two for each clip, which starts and ends, and `in_repeats` more for sequences that repeat."""
    return in_repeats + 2 * sum(1 for _ in timeline.clips())


def _loads(playback: Playback, most_frames: int) -> list[BusPlan]:
    """The playback's load on each bus. A peak is raised to that of any cue that, played alone, has a higher one."""
    model = playback.model
    buses = measure_load(playback, playback.duration, most_frames)
    cues = list(model.cues.values())[: most_frames // _FRAMES_FOR_A_CUE]
    for cue in cues if buses else ():
        alone = _cue_playback(model, cue)
        for bus, own in zip(buses, measure_load(alone, alone.duration, _FRAMES_FOR_A_CUE), strict=True):
            bus["overloaded"] |= own["overloaded"]
            if own["peak_load"] > bus["peak_load"]:
                bus["peak_load"], bus["peak_bytes"], bus["max_fps"] = (
                    own["peak_load"],
                    own["peak_bytes"],
                    own["max_fps"],
                )
    return buses


def _cue_playback(model: ShowModel, cue: Cue) -> Playback:
    alone = model.cue_as_show(cue)
    return Playback(alone, 0, _length(alone))


def _length(model: ShowModel, start: float = 0, duration: float | None = None) -> float:
    """By default, to the end of the pass; or for an endless show, to a minute after its last change."""
    one_pass = model.duration
    if duration is None and 0 < one_pass < math.inf:
        duration = one_pass - start % one_pass
    elif duration is None:
        duration = max(max(model.last_edges) - start, 0) + _BEYOND_THE_LAST_CHANGE_S
    end = math.inf if model.is_looping else one_pass
    return max(min(duration, end - start), 1 / model.settings.fps)
