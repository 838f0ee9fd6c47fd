"""Reads a sound file for playing: in stereo, from any position and at any speed."""

import math

import numpy as np

from luxcue.audio.decoder import AudioDecoder, Samples
from luxcue.audio.file import AudioFile
from luxcue.audio.resampling import reach, resample
from luxcue.errors import InputError

_KEPT_S = 1.0
"""A player mixes ahead, and goes back to the present at each change. Samples are kept for longer than that lead."""


class AudioReader:
    """Before the file's start its first sample is repeated, and after its end its last. Damaged parts are silent."""

    def __init__(self, file: AudioFile) -> None:
        self.failure: str | None = None
        """While it reads a part that cannot be decoded, the message about the first such part."""
        self._first_failure: str | None = None
        self._file = file
        self._decoder: AudioDecoder | None = None
        self._start, self._kept = 0, np.zeros((0, 2), np.float32)

    def close(self) -> None:
        if self._decoder:
            self._decoder.close()
        self._decoder = None

    def read(self, first: float, step: float, count: int) -> Samples:
        """`count` samples: the first at position `first` of the file, and each `step` after the one before."""
        if step == 1 and first == int(first):
            return self._samples(int(first), int(first) + count)
        start = math.floor(first) - reach(step)
        source = self._samples(start, math.ceil(first + count * step) + reach(step))
        return resample(source, first - start, step, count)

    def _samples(self, start: int, stop: int) -> Samples:
        if 0 <= start < stop <= self._file.length:
            self._keep(start, stop)
            return self._kept[start - self._start : stop - self._start]
        places = np.arange(start, stop).clip(0, self._file.length - 1)
        self._keep(int(places[0]), int(places[-1]) + 1)
        samples: Samples = self._kept.take(places - self._start, axis=0)
        return samples

    def _keep(self, start: int, stop: int) -> None:
        if not self._start <= start <= self._start + len(self._kept):
            self._start, self._kept = start, self._kept[:0]
        if (end := self._start + len(self._kept)) < stop:
            dropped = max(start - round(_KEPT_S * self._file.rate) - self._start, 0)
            self._kept = np.concatenate([self._kept[dropped:], self._decode(end, stop - end)])
            self._start += dropped

    def _decode(self, start: int, count: int) -> Samples:
        try:
            self._decoder = self._decoder or AudioDecoder(self._file.path)
            samples, self.failure = self._decoder.read(start, count), None
        except InputError as error:
            self.close()
            self.failure = self._first_failure = self._first_failure or str(error)
            samples = np.zeros((count, 2), np.float32)
        if samples.shape[1] == 2:
            return samples
        return np.repeat(samples.mean(axis=1, keepdims=True), 2, axis=1)
