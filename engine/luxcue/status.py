"""How a playing show stands. `Player`, the terminal, MQTT and the web page all read this."""

import math
from collections.abc import Mapping, Sequence
from typing import TypedDict

from luxcue.errors import Problem
from luxcue.model.show import ShowModel
from luxcue.output.sender import Sender
from luxcue.playback.state import PlaybackState
from luxcue.values.color import Color, hex_digits
from luxcue.values.plain import to_plain


class BusStatus(TypedDict):
    sent: int
    skipped: int
    late: int
    failures: int
    busy_seconds: float


class Status(TypedDict):
    """It is also the answer to `GET /api/status`. A level that is fading is given as its final value."""

    title: str
    sim: bool
    time: float
    duration: float | None
    date: str | None
    paused: bool
    blackout: bool
    master: float
    groups: dict[str, float]
    speed: float
    tempo: float
    cues: list[str]
    steps: dict[str, float | None]
    variables: dict[str, float | str]
    buses: dict[str, BusStatus]
    faults: dict[str, str]
    problems: list[str]


def make_status(
    model: ShowModel,
    state: PlaybackState,
    *,
    sim: bool,
    position: float,
    date: float,
    variables: Mapping[str, object],
    senders: Mapping[str, Sender],
    faults: dict[str, str],
    problems: Sequence[Problem],
) -> Status:
    transport, masters, stack = state.transport, state.masters, state.cue_stack
    on = {*stack.waiting, *(name for name, cue in stack.cues.items() if cue.opacity.level == 1)}
    return Status(
        title=model.settings.title or "",
        sim=sim,
        time=model.within_pass(position),
        duration=model.duration if model.duration < math.inf else None,
        date=model.location.as_text(date) if model.reads_date else None,
        paused=transport.paused,
        blackout=masters.blackout,
        master=masters.grand.level,
        groups={", ".join(master.target): master.level.level for master in masters.targets},
        speed=transport.speed,
        tempo=transport.tempo,
        cues=[name for name in model.cues if name in on],
        steps={name: stack.lists[name].step if name in stack.lists else None for name in model.cuelists},
        variables={name: _as_written(value, model.settings.tempo) for name, value in variables.items()},
        buses={name: _bus_status(sender) for name, sender in senders.items()},
        faults=faults,
        problems=[str(problem) for problem in problems],
    )


def _as_written(value: object, tempo: float) -> float | str:
    """In a form that `assign` takes. A colour has eight bits a part."""
    plain: float | str = f"#{hex_digits(value)}" if isinstance(value, Color) else to_plain(value, tempo)
    return plain


def _bus_status(sender: Sender) -> BusStatus:
    return BusStatus(
        sent=sender.sent,
        skipped=sender.skipped,
        late=sender.late,
        failures=sender.link.health.failures,
        busy_seconds=sender.busy_s,
    )
