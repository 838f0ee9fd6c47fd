"""Reads a MIDI file as one list of events in seconds and beats."""

import logging
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, count
from pathlib import Path
from typing import TypeVar

import numpy as np
from mido import Message, MetaMessage
from numpy.typing import NDArray

from luxcue import limits
from luxcue.errors import InputError, Problem, printable
from luxcue.garbage import collector_paused
from luxcue.midi.chunks import FileLayout, MidiFileError, read_layout
from luxcue.midi.events import MidiEvents
from luxcue.midi.meta import decode_meta
from luxcue.midi.stream import plain
from luxcue.midi.tracks import META, TrackReader
from luxcue.values.input_files import read_bytes
from luxcue.values.tempo_map import TempoChange

_Beats = TypeVar("_Beats", float, NDArray[np.float64])

_log = logging.getLogger("luxcue")

_DEFAULT_BPM = 120.0
_NEW_SEQUENCE = b""
"""An event that marks the start of a track in a type 2 file, where the tempo returns to the default."""


@dataclass(frozen=True)
class MidiFile:
    events: MidiEvents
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


def _merge_tracks(data: bytes, layout: FileLayout) -> tuple[NDArray[np.int64], list[bytes], int]:
    """The tick of every event, the events, and the tick at which the file ends."""
    reader, end = TrackReader(data), 0
    for chunk in layout.tracks:
        start = end if layout.sequential else 0
        if layout.sequential:
            reader.add(start, _NEW_SEQUENCE)
        end = max(end, reader.read(chunk, start))
    ticks = np.asarray(reader.ticks)
    order = np.argsort(ticks, kind="stable")
    return ticks[order], [reader.events[index] for index in order.data], end


def _time_events(layout: FileLayout, ticks: NDArray[np.int64], events: list[bytes], end: int) -> MidiFile:
    ticks_per_beat = layout.division * 60 / _DEFAULT_BPM if layout.smpte else layout.division
    beats = ticks / ticks_per_beat
    decoded = {event: _decode(event) for event in dict.fromkeys(events) if event != _NEW_SEQUENCE}
    bpms = {} if layout.smpte else _tempo_events(decoded)
    tempos = [TempoChange(0.0, 0.0, _DEFAULT_BPM)]
    times, timed = np.empty_like(beats), 0
    for index in compress(count(), map(bpms.__contains__, events)):
        if (bpm := bpms[events[index]]) != tempos[-1].bpm:
            stretch, timed = slice(timed, index + 1), index + 1
            times[stretch] = _time_at(tempos[-1], beats[stretch])
            tempo = TempoChange(float(times[index]), float(beats[index]), bpm)
            if tempo.time == tempos[-1].time:
                tempos.pop()
            tempos.append(tempo)
    times[timed:] = _time_at(tempos[-1], beats[timed:])
    if (duration := _time_at(tempos[-1], end / ticks_per_beat)) > limits.SECONDS:
        raise MidiFileError(layout.tracks[-1].end, "the song would last for centuries")
    is_message = np.fromiter(map(decoded.__contains__, events), bool, len(events))
    messages = [decoded[event] for event in events if event != _NEW_SEQUENCE]
    timed_events = MidiEvents(_floats(times[is_message]), _floats(beats[is_message]), messages)
    return MidiFile(timed_events, duration, [] if layout.smpte else tempos)


def _tempo_events(decoded: Mapping[bytes, Message | MetaMessage]) -> dict[bytes, float]:
    """The events that set the tempo, each with its beats a minute."""
    bpms = {
        event: 60e6 / each.tempo for event, each in decoded.items() if each.type == "set_tempo" and each.tempo
    }
    return bpms | {_NEW_SEQUENCE: _DEFAULT_BPM}


def _time_at(tempo: TempoChange, beat: _Beats) -> _Beats:
    return tempo.time + (beat - tempo.beat) * 60 / tempo.bpm


def _floats(values: NDArray[np.float64]) -> Sequence[float]:
    """Unlike numpy's arrays, this gives Python's own floats."""
    return array("d", values.tobytes())


def _decode(event: bytes) -> Message | MetaMessage:
    if event[0] == META and len(event) > 1:  # alone, the same byte is a system reset
        return decode_meta(event[1], event[2:])
    return plain(Message.from_bytes(event))
