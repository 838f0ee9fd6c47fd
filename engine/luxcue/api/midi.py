"""The MIDI files and ports that a show is played from. Nothing of MIDI is imported unless there are some."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from luxcue.errors import InputError
from luxcue.loader.midi import MidiSettings
from luxcue.loader.show import ShowModel
from luxcue.playback.event_track import EventTrack
from luxcue.values.node import Node
from luxcue.values.words import quote

if TYPE_CHECKING:
    from luxcue.midi.file import MidiFile

MidiSources = str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None


class MidiInputs(NamedTuple):
    midi_files: tuple["MidiFile", ...] = ()
    ports: tuple[str, ...] = ()

    def replaced(self, sources: MidiSources, *, offline: bool = False) -> "MidiInputs":
        """Files among `sources` stand in for these files, and ports for these ports. `offline` has no ports."""
        own_ports = () if offline else self.ports
        if not (specs := _specs(sources)):
            return MidiInputs(self.midi_files, own_ports)
        from luxcue.inputs.midi.ports import is_midi_file
        from luxcue.midi.file import read_midi_file

        ports = tuple(spec for spec in specs if not is_midi_file(spec))
        if ports and offline:
            raise InputError(
                f"{quote(ports[0])} is not a MIDI file; name one, as only playing can use a port"
            )
        midi_files = tuple(read_midi_file(spec) for spec in specs if spec not in ports)
        return MidiInputs(midi_files or self.midi_files, ports or own_ports)

    def script(self, model: ShowModel) -> EventTrack | None:
        if not self.midi_files:
            return None
        from luxcue.inputs.midi.event_track import event_track_of

        return event_track_of(self.midi_files, model)

    def timing(self) -> EventTrack | None:
        """The script's length and tempos, without the work of finding its actions."""
        if not self.midi_files:
            return None
        from luxcue.inputs.midi.event_track import timing_of

        return timing_of(self.midi_files)

    def keep_open(self, model: ShowModel) -> bool:
        """Whether playing outlasts the last clip, because a port may yet wind the timeline back."""
        return bool(self.ports and not self.midi_files and not model.settings.duration)


def read_inputs(node: Node, settings: MidiSettings, folder: Path) -> MidiInputs:
    """The inputs that a show names under its `midi` key, which is `node`."""
    ports = tuple(dict.fromkeys(settings.ports))
    if settings.file is None:
        return MidiInputs((), ports)
    from luxcue.midi.file import read_midi_file

    place = node if node["file"].value is None else node["file"]
    midi_file = place.attempt(read_midi_file, folder / settings.file)
    return MidiInputs((midi_file,) if midi_file else (), ports)


def _specs(sources: MidiSources) -> list[str]:
    if sources is None:
        return []
    specs = (
        list(sources) if isinstance(sources, Iterable) and not isinstance(sources, str | bytes) else [sources]
    )
    for spec in specs:
        if not isinstance(spec, str | os.PathLike):
            raise InputError(
                f"{quote(spec)} is not a MIDI input; give a file's path, or part of a port's name"
            )
    return list(dict.fromkeys(os.fsdecode(spec) for spec in specs))
