"""The formats that a show can be rendered to, by suffix."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from luxcue.errors import Error, InputError, Problem, install_advice
from luxcue.export.frames import Frames
from luxcue.values.dates import HOUR_S

Writer = Callable[[Frames, BinaryIO], None]

# Each module has a `write`, and is imported only when it is needed.
FORMATS = {
    ".csv": "luxcue.export.csv_file",
    ".npy": "luxcue.export.npy_file",
    ".gif": "luxcue.export.gif_file",
    ".png": "luxcue.export.png_file",
    ".vcd": "luxcue.export.vcd_file",
    ".fseq": "luxcue.export.fseq_file",
}
HEADER = ".h"
"""A C header is not made of frames of light, so it has no `Writer`."""
SUFFIXES = (*FORMATS, HEADER)
_IN_THE_PICTURES_EXTRA = {"PIL": "Pillow", "vcd": "pyvcd"}


def is_header(path: Path) -> bool:
    return path.suffix.lower() == HEADER


def refuse_for_header(options: Mapping[str, object]) -> None:
    """`options` has, by its name, the value of each option that chooses what happens while a show plays."""
    message = "a C header has each track whole, and your program chooses which to play; leave this out"
    if given := [Problem(name, message) for name, value in options.items() if value]:
        raise InputError(given)


def writer_for(path: Path) -> Writer:
    module = FORMATS.get(path.suffix.lower())
    if module is None:
        raise InputError(f"cannot tell what format to give {path}; end its name with {' or '.join(SUFFIXES)}")
    try:
        writer: Writer = import_module(module).write
    except ModuleNotFoundError as error:
        if not (package := _IN_THE_PICTURES_EXTRA.get((error.name or "").partition(".")[0])):
            raise
        raise Error(f"{path.suffix} needs {package}; {install_advice('pictures')}") from error
    return writer


def as_preview(frames: Frames, path: Path) -> Frames:
    """A chart of an hour or more, whose actions give its date, is a preview. Other frames stay as they are."""
    if path.suffix.lower() == ".png" and frames.duration >= HOUR_S:
        return replace(frames, preview_date=frames.show.first_date(frames.actions))
    return frames
