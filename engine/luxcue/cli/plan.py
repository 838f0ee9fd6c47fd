"""`luxcue plan`"""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from operator import itemgetter
from typing import Annotated

import typer

from luxcue.cli.console import counted, print_lines
from luxcue.cli.options import (
    Date,
    Duration,
    From,
    MidiFiles,
    Plugins,
    ShowFile,
    load_offline,
    read_actions,
    read_span,
)
from luxcue.inputs.setup import prepare_show
from luxcue.loader.action_arguments import argument_order, required_arguments
from luxcue.offload.report import DEPENDS_ON_EARLIER_CLIPS, PLAIN_REASONS, ClipPlan
from luxcue.output.bus_load import BusPlan
from luxcue.output.coming_day import CalendarEvent
from luxcue.output.plan import make_plan
from luxcue.values.time import format_time

_NOTABLE_WAIT_S = 0.1
_MODES = {
    "hardware": "in hardware",
    "partly": "partly in hardware",
    "streamed": "streamed",
    "steady": "steady",
}
_EVENTS = {
    "time": "fires",
    "inside": "is inside its span",
    "outside": "is outside its span",
    "listening": "listens",
    "not listening": "does not listen",
}


def plan(
    file: ShowFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print the plan as JSON.")] = False,
    show_all: Annotated[
        bool, typer.Option("--all", help="Also list the clips about which there is nothing to say.")
    ] = False,
    from_: From = "0",
    duration: Duration = None,
    midi: MidiFiles = None,
    plugins: Plugins = None,
    date: Date = None,
) -> None:
    """Tell what runs in hardware, what is streamed and why, each bus's load, and the coming day's events."""
    model = load_offline(file, midi, plugins)
    start, length = read_span(model, from_, duration)
    planned = make_plan(prepare_show(model), start, length, read_actions(None, date, model))
    if as_json:
        print(json.dumps(planned, indent=2))
        return
    title, fps = model.settings.title or file, model.settings.fps
    print_lines(f"{title}: {format_time(start)} to {format_time(start + planned['duration'])} at {fps:g} fps")
    clips = [
        list(rows) for _, rows in groupby(planned["clips"], itemgetter("place", "cue", "effect", "target"))
    ]
    listed = [rows for rows in clips if show_all or not all(map(_is_plain, rows))]
    print_lines(*_summary(clips, len(clips) - len(listed), planned["buses"]))
    for rows in listed:
        place, cue, effect, target = (rows[0][key] for key in ("place", "cue", "effect", "target"))
        print_lines("", f"{place}: {effect} on {target}{f' in cue {cue}' if cue else ''}")
        for verdict, alike in groupby(rows, _verdict):
            print_lines(f"  {_names([row['device'] for row in alike])}: {verdict}")
    for bus in planned["buses"]:
        print_lines("", *_bus_lines(bus, fps))
    if planned["date"]:
        print_lines("", *_day_lines(planned["date"], planned["events"]))


def _day_lines(start: str, events: list[CalendarEvent]) -> Iterator[str]:
    first = datetime.fromisoformat(start)
    yield f"The 24 hours from {first:%a %Y-%m-%d %H:%M} ({first:%Z}):" + (
        "" if events else " no trigger fires"
    )
    for event in events:
        when = "now" if event["date"] == start else f"{datetime.fromisoformat(event['date']):%a %H:%M}"
        actions = "; ".join(map(_action_words, event["actions"]))
        yield f"  {when:9}  {event['place']}: {_EVENTS[event['event']]}{': ' if actions else ''}{actions}"


def _action_words(action: dict[str, object]) -> str:
    """As `luxcue send` takes them."""
    name = str(action["action"])
    words = [name]
    for key in argument_order(name):
        value, is_required = action.get(key), key in required_arguments(name)
        if value is None or (key == "level" and value == 1 and not is_required):
            continue
        if isinstance(value, float):
            value = f"{value:.0%}" if key == "level" else f"{value:g}"
        words.append(str(value) if is_required else f"{key}={value}")
    return " ".join(words)


def _summary(clips: list[list[ClipPlan]], folded: int, buses: list[BusPlan]) -> Iterator[str]:
    counts = Counter(map(_mode, clips))
    parts = ", ".join(f"{counts[mode]:,} {words}" for mode, words in _MODES.items() if counts[mode])
    yield counted(len(clips), "clip") + (f": {parts}" if parts else "")
    if buses:
        busiest = max(buses, key=itemgetter("peak_load"))
        yield f"The peak load is {busiest['peak_load']:.0%}, on bus {busiest['name']}."
    if folded:
        yield f"Not listed: {counted(folded, 'steady or plainly streamed clip')}. --all lists every clip."


def _mode(rows: list[ClipPlan]) -> str:
    """Of a clip on all its devices."""
    modes = {row["mode"] for row in rows}
    return modes.pop() if len(modes) == 1 else "partly" if modes & {"hardware", "partly"} else "streamed"


def _is_plain(row: ClipPlan) -> bool:
    return row["mode"] == "steady" or row["reason"] in PLAIN_REASONS


def _verdict(row: ClipPlan) -> str:
    why = f"{row['reason']}: {row['remedy']}" if row["remedy"] else row["reason"]
    if row["mode"] == "steady":
        return "steady, so written once"
    if row["mode"] == "streamed":
        return f"streamed, as {why}"
    how = f"{row['achieved']} (times within {row['timing_error']:.1%}, light within {row['level_error']:.3f})"
    condition = f"; {row['condition']}" if row["condition"] else ""
    if row["mode"] == "hardware" or row["reason"] == DEPENDS_ON_EARLIER_CLIPS:
        if condition:
            return f"in hardware if the chip is free: {how}{condition}"
        late = row["seconds"] - row["hardware_seconds"]
        when = f" after {format_time(late)}" if late > _NOTABLE_WAIT_S else ""
        return f"in hardware{when}: {how}"
    share = f"{format_time(row['hardware_seconds'])} of {format_time(row['seconds'])}"
    return f"in hardware for {share}: {how}; {why}{condition}"


def _names(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3} more"


def _bus_lines(bus: BusPlan, fps: float) -> list[str]:
    traffic = counted(round(bus["bytes_per_second"]), "byte")
    carries = f"{bus['max_fps']:g} fps of this show, and " if bus["max_fps"] else ""
    return [
        f"bus {bus['name']}: {traffic} a second, peak load {bus['peak_load']:.0%}"
        f"{' (sampled)' if bus['sampled'] else ''}",
        f"  it can carry {carries}{bus['worst_case_fps']:g} fps when everything changes",
        *(f"  {note}" for note in bus["notes"]),
        *([f"  it cannot carry the show's {fps:g} fps, and will skip frames"] if bus["overloaded"] else []),
    ]
