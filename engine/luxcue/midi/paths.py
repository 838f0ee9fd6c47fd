"""Tells whether a name that a user gave means a MIDI file, a device, or a port."""

import os
import stat
from pathlib import Path

_FILE_SUFFIXES = (".mid", ".midi", ".kar", ".rmi", ".smf")


def is_midi_file(spec: str) -> bool:
    """Whether `spec` means a MIDI file, even a missing one, and not something to listen to."""
    named_like_one = spec.lower().endswith(_FILE_SUFFIXES)
    return os.path.isfile(spec) or (named_like_one and not is_stream(spec))  # noqa: PTH113 (never raises)


def is_stream(path: str) -> bool:
    """Whether `path` is a character device or a FIFO."""
    try:
        mode = Path(path).stat().st_mode
    except (OSError, ValueError):
        return False
    return stat.S_ISCHR(mode) or stat.S_ISFIFO(mode)
