"""A status as the lines that `luxcue status` prints."""

from collections.abc import Iterator

from luxcue.status import Status
from luxcue.values.time import format_time


def summary_lines(status: Status) -> Iterator[str]:
    where = " on simulated chips" if status["sim"] else ""
    length = f" of {format_time(status['duration'])}" if status["duration"] else ""
    doing = "paused" if status["paused"] else "playing"
    yield f"{status['title'] or 'The show'} is {doing}{where} at {format_time(round(status['time'], 1))}{length}"
    masters = [
        f"{status['master']:.0%}",
        *(f"{name} {level:.0%}" for name, level in status["groups"].items()),
    ]
    yield f"master: {', '.join(masters)}{'; blackout' if status['blackout'] else ''}"
    if status["date"]:
        yield f"date: {status['date'].replace('T', ' ')}"
    yield f"cues: {', '.join(status['cues']) or 'none'}"
    for name, step in status["steps"].items():
        yield f"list {name}: {'not started' if step is None else f'step {step:g}'}"
    for name, value in status["variables"].items():
        yield f"${name}: {value if isinstance(value, str) else f'{value:g}'}"
    yield from (f"fault: {name}: {fault}" for name, fault in status["faults"].items())
    yield from (f"the reload failed: {problem}" for problem in status["problems"])
