"""A sound file on disk. It is opened for each use, so a show holds neither its samples nor a descriptor."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from luxcue import limits
from luxcue.audio.decoder import AudioDecoder, Samples
from luxcue.errors import InputError
from luxcue.values.input_files import FileStamp, stamp_of

_BLOCK = 65_536  # samples


class AudioFile(NamedTuple):
    """Two are equal if the file has not changed between them."""

    path: Path
    stamp: FileStamp
    rate: int
    length: int
    """In samples."""

    @property
    def duration(self) -> float:
        return self.length / self.rate

    def blocks(self, size: int = _BLOCK) -> Iterator[Samples]:
        """The whole file, `size` samples at a time. Raises InputError at any damage."""
        with closing(AudioDecoder(self.path)) as decoder:
            for start in range(0, self.length, size):
                yield decoder.read(start, min(size, self.length - start))


def open_audio(path: Path) -> AudioFile:
    """Checks the header, and that the file's start and its end can be decoded."""
    stamp = stamp_of(path)
    with closing(AudioDecoder(path)) as decoder:
        rate = decoder.rate
        if not limits.LOWEST_SAMPLE_RATE <= rate <= limits.HIGHEST_SAMPLE_RATE:
            raise InputError(f"{path} has {rate:,} samples a second; save it again at 44,100 or 48,000")
        if decoder.stated_length > limits.AUDIO_SECONDS * rate:
            raise InputError(
                f"{path} is over {limits.AUDIO_SECONDS // 3600} hours long, or does not state its length; "
                "shorten it, or save it again"
            )
        if not (length := decoder.stated_length and decoder.find_length()):
            raise InputError(f"{path} holds no sound; check the file, or save it again")
        decoder.read(0, 1)
    return AudioFile(path, stamp, rate, length)
