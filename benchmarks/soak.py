"""Drift and memory growth over 30 days on the injected clock, and over ten real minutes.

The light that a simulated chip gives is a sawtooth, so each sample of it says what time the chip was told it is.
"""

import gc
import os
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import luxcue
from benchmarks.measure import Result, at_most
from luxcue.output.runner import ManualRunner

DAYS, MINUTES = 30, 10
SAMPLES = 600
STEPS = 256  # of the chip's PWM


def run() -> Iterator[Result]:
    yield from injected()
    yield from real()


def injected() -> Iterator[Result]:
    runner, show = ManualRunner(), sawtooth(fps=0.3)
    with luxcue.Player(show, sim=True, _runner=runner) as player:
        # Thirty days of reading back, once a second, would take far longer than the frames.
        player._engine._outputs.senders["main"].link.service_at = float("inf")
        yield from soak(f"{DAYS} days, injected clock", player, DAYS * 86_400, runner.wait)


def real() -> Iterator[Result]:
    with luxcue.Player(sawtooth(fps=25), sim=True) as player:
        yield from soak(
            f"{MINUTES} real minutes",
            player,
            MINUTES * 60,
            lambda t: time.sleep(max(t - time.monotonic(), 0)),
        )


def sawtooth(fps: float) -> luxcue.Show:
    """It rises for 32 frames, so that one frame is 8 steps of the chip's PWM."""
    rig = {
        "buses": {"main": {"type": "i2c", "speed": "400kHz"}},
        "devices": {"chip": {"type": "tlc59108", "bus": "main", "address": 0x40}},
        "fixtures": {"lamps": {"device": "chip", "count": 8, "gamma": 1}},
    }
    show = luxcue.Show(rig, fps=fps, loop=True)
    show.add("fade", target="lamps[0]", duration=32 / fps)
    show.add_cue("flash", [{"target": "lamps[1:]", "effect": "solid"}], fade_out=2 / fps)
    return show


def soak(name: str, player: luxcue.Player, seconds: float, wait: Callable[[float], None]) -> Iterator[Result]:
    fps, epoch = player.show.fps, player._engine._scheduler.epoch
    lags, resident = [], []
    for sample in range(1, SAMPLES + 1):
        frame = round(sample * seconds * fps / SAMPLES)
        wait(epoch + (frame + 0.5) / fps)
        shown = float(player.light()[0]) * 32
        lags.append((frame - shown + 16) % 32 - 16)
        player.toggle("flash")
        if sample in (SAMPLES // 10, SAMPLES):
            resident.append(resident_kib())
    tenth = SAMPLES // 10
    drift = abs(statistics.median(lags[-tenth:]) - statistics.median(lags[:tenth]))
    behind = sum(abs(lag) > 0.75 for lag in lags)
    note = f"({behind} of {SAMPLES} samples off their frame; {player._engine._scheduler.frames:,} frames)"
    yield at_most(f"{name}: drift", drift, 32 / STEPS, " frames", note)
    yield at_most(f"{name}: memory growth", resident[1] - resident[0], 512, " KiB", "after the first tenth")


def resident_kib() -> float:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1024
