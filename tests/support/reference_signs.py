"""`text`, `digits` and `image` by the formulas of docs/signs.md, a pixel at a time and in exact arithmetic."""

import math
from fractions import Fraction
from itertools import accumulate

import numpy as np

EPSILON = Fraction(1, 10**7)

# The usual codes, with segment a as bit 0 and g as bit 6.
SEVEN_SEGMENT_CODES = dict(
    zip("0123456789AbCdEF- ", bytes.fromhex("3f065b4f666d7d077f6f777c395e79714000"), strict=True)
)


def text(t, pixels, line, color, speed):
    """`line` has the levels of the whole text, by row and column."""
    height, width = line.shape
    top, left = (pixels.height - height) // 2, (pixels.width - width) // 2
    if width > pixels.width:
        left = pixels.width - math.floor((Fraction(t) + EPSILON) * Fraction(speed)) % (pixels.width + width)
    cells = zip(pixels.column - left, pixels.row - top, strict=True)
    return np.outer([line[y, x] if 0 <= x < width and 0 <= y < height else 0 for x, y in cells], color)


def digits(count, characters, color, segments):
    """`characters` has a character, and whether its point is lit, for each digit that the text takes."""
    places = count // len(segments)
    shown = [("-", False)] * places if len(characters) > places else characters
    shown = [(" ", False)] * (places - len(shown)) + shown
    levels = [
        has_point if segment == "." else SEVEN_SEGMENT_CODES[character] >> "abcdefg".index(segment) & 1
        for character, has_point in shown
        for segment in segments
    ]
    return np.outer(levels + [0] * (count - len(levels)), color)


def image(t, pixels, frames, milliseconds, fit):
    """Red, green and blue, each multiplied by the opacity, and the opacity. `frames` are RGBA from 0 to 1."""
    ends = list(accumulate(milliseconds))
    elapsed = (Fraction(t) + EPSILON) * 1000 % ends[-1]
    frame = next(frame for frame, end in zip(frames, ends, strict=True) if elapsed < end)
    frame = np.dstack([frame[..., :3] * frame[..., 3:], frame[..., 3]])
    height, width = frame.shape[:2]
    across, down = Fraction(pixels.width, width), Fraction(pixels.height, height)
    scales = {"contain": [min(across, down)] * 2, "cover": [max(across, down)] * 2, "none": [1, 1]}
    across, down = scales.get(fit, (across, down))
    result = np.zeros((len(pixels), 4))
    for index, (column, row) in enumerate(zip(pixels.column.tolist(), pixels.row.tolist(), strict=True)):
        xs, ys = _sources(column, pixels.width, width, across), _sources(row, pixels.height, height, down)
        if xs and ys:
            result[index] = frame[np.ix_(ys, xs)].mean(axis=(0, 1))
    return result


def _sources(cell, cells, length, scale):
    """The picture's pixels, along one axis, that give a cell its colour."""
    drawn = max(math.floor(length * scale + Fraction(1, 2)), 1)
    cell -= (cells - drawn) // 2
    if not 0 <= cell < drawn:
        return []
    if drawn >= length:
        return [math.floor((cell + Fraction(1, 2)) * length / drawn)]
    return [each for each in range(length) if cell < (each + Fraction(1, 2)) * drawn / length <= cell + 1]
