"""CSV: a header, then a row a frame with its time and each channel's light to six places."""

import csv
import io
import re
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from luxcue.export.frames import Frames

# A spreadsheet runs a cell that starts with one of these signs, and in many locales a semicolon starts a cell.
_BEFORE_A_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[-=+@\uff0d\uff1d\uff0b\uff20])""")

# Light is from 0 to 1, so every cell is as wide as ",0.123456" and can be looked up in two halves.
_THOUSANDTHS = np.array([f",{number / 1000:.3f}" for number in range(1001)], "S6")
_MILLIONTHS = np.array([f"{number:03}" for number in range(1000)], "S3")
_CELL = np.dtype([("thousandths", _THOUSANDTHS.dtype), ("millionths", _MILLIONTHS.dtype)])


def write(frames: Frames, file: BinaryIO) -> None:
    file.write(_header(frames.model.rig.channel_names))
    cells = np.empty(frames.model.rig.channel_count, _CELL)
    for t, light in frames:
        high, low = np.divmod(np.rint(light.astype(np.float64) * 1e6).astype(np.int32), 1000)
        cells["thousandths"], cells["millionths"] = _THOUSANDTHS.take(high), _MILLIONTHS.take(low)
        file.write(b"%.6f%b\n" % (t, cells.tobytes()))


def _header(channels: Iterable[str]) -> bytes:
    line = io.StringIO()
    names = (_BEFORE_A_FORMULA.sub("'", name) for name in channels)
    csv.writer(line, lineterminator="\n").writerow(["time", *names])
    return line.getvalue().encode()
