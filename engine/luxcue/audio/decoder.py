"""Decodes parts of a sound file. This is the only module that uses soundfile."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from luxcue.errors import InputError, install_advice
from luxcue.values.input_files import stamp_of

Samples = NDArray[np.float32]
"""A row for each sample, and a column for each channel. Full scale is 1."""

_LONGEST_OGG_PAGE = 255 * 1024  # samples
_FIX = "check the file, or save it again as WAV, FLAC, MP3 or Ogg"


class AudioDecoder:
    """Every method raises InputError if the file cannot be read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._position: int | None = None
        """The next sample that the file will give, if that is known."""
        self._open()
        self.rate: int = self._file.samplerate
        self.length: int = self._file.frames
        """In samples."""

    def close(self) -> None:
        self._file.close()

    def read(self, start: int, count: int) -> Samples:
        """The samples must lie within `length`."""
        if start != self._position:
            self._seek(start)
        self._position = None
        with self._reporting_damage():
            samples: Samples = self._file.read(count, dtype="float32", always_2d=True)
        self._position = start + len(samples)
        if missing := count - len(samples):
            if self._file.format != "MP3":  # whose length may be only an estimate
                raise InputError(f"{self._path} is damaged or cut short; {_FIX}")
            samples = np.pad(samples, ((0, missing), (0, 0)))
        if self._file.subtype in ("FLOAT", "DOUBLE"):
            samples = np.nan_to_num(samples).clip(-1, 1)
        return samples

    def _open(self) -> None:
        path, sound_file = self._path, _sound_file_class(self._path.name)
        try:
            if path.stat() and stamp_of(path) is None:  # opening a pipe could block for ever
                raise InputError(f"{path} is not a file; name a file, not a folder or a device")
            path.open("rb").close()  # libsndfile would not say why it cannot
        except InputError:
            raise
        except (OSError, ValueError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"cannot read {path}: {cause}; check the path and its permissions") from error
        try:
            self._file = sound_file(os.fsencode(path))
        except (RuntimeError, TypeError) as error:  # the second is for a name that ends in .raw
            raise InputError(f"{path} is not a sound file that luxcue can read; {_FIX}") from error
        self._position = 0

    def _seek(self, start: int) -> None:
        landing = start
        if self._file.format == "OGG":
            # libsndfile's seek is exact only in an Ogg file that has just been opened, and only before its last page.
            landing = max(min(start, self.length - _LONGEST_OGG_PAGE), 0)
            self._file.close()
            self._open()
        with self._reporting_damage():
            self._file.seek(landing)
            self._file.read(start - landing, dtype="float32")

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise InputError(f"{self._path} is damaged or cut short; {_FIX}") from error


def _sound_file_class(name: str) -> Any:
    try:
        return _import_sound_file()
    except ImportError as error:
        raise InputError(f"reading {name} needs soundfile; {install_advice('audio')}") from error
    except OSError as error:
        raise InputError(f"reading {name} needs libsndfile; run `sudo apt install libsndfile1`") from error


@cache
def _import_sound_file() -> Any:
    import soundfile

    class SequentialFile(soundfile.SoundFile):  # type: ignore[misc]
        def seekable(self) -> bool:
            """Otherwise soundfile seeks after every read, which makes FLAC and MP3 several times slower."""
            return False

    return SequentialFile
