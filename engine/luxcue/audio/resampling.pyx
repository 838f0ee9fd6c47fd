"""Reads stereo sound between its samples, with a windowed sinc filter.

Resampling libraries convert a stream at a fixed ratio. A player that follows a timeline needs any position, at a ratio
that changes from one block to the next.
"""

from libc.math cimport ceil, fabs, floor

import numpy as np

cdef enum:
    ZEROS = 16  # zero crossings of the filter on each side
    STEPS = 256  # entries of its table from one zero crossing to the next

cdef double KAISER_BETA = 8  # about 80 dB of attenuation
cdef float TABLE[ZEROS * STEPS + 2]

places = np.arange(ZEROS * STEPS + 1) / STEPS
for index, weight in enumerate(np.sinc(places) * np.kaiser(2 * len(places) - 1, KAISER_BETA)[len(places) - 1:]):
    TABLE[index] = weight


cpdef int reach(double step):
    """How many samples the filter needs on each side of a position."""
    return <int>ceil(ZEROS * max(step, 1.0))


def resample(source, double first, double step, int count):
    """`count` samples at `first`, `first + step` and so on. `source` must extend for `reach` beyond them."""
    if first < reach(step) or first + (count - 1) * step + reach(step) >= len(source):
        raise ValueError("the source is too short")
    cdef bytes data = source.tobytes()
    cdef bytearray result = bytearray(2 * count * sizeof(float))
    cdef const float* samples = <const float*><const char*>data
    cdef float* out = <float*><char*>result
    cdef int index
    with nogil:
        for index in range(count):
            filter_at(samples, first + index * step, max(step, 1.0), out + 2 * index)
    return np.frombuffer(result, np.float32).reshape(count, 2)


cdef void filter_at(const float* samples, double position, double width, float* out) noexcept nogil:
    """A `width` above 1 widens the filter, which removes the frequencies that the lower rate cannot carry."""
    cdef float left = 0, right = 0, weight, place
    cdef int index, entry
    for index in range(<int>ceil(position - ZEROS * width), <int>floor(position + ZEROS * width) + 1):
        place = fabs(index - position) * (STEPS / width)
        entry = <int>place
        weight = TABLE[entry] + (TABLE[entry + 1] - TABLE[entry]) * (place - entry)
        left += weight * samples[2 * index]
        right += weight * samples[2 * index + 1]
    out[0], out[1] = left / width, right / width
