"""`luxcue plan`"""

import json
from itertools import groupby
from operator import itemgetter
from typing import Annotated

import typer

from luxcue.cli.console import counted, print_lines
from luxcue.cli.options import Duration, From, MidiFiles, Plugins, ShowFile, load_offline, read_span
from luxcue.inputs.setup import prepare_show
from luxcue.offload.report import ClipPlan
from luxcue.output.bus_load import BusPlan
from luxcue.output.plan import make_plan, overload_warning
from luxcue.values.time import format_time


def plan(
    file: ShowFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print the plan as JSON.")] = False,
    from_: From = "0",
    duration: Duration = None,
    midi: MidiFiles = None,
    plugins: Plugins = None,
) -> None:
    """Tell what runs in hardware, what is streamed and why, and each bus's load."""
    model = load_offline(file, midi, plugins)
    start, length = read_span(model, from_, duration)
    planned = make_plan(prepare_show(model), start, length)
    if as_json:
        print(json.dumps(planned, indent=2))
        return
    title, fps = model.settings.title or file, model.settings.fps
    print_lines(f"{title}: {format_time(start)} to {format_time(start + planned['duration'])} at {fps:g} fps")
    for (place, cue, effect, target), rows in groupby(
        planned["clips"], itemgetter("place", "cue", "effect", "target")
    ):
        print_lines("", f"{place}: {effect} on {target}{f' in cue {cue}' if cue else ''}")
        for verdict, alike in groupby(rows, _verdict):
            print_lines(f"  {_names([row['device'] for row in alike])}: {verdict}")
    for bus in planned["buses"]:
        print_lines("", *_bus_lines(bus, fps))


def _verdict(row: ClipPlan) -> str:
    why = f"{row['reason']}: {row['remedy']}" if row["remedy"] else row["reason"]
    if row["mode"] == "steady":
        return "steady, so written once"
    if row["mode"] == "streamed":
        return f"streamed, as {why}"
    how = f"{row['achieved']} (times within {row['timing_error']:.1%}, light within {row['level_error']:.3f})"
    if row["mode"] == "hardware":
        return f"in hardware: {how}"
    return f"in hardware for {format_time(row['hardware_seconds'])} of {format_time(row['seconds'])}: {how}; {why}"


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
        *([f"  warning: {overload_warning(bus, fps)}"] if bus["overloaded"] else []),
    ]
