"""A show's `midi` key."""

import os
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Integer
from luxcue.values.time import Time
from luxcue.values.words import Flag, as_list, quote


def _as_text(path: object) -> object:
    return os.fsdecode(path) if isinstance(path, os.PathLike) else path


_Name = Annotated[str, BeforeValidator(_as_text)]


class MidiSettings(KeysModel):
    file: _Name | None = None
    ports: Annotated[tuple[_Name, ...], BeforeValidator(as_list)] = ()
    clock: Flag = True
    timecode: Flag = True
    offset: Time = 0.0
    """The time code at which the timeline starts."""
    device_id: Annotated[Integer, Field(ge=0, le=126)] | None = None
    """For MIDI Show Control. With none, commands to every device are obeyed."""


def read_midi_settings(node: Node, context: Mapping[str, Any]) -> MidiSettings:
    if isinstance(node.value, str | os.PathLike):
        return MidiSettings(file=os.fsdecode(node.value))
    if isinstance(node.value, Mapping):
        return node.parse(MidiSettings, context=context) or MidiSettings()
    if node.value is not None:
        node.report(f"{quote(node.value)} does not fit here; name a MIDI file, or write {{ports: [NAME]}}")
    return MidiSettings()
