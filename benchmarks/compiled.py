"""The sizes of shows that are compiled to C, and whether a simulated Uno keeps up with the marquee."""

import logging
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import luxcue
from benchmarks.measure import Result
from tests.support import uno
from tests.support.compiled import Chips, avr_sizes

ROOT = Path(__file__).parent.parent
FRONT_PANEL = ROOT / "examples/front-panel"
MARQUEE_S = 20
WITHIN_S = 0.009


def under(measure: str, size: int, limit: int) -> Result:
    return Result(measure, f"{size:,} B", f"< {limit:,} B", size < limit)


def run() -> Iterator[Result]:
    if not uno.IS_INSTALLED:
        yield Result("Compiled shows", uno.MISSING)
        return
    logging.disable(logging.WARNING)  # the samples have triggers and variables
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield from sizes(Path(folder))
            yield from on_an_uno(Path(folder))
    finally:
        logging.disable(logging.NOTSET)


def sizes(folder: Path) -> Iterator[Result]:
    luxcue.load(ROOT / "shows/status-lights.yaml").export(folder / "show.h")
    code, ram, tables = avr_sizes(folder)
    yield under("The player on an AVR: flash", code, 1024)
    yield under("  RAM", ram, 32)
    yield under("The status lights' tables", tables, 1024)
    luxcue.load(ROOT / "shows/band.yaml").export(folder / "show.h")
    code, ram, _ = avr_sizes(folder)
    yield under("The player with TLC59482 chains: flash", code, 1024)
    yield under("  RAM", ram, 32)


def on_an_uno(folder: Path) -> Iterator[Result]:
    sketch = (FRONT_PANEL / "front-panel.ino").read_text()
    luxcue.load(FRONT_PANEL / "show.yaml").export(folder / "show.h")
    _, flash, ram = uno.build(sketch, folder)
    yield Result("The front panel's whole sketch: flash, RAM", f"{flash:,} B, {ram} B")

    marquee = luxcue.load(ROOT / "shows/marquee.yaml")
    marquee.export(folder / "show.h")
    program, flash, _ = uno.build(re.sub(r"LUXCUE_CUE_\w+", "LUXCUE_OFF", sketch), folder)
    yield under("The marquee's whole sketch, at 100 fps: flash", flash, uno.FLASH_BYTES + 1)
    marquee.export(folder / "light.npy", chips=True)
    times = np.arange(MARQUEE_S * marquee.fps) / marquee.fps
    light = uno.run(program, Chips(marquee), times + WITHIN_S)
    is_wrong = np.abs(light - np.load(folder / "light.npy")).max(axis=1) > 1e-6
    yield Result(
        "  frames that differ from `render --chips`, 9 ms after they are due",
        f"{is_wrong.sum()} of {len(times):,}",
    )
