"""Decodes parts of a sound file. This is the only module that uses soundfile."""

import os
import re
from bisect import bisect_left
from contextlib import suppress
from functools import cache, reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from luxcue.errors import InputError, install_advice
from luxcue.values.input_files import read_first_bytes
from luxcue.values.time import format_time

Samples = NDArray[np.float32]
"""A row for each sample, and a column for each channel. Full scale is 1."""

_LONGEST_OGG_PAGE = 255 * 1024  # samples
_LONGEST_MP3_RESERVOIR = 32 * 1152  # samples; an MP3 frame keeps some of its data in the frames before it
_MISSING_S = 0.1  # some encoders state a length that is a frame or two too long
_HEAD_BYTES = 64


class AudioDecoder:
    """Every method raises InputError if the file cannot be read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._position: int | None = None
        """The next sample that the file will give, if that is known."""
        self._open()
        self.rate: int = self._file.samplerate
        self.stated_length: int = self._file.frames
        """In samples."""

    def close(self) -> None:
        self._file.close()

    def read(self, start: int, count: int) -> Samples:
        samples = self._read_up_to(start, count)
        if len(samples) < count:
            raise self._damage_at(start + len(samples))
        return np.nan_to_num(samples).clip(-1, 1) if self._file.subtype in ("FLOAT", "DOUBLE") else samples

    def find_length(self) -> int:
        """The number of samples that the file really has. Raises if it states more, because it is cut short."""
        if self._read_up_to(self.stated_length - 1, 1).size:
            return self.stated_length
        length = bisect_left(range(self.stated_length), True, key=lambda at: not self._read_up_to(at, 1).size)
        is_estimate = self._file.format == "MP3" and not _has_xing_header(self._path)
        if not is_estimate and length < self.stated_length - _MISSING_S * self.rate:
            raise self._damage_at(length)
        return length

    def _read_up_to(self, start: int, count: int) -> Samples:
        """Fewer samples come back from a part that is damaged."""
        try:
            if start != self._position:
                self._seek(start)
            samples: Samples = self._file.read(count, dtype="float32", always_2d=True)
        except RuntimeError:  # libsndfile's FLAC decoder does not recover from an error
            self._reopen()
            return np.zeros((0, self._file.channels), np.float32)
        self._position = start + count if len(samples) == count else None
        return samples

    def _open(self) -> None:
        path, sound_file = self._path, _sound_file_class(self._path.name)
        # This also gives the reason if the file cannot be opened, which libsndfile does not.
        head = read_first_bytes(path, _HEAD_BYTES)
        try:
            self._file = sound_file(os.fsencode(path))
        except (RuntimeError, TypeError) as error:  # the second is for a name that ends in .raw
            raise InputError(_unknown_format(path, head)) from error
        self._position = 0

    def _reopen(self) -> None:
        self.close()
        self._open()

    def _seek(self, start: int) -> None:
        sought = start
        if self._file.format == "OGG":
            # libsndfile's seek is exact only in an Ogg file that has just been opened, and only before its last page.
            sought = max(min(start, self.stated_length - _LONGEST_OGG_PAGE), 0)
            self._reopen()
        elif self._file.format == "MP3":
            sought = max(start - _LONGEST_MP3_RESERVOIR, 0)
        self._file.seek(sought)
        self._file.read(start - sought, dtype="float32")

    def _damage_at(self, sample: int) -> InputError:
        # The Ogg decoder passes over damage, so the samples are found to be missing only at the end.
        where = "" if self._file.format == "OGG" else f", at about {format_time(sample // self.rate)}"
        return InputError(f"{self._path} is damaged or cut short{where}; copy it again, or save it again")


def _unknown_format(path: Path, head: bytes) -> str:
    if head.startswith(b"MThd"):
        return f"{path} is a MIDI file, which holds no sound; name it in the show's `midi`"
    if head[4:8] == b"ftyp":
        return f"{path} is an M4A or MP4 file; convert it, as with `ffmpeg -i song.m4a song.flac`"
    return f"{path} is not a sound file that luxcue can read; check it, or save it as WAV, FLAC, MP3 or Ogg"


def _has_xing_header(path: Path) -> bool:
    """Without one, an MP3's length is estimated from the file's size, which includes any picture in its ID3 tag."""
    with suppress(OSError), path.open("rb") as file:
        tag = file.read(10)
        tag_bytes = reduce(lambda size, byte: size << 7 | byte, tag[6:], 0)  # seven bits in each byte
        file.seek(len(tag) + tag_bytes if tag.startswith(b"ID3") else 0)
        return bool(re.search(b"Xing|Info", file.read(_HEAD_BYTES)))
    return False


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
