"""Works out how loud each band of a song is, a hundred times a second.

1. The song is mixed to mono, and a Hann window of about 46 ms is centred on each row's time. So a band rises with its
   sound, neither before nor after it.
2. A band's amplitude is the root of the power in its bins.
3. Each band is scaled so that its loud moments are 1. A band that the song hardly uses is scaled less, so that noise
   and the leakage of other bands stay dark.
4. A band rises at once, and falls in a straight line.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from luxcue.audio.bands import NAMED_BANDS, SPECTRUM_BANDS, SPECTRUM_HZ
from luxcue.audio.file import AudioFile

_ROWS_PER_S = 100
_WINDOW_S = 0.046
_FALL_S = 0.3  # from 1 to 0
_ROWS_AT_ONCE = 128
_LOUD_PERCENTILE = 98
_SILENT = 0.01  # of a band's peak; quieter rows do not count towards the percentile
# The smallest amplitude that a band may scale to 1, as a share of the whole song's. Music has less power at high
# frequencies, so from the corner on this falls by 3 dB in each octave.
_LEAST_SHARE, _CORNER_HZ = 0.1, 500
_LEAST_AMPLITUDE = 1e-3  # so that the dither of a silent file stays dark
_FULL = np.iinfo(np.uint16).max

_BANDS_HZ = [*NAMED_BANDS.values(), *pairwise(np.geomspace(*SPECTRUM_HZ, SPECTRUM_BANDS + 1))]


class Analysis(NamedTuple):
    levels: NDArray[np.uint16]
    """A row for each moment, with the named bands and then those of the spectrum. 65,535 is 1."""
    rows_per_s: float


@lru_cache(maxsize=2)  # so that a reload does not repeat it
def analyse(file: AudioFile) -> Analysis:
    """The rows go on past the song's end, until every band has fallen to 0. Raises InputError at any damage."""
    hop = round(file.rate / _ROWS_PER_S)
    rows_per_s = file.rate / hop
    rows = math.ceil((file.duration + _WINDOW_S + _FALL_S) * rows_per_s) + 1
    amplitudes, filled = np.zeros((rows, len(_BANDS_HZ)), np.float16), 0
    for block in _amplitudes(file, hop):
        amplitudes[filled : filled + len(block)] = block
        filled += len(block)
    levels = amplitudes.view(np.uint16)  # each column is replaced in place, because an hour's rows take 14 MB
    whole = _loud_amplitude(amplitudes[:, 0].astype(np.float32))
    for band, (low_hz, _) in enumerate(_BANDS_HZ):
        own = amplitudes[:, band].astype(np.float32)
        least = max(whole * _LEAST_SHARE * math.sqrt(min(_CORNER_HZ / low_hz, 1)), _LEAST_AMPLITUDE)
        scaled = np.minimum(own / max(_loud_amplitude(own), least), 1)
        levels[:, band] = np.rint(_with_fall(scaled, 1 / (_FALL_S * rows_per_s)) * _FULL)
    return Analysis(levels, rows_per_s)


def _amplitudes(file: AudioFile, hop: int) -> Iterator[NDArray[np.float64]]:
    """Blocks of rows. A full-scale sine wave gives 1."""
    size = 2 ** round(math.log2(_WINDOW_S * file.rate))
    window = np.hanning(size + 1)[:-1]
    # It stays float64, because numpy's FFT is several times slower on float32.
    window /= math.sqrt(size * np.sum(window**2) / 4)
    bins = [_bins(low * size / file.rate, high * size / file.rate) for low, high in _BANDS_HZ]
    pending = np.zeros(size // 2, np.float32)
    for block in chain(file.blocks(_ROWS_AT_ONCE * hop), [np.zeros((size, 1), np.float32)]):
        pending = np.concatenate([pending, sum(block.T) / block.shape[1]])
        if len(pending) >= size:
            spectra = np.fft.rfft(sliding_window_view(pending, size)[::hop] * window)
            power = spectra.real**2 + spectra.imag**2
            yield np.sqrt(np.transpose([power[:, own].sum(axis=1) for own in bins]))
            pending = pending[len(spectra) * hop :]


def _bins(low: float, high: float) -> slice:
    """At least one. A constant offset in the sound reaches bins 0 and 1, so those are left out."""
    first = max(math.ceil(low), 2)
    return slice(first, max(math.ceil(high), first + 1))


def _loud_amplitude(amplitudes: NDArray[np.float32]) -> float:
    return float(np.percentile(amplitudes[amplitudes >= _SILENT * amplitudes.max()], _LOUD_PERCENTILE))


def _with_fall(levels: NDArray[np.float32], fall: float) -> NDArray[np.float64]:
    """result[n] = max(levels[n], result[n - 1] - fall)"""
    fallen = np.arange(len(levels), dtype=np.float64) * fall
    return np.maximum.accumulate(levels + fallen) - fallen
