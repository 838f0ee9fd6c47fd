"""Times LedFx in a process of its own. It is under the GPL, so it lives in a venv that only this file uses."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
VENV = ROOT / "build" / "ledfx"


def is_installed() -> bool:
    return (VENV / ".installed").exists()


@contextmanager
def running() -> Iterator[Callable[[int, int], float]]:
    """Gives `seconds_per_frame(pixels, count)`."""
    command = [*_without_network(), str(VENV / "bin" / "python"), "-m", "benchmarks.peers.ledfx_worker"]
    with (
        tempfile.TemporaryDirectory() as home,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=ROOT,
            env=os.environ | {"HOME": home},
        ) as worker,
    ):

        def seconds_per_frame(pixels: int, count: int) -> float:
            assert worker.stdin
            assert worker.stdout
            print(pixels, count, file=worker.stdin, flush=True)
            if answer := worker.stdout.readline():
                return float(answer)
            raise SystemExit(f"LedFx stopped with the error above; remove {VENV} and run `make bench` again")

        yield seconds_per_frame


def _without_network() -> list[str]:
    """Importing LedFx opens sockets, although it sends nothing."""
    if shutil.which("unshare"):
        for prefix in (["unshare", "-n"], ["unshare", "-rn"]):
            if subprocess.run([*prefix, "true"], stderr=subprocess.DEVNULL).returncode == 0:
                return prefix
    return []
