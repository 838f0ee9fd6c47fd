"""Compiles a show: checks it, captures its tracks, and packs them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from luxcue.errors import InputError, Problem
from luxcue.export.c import checks
from luxcue.export.c.captured import CapturedTrack
from luxcue.export.c.loops import capture_track
from luxcue.export.c.names import cue_identifiers
from luxcue.export.c.tables import Tables
from luxcue.export.c.tracks import TrackSource, track_sources
from luxcue.hal.writes import ChainWrite
from luxcue.model.show import ShowModel
from luxcue.output.capture import CapturedRig
from luxcue.values.time import format_time
from luxcue.values.words import quote

_ROOM_IN_AN_UNO = 28_000  # of its 32,256 bytes, the Arduino core, Wire and the player take about 4,200


class CompiledTrack(NamedTuple):
    identifier: str
    description: str


@dataclass(frozen=True)
class CompiledShow:
    model: ShowModel
    tables: Tables
    tracks: list[CompiledTrack]
    pins: list[int]
    shared_addresses: dict[int, str]

    @property
    def notes(self) -> list[str]:
        """What the user must know before running the header on a microcontroller."""
        notes = [
            f"It uses {address:#04x}, {role}." for address, role in sorted(self.shared_addresses.items())
        ]
        if notes:
            notes.append(
                "The player cannot probe the bus. If another chip is on it, put that chip's address in the bus's "
                "`reserved`, like `reserved: [0x68]` for a real-time clock."
            )
        if not self.tables.fit_an_avr:
            notes.append("The tables are too large for an AVR, such as an Arduino Uno's or a Mega's.")
        elif self.tables.size > _ROOM_IN_AN_UNO:
            notes.append("The tables are too large for an Arduino Uno, beside the player and Wire.")
        devices = self.model.rig.devices.items()
        return notes + [
            f"Device {quote(name)}: {note}." for name, each in devices for note in each.compiled_notes()
        ]


def compile_show(model: ShowModel, duration: float = math.inf) -> CompiledShow:
    """`duration` cuts the tracks that end later, and those that have a longer loop or none."""
    checks.check(model)
    rig = CapturedRig(model.rig, model.clips)
    checks.check_messages(rig.set_up)
    sources = list(track_sources(replace(model, rig=rig.rig)))
    captured = _capture_all(rig, sources, duration)
    tables = Tables(rig.set_up, captured)

    identifiers = ["LUXCUE_OFF", "LUXCUE_TIMELINE", *cue_identifiers(model.cues)]
    labels = ["all dark", *(source.label for source in sources[1:])]
    tracks = [
        CompiledTrack(identifier, f"{label}; {_summary(track)}")
        for identifier, label, track in zip(identifiers, labels, captured, strict=True)
    ]
    pins = dict.fromkeys(pin for write in rig.set_up if isinstance(write, ChainWrite) for pin in write.pins)
    addresses = {address: role for track in captured for address, role in track.shared_addresses.items()}
    return CompiledShow(model, tables, tracks, list(pins), addresses)


def _capture_all(rig: CapturedRig, sources: Iterable[TrackSource], duration: float) -> list[CapturedTrack]:
    """Raises one InputError with the problems of all the tracks."""
    tracks, problems = [], list[Problem]()
    for source in sources:
        try:
            tracks.append(capture_track(rig, source, duration))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(dict.fromkeys(problems))
    return tracks


def _summary(track: CapturedTrack) -> str:
    seconds = sum(frame.wait_ms for frame in track.frames) / 1000
    cut = " (cut short)" if track.is_cut else ""
    if track.loop:
        return f"loops every {format_time(track.loop_ms / 1000)}{cut}"
    if track.ends:
        return f"ends after {format_time(seconds)}{cut}"
    return f"idle after {format_time(seconds)}" if seconds else "idle at once"
