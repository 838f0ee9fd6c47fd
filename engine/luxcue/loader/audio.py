"""Reads a show's `audio` key."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from luxcue import limits
from luxcue.errors import InputError
from luxcue.model.soundtrack import Soundtrack
from luxcue.values.input_files import InputFile
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Level, number_text, written_as
from luxcue.values.time import TIME_PATTERN, parse_time
from luxcue.values.words import as_yaml, nearest, quote

_SUFFIXES = (".wav", ".flac", ".mp3", ".ogg", ".opus", ".aiff")
NO_SOUNDTRACK = "this follows the show's music, and it has none; add a line like `audio: song.flac`"


def _parse_offset(value: object, info: ValidationInfo) -> float:
    text, tempo = number_text(value), (info.context or {})["tempo"]
    if isinstance(value, int | float) and value < 0:
        seconds = -parse_time(-value)
    elif text.startswith("-"):
        seconds = -parse_time(text[1:], tempo)
    else:
        seconds = parse_time(value, tempo)
    if abs(seconds) > limits.AUDIO_OFFSET_S:
        raise InputError(
            f"{quote(value)} is over {limits.AUDIO_OFFSET_S} s; "
            "give the time that the sound takes to reach the audience, like 150ms"
        )
    return float(seconds)


def _parse_device(value: object) -> str | int:
    if number_text(value).isdecimal():
        return int(number_text(value))
    if (isinstance(value, str) and value.strip()) or (type(value) is int and value >= 0):
        return value
    raise InputError(
        f"{quote(value)} is not a sound device; give part of its name, as `python -m sounddevice` lists it"
    )


_Offset = Annotated[float, PlainValidator(_parse_offset), written_as(f"-?{TIME_PATTERN}", "150ms or -20ms")]
_Device = Annotated[str | int, PlainValidator(_parse_device), WithJsonSchema({"type": ["string", "integer"]})]


class AudioKeys(KeysModel):
    file: InputFile
    offset: _Offset = 0.0
    device: _Device | None = None
    volume: Level = 1.0


def read_soundtrack(node: Node, context: Mapping[str, Any]) -> Soundtrack | None:
    """None if the show has none, or once its mistakes are reported."""
    if isinstance(node.value, str | os.PathLike):
        keys, named = node.with_value({"file": node.value}).parse(AudioKeys, context=context), node
    elif isinstance(node.value, Mapping):
        keys, named = node.parse(AudioKeys, context=context), node["file"]
    else:
        if node.value is not None:
            node.report(f"{quote(node.value)} does not fit here; name one sound file, like song.flac")
        return None
    from luxcue.audio.file import open_audio

    if keys and (meant := _meant_file(keys.file)):
        named.report(f"{keys.file} does not exist; did you mean {as_yaml(meant)}?")
        return None
    if keys is None or (file := named.attempt(open_audio, keys.file)) is None:
        return None
    return Soundtrack(file, keys.offset, keys.device, keys.volume, named.place)


def _meant_file(path: Path) -> str | None:
    """For a path that does not exist, the name in its folder that is nearly the same, or that starts with it.

    The second finds a name that lacks its suffix, or that YAML has cut off at a `#`.
    """
    with suppress(OSError, ValueError):
        if not path.exists():
            names = sorted(each.name for each in path.parent.iterdir() if each.suffix.lower() in _SUFFIXES)
            longer = (name for name in names if name.startswith(path.name))
            return nearest(path.name, names) or next(longer, None)
    return None
