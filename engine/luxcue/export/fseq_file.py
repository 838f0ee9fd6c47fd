"""FSEQ 2.0 without compression, for Falcon Player: light as bytes."""

import logging
import math
from typing import BinaryIO

from luxcue.errors import InputError
from luxcue.export.frames import Frames
from luxcue.fseq.header import START, VERSION_2_BYTES
from luxcue.hal.quantise import quantise
from luxcue.values.time import TIME_EPSILON

_LONGEST_STEP_MS, _MOST_FRAMES = 255, 2**32 - 1

_log = logging.getLogger("luxcue")


def write(frames: Frames, file: BinaryIO) -> None:
    fps, levels = frames.fps, bytearray(frames.model.rig.channel_count)
    step_ms = min(max(round(1000 / fps), 1), _LONGEST_STEP_MS)
    count = max(_steps_before(frames.duration, step_ms), 1)
    if count > _MOST_FRAMES:
        raise InputError(f"an FSEQ file holds {_MOST_FRAMES:,} frames at most; use a shorter --duration")
    if not math.isclose(step_ms * fps, 1000):
        _log.warning(
            f"an FSEQ frame lasts a whole number of milliseconds, up to {_LONGEST_STEP_MS}, and this show's last "
            f"{1000 / fps:.4g}; to keep its length, frames are repeated or left out to make {count:,} "
            f"of {step_ms} ms. `fps: {1000 / step_ms:.12g}` avoids that"
        )
    start = START.pack(b"PSEQ", VERSION_2_BYTES, 0, 2, VERSION_2_BYTES, len(levels), count, step_ms)
    file.write(start.ljust(VERSION_2_BYTES, b"\0"))
    written = 0
    for shown, (_, light) in enumerate(frames, start=1):
        quantise(light, levels)
        due = count if shown == frames.count else min(_steps_before(shown / fps, step_ms), count)
        file.write(levels * (due - written))
        written = due


def _steps_before(seconds: float, step_ms: int) -> int:
    return math.ceil((seconds - TIME_EPSILON) * 1000 / step_ms)
