"""From starting `luxcue play` to the demo's first frame at the I2C node, and the memory that playing takes."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Result, at_most
from benchmarks.stub_nodes import stub_nodes, take_stamps

DEMO = Path(__file__).parent.parent / "shows" / "demo.yaml"
STARTS = 7


class Played(NamedTuple):
    start_s: float
    """From starting the command to its first frame."""
    megabytes: float
    """The peak resident memory."""
    frames: int


def run() -> Iterator[Result]:
    with stub_nodes(), tempfile.TemporaryDirectory() as folder:
        show = Path(folder, DEMO.name)
        show.write_text(DEMO.read_text().replace("/dev/", "/stub/"))
        words = ["--from", "5s"]  # it opens dark
        _, *starts = (play(show, words, 0.05).start_s for _ in range(1 + STARTS))
        megabytes = play(show, words, 5).megabytes
    note = f"(slowest of {STARTS}: {max(starts):.2f} s; load {os.getloadavg()[0]:.1f})"
    yield at_most("Start to first light, demo rig", statistics.median(starts), 0.35, " s", note)
    yield at_most("Peak resident memory, demo rig", megabytes, 50, " MB")


def play(show: Path, options: list[str], seconds: float) -> Played:
    """Plays for `seconds` on the stub nodes. The first call fills a bytecode cache, as `pip install` does."""
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(show.parent), "PYTHONDONTWRITEBYTECODE": ""}
    command = [Path(sys.executable).with_name("luxcue"), "play", show, *options]
    began = time.monotonic()
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as player:
        assert player.stderr
        if not (said := player.stderr.readline()).startswith("Playing"):
            raise RuntimeError(said + player.stderr.read())
        time.sleep(seconds)
        peak = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{player.pid}/status").read_text())
        assert peak
        player.terminate()
        player.communicate()
    stamps = take_stamps()
    return Played(stamps[0] - began, int(peak[1]) * 1024 / 1e6, len(stamps))
