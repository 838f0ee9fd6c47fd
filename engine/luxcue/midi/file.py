"""Reads a MIDI file as one list of events in seconds and beats."""

import logging
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from mido import Message, MetaMessage

from luxcue import limits
from luxcue.errors import InputError, Problem, printable
from luxcue.garbage import collector_paused
from luxcue.midi.chunks import FileLayout, MidiFileError, read_layout
from luxcue.midi.meta import decode_meta
from luxcue.midi.stream import plain
from luxcue.midi.tracks import META, TrackReader
from luxcue.values.input_files import read_bytes
from luxcue.values.tempo_map import TempoChange

_log = logging.getLogger("luxcue")

_DEFAULT_BPM = 120.0
_NEW_SEQUENCE = b""
"""An event that marks the start of a track in a type 2 file, where the tempo returns to the default."""


class MidiEvent(NamedTuple):
    time: float
    """Seconds."""
    beat: float
    """Quarter notes. A file with SMPTE division has none of its own, and is counted at 120 a minute."""
    message: Message | MetaMessage
    """Equal messages are one object, so copy one to change it."""


@dataclass(frozen=True)
class MidiFile:
    events: list[MidiEvent]
    """In order of time, then of track. A note-on of velocity 0 is a note-off; ends of tracks are left out."""
    duration: float
    """Seconds to the end of the last track."""
    tempos: list[TempoChange]
    """At rising times from 0. Empty with SMPTE division, where tempo does not apply."""


def read_midi_file(path: str | Path) -> MidiFile:
    data = read_bytes(Path(path))
    try:
        layout = read_layout(data)
        with collector_paused():
            midi_file = _time_events(layout, *_merge_tracks(data, layout))
    except MidiFileError as damage:
        raise InputError([Problem(f"{path}: byte {damage.offset}", str(damage))]) from None
    if layout.missing_tracks:
        found = len(layout.tracks)
        cause = f"{path} has only {found} of its {found + layout.missing_tracks} tracks"
        _log.warning("%s; if a part is missing, export the file again", printable(cause))
    return midi_file


def _merge_tracks(data: bytes, layout: FileLayout) -> tuple[list[tuple[int, bytes]], int]:
    """Every event with its tick, and the tick at which the file ends."""
    reader, end = TrackReader(data), 0
    for chunk in layout.tracks:
        start = end if layout.sequential else 0
        if layout.sequential:
            reader.events.append((start, _NEW_SEQUENCE))
        end = max(end, reader.read(chunk, start))
    return sorted(reader.events, key=itemgetter(0)), end


def _time_events(layout: FileLayout, ticked: list[tuple[int, bytes]], end: int) -> MidiFile:
    ticks_per_beat = layout.division * 60 / _DEFAULT_BPM if layout.smpte else layout.division
    tempos = [TempoChange(0.0, 0.0, _DEFAULT_BPM)]

    def time_at(beat: float) -> float:
        tempo = tempos[-1]
        return tempo.time + (beat - tempo.beat) * 60 / tempo.bpm

    def change_tempo(beat: float, bpm: float) -> None:
        if not layout.smpte and bpm != tempos[-1].bpm:
            tempo = TempoChange(time_at(beat), beat, bpm)
            if tempo.time == tempos[-1].time:
                tempos.pop()
            tempos.append(tempo)

    events = []
    decode = cache(_decode)
    for tick, event in ticked:
        beat = tick / ticks_per_beat
        if event == _NEW_SEQUENCE:
            change_tempo(beat, _DEFAULT_BPM)
            continue
        if (time := time_at(beat)) > limits.SECONDS:
            break
        message = decode(event)
        events.append(MidiEvent(time, beat, message))
        if message.type == "set_tempo" and message.tempo:
            change_tempo(beat, 60e6 / message.tempo)
    if (duration := time_at(end / ticks_per_beat)) > limits.SECONDS:
        raise MidiFileError(layout.tracks[-1].end, "the song would last for centuries")
    return MidiFile(events, duration, [] if layout.smpte else tempos)


def _decode(event: bytes) -> Message | MetaMessage:
    if event[0] == META and len(event) > 1:  # alone, the same byte is a system reset
        return decode_meta(event[1], event[2:])
    return plain(Message.from_bytes(event))
