"""Packs what the banks must do into the driver's program."""

import math
import struct
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from luxcue.hal.offloader import Fade, Job, Program
from luxcue.hal.waveform import Piece, Waveform
from luxcue.values.time import TIME_EPSILON
from luxcue_backends.tca6507.registers import BANKS, FULL, intensity_code

_BANK = struct.Struct("=BB5BBI")  # the driver's struct Bank


class BankSetting(NamedTuple):
    """How a job runs on its banks. Times are seconds since playing began."""

    codes: tuple[int, ...]
    banks: tuple[int | None, ...]
    """The bank of each of the job's channels. None for one that is too dim to light."""
    entry: Piece
    """The first restart. Until then the job is streamed."""
    restarts: Waveform | None
    """The later restarts."""

    def last_restart(self, t: float) -> Piece:
        """The latest restart at or before `t`. For a time before the entry, it is the entry."""
        latest = self.restarts.piece_at(t) if self.restarts else self.entry
        return latest if latest.start > self.entry.start + TIME_EPSILON else self.entry


def pack(
    running: Sequence[tuple[Job, BankSetting]],
    t: float,
    peaks: Sequence[float],
    *,
    streamed: int,
    least_code: int,
    measures: bool,
) -> Program:
    settings: dict[int, BankSetting] = {}
    lights: list[dict[int, float]] = [{} for _ in range(BANKS)]
    until = math.inf
    for job, setting in running:
        if t + TIME_EPSILON < setting.entry.start:
            until = min(until, setting.entry.start)
            continue
        if setting.restarts:
            until = min(until, next(setting.restarts.pieces_after(t)).start)
        for channel, light, bank in zip(job.levels.channels, job.levels.lights, setting.banks, strict=True):
            if bank is not None:
                settings[bank] = setting
                lights[bank][channel] = light if isinstance(job.motion, Fade) else peaks[channel]

    banks, on_banks = [bytes(_BANK.size)] * BANKS, 0
    for bank, setting in settings.items():
        intensity, outputs = _intensity_and_outputs(tuple(lights[bank].items()), least_code)
        outputs &= ~streamed
        restart = setting.last_restart(t)
        serial = round(restart.start * 1e4) % 0xFFFFFFFF + 1
        banks[bank] = _BANK.pack(outputs, intensity, *setting.codes, restart.region, serial)
        on_banks |= outputs
    for job, setting in running:
        if None in setting.banks:  # those outputs stay dark, so they need no frames either
            pairs = zip(job.levels.channels, setting.banks, strict=True)
            on_banks |= sum(1 << channel for channel, bank in pairs if bank is None)
    return Program(b"".join(banks) + bytes([measures]), until, on_banks)


@lru_cache(64)
def _intensity_and_outputs(lights: tuple[tuple[int, float], ...], least_code: int) -> tuple[int, int]:
    """A bank has one intensity, so an output that is dimmed more than the others is left out of the mask."""
    codes = [intensity_code(light, least_code) for _, light in lights]
    intensity = max(codes)
    return intensity, sum(
        1 << channel
        for (channel, light), code in zip(lights, codes, strict=True)
        if code == intensity or (code and intensity - FULL * light < 1)
    )
