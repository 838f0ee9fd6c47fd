"""FSEQ 2.0 without compression, for Falcon Player: light as bytes."""

import logging
import math
from collections.abc import Iterator
from itertools import groupby
from typing import BinaryIO

from luxcue.errors import InputError
from luxcue.export.frames import Frames
from luxcue.fseq.header import START, VERSION_2_BYTES, song_header
from luxcue.hal.quantise import quantise
from luxcue.model.rig import Rig
from luxcue.values.time import TIME_EPSILON

_LONGEST_STEP_MS, _MOST_FRAMES = 255, 2**32 - 1

_log = logging.getLogger("luxcue")


def write(frames: Frames, file: BinaryIO) -> None:
    fps, runs = frames.fps, list(_runs(frames.model.rig))
    frame_bytes = sum(len(levels) for _, levels in runs)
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
    headers = _variable_headers(frames)
    start = START.pack(
        b"PSEQ", VERSION_2_BYTES + len(headers), 0, 2, VERSION_2_BYTES, frame_bytes, count, step_ms
    )
    file.write(start.ljust(VERSION_2_BYTES, b"\0") + headers)
    written = 0
    for shown, (_, light) in enumerate(frames, start=1):
        for channels, levels in runs:
            quantise(light[channels], levels)
        due = count if shown == frames.count else min(_steps_before(shown / fps, step_ms), count)
        file.write(b"".join(levels for _, levels in runs) * (due - written))
        written = due


def _variable_headers(frames: Frames) -> bytes:
    """A player starts the song with the first frame, so an export that starts elsewhere does not name it."""
    if (soundtrack := frames.model.soundtrack) is None:
        return b""
    if frames.model.within_pass(frames.start) > TIME_EPSILON:
        _log.warning("this export does not start where the song does, so it does not name the song")
        return b""
    return song_header(soundtrack.file.path.name)


def _runs(rig: Rig) -> Iterator[tuple[slice, bytearray]]:
    """The channels of each run of devices that take the same number of bytes, and a buffer for those bytes."""
    start = 0
    for width, devices in groupby(rig.devices.values(), lambda device: device.slots_per_channel):
        count = sum(device.channel_count for device in devices)
        yield slice(start, start + count), bytearray(width * count)
        start += count


def _steps_before(seconds: float, step_ms: int) -> int:
    return math.ceil((seconds - TIME_EPSILON) * 1000 / step_ms)
