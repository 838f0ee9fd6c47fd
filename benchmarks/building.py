"""The CPU time and the memory that it takes to build the extensions from clean.

It builds a copy of the sources in a temporary folder. Python is told there that the machine has four cores, as a
Raspberry Pi has, so the build starts as many compilers at once as it would on one.
"""

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.measure import Result, at_most

ROOT = Path(__file__).parent.parent
SAMPLE_INTERVAL_S = 0.02
BUILD_WITH_FOUR_CORES = """
import os, runpy, sys
os.cpu_count = os.process_cpu_count = lambda: 4
os.sched_getaffinity = lambda pid: {0, 1, 2, 3}
sys.argv = ["setup.py", "--quiet", "build_ext", "--inplace"]
runpy.run_path("setup.py", run_name="__main__")
"""


class Cost(NamedTuple):
    cpu_seconds: float
    peak_megabytes: float


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy_sources(folder)
        cost = cost_of([sys.executable, "-c", BUILD_WITH_FOUR_CORES], folder)
        sizes = [path.stat().st_size for path in folder.glob("build/lib*/**/*.so")]
    yield at_most("Build the extensions: CPU time", cost.cpu_seconds, 60, " s")
    yield at_most("  peak memory of all its processes, on four cores", cost.peak_megabytes, 350, " MB")
    yield Result(f"  size of the {len(sizes)} extensions", f"{sum(sizes) / 1e6:.3g} MB")


def copy_sources(folder: Path) -> None:
    built = shutil.ignore_patterns("*.so", "*.egg-info", "__pycache__")
    for name in ("engine", "backends"):
        shutil.copytree(ROOT / name, folder / name, ignore=built)
    for name in ("setup.py", "pyproject.toml", "MANIFEST.in", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)


def cost_of(command: list[str], folder: Path) -> Cost:
    """Counts the command and every process that it starts."""
    before, peak = cpu_seconds_of_children(), 0
    with psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, resident_bytes(process))
            time.sleep(SAMPLE_INTERVAL_S)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(cpu_seconds_of_children() - before, peak / 1e6)


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def resident_bytes(parent: psutil.Process) -> int:
    """A page that processes share is counted for each of them, so the sum is on the high side."""
    total = 0
    for process in (parent, *parent.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total
