"""Device nodes that answer at once, so that the real senders can be timed with the bus aside."""

import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar
from unittest import mock

import numpy as np
from numpy.typing import NDArray

from benchmarks.measure import in_new_process
from benchmarks.midi_rig import RIG

T = TypeVar("T")

_MOST_STAMPS = 8191

FOURTEEN_CHIPS = RIG | {"buses": {"main": RIG["buses"]["main"] | {"device": "/stub/i2c-1"}}}


@contextmanager
def stub_nodes() -> Iterator[None]:
    """Processes started in this block have the nodes under /stub, which cannot be taken for real ones."""
    with tempfile.TemporaryDirectory() as folder:
        library, stamps = f"{folder}/stub_nodes.so", f"{folder}/stamps"
        source = Path(__file__).with_suffix(".c")
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-o", library, source], check=True)
        np.zeros(1 + _MOST_STAMPS).tofile(stamps)
        with mock.patch.dict(os.environ, LD_PRELOAD=library, STUB_STAMPS=stamps):
            yield


def take_stamps() -> NDArray[np.float64]:
    """When each I2C frame since the last call reached its node, by `time.monotonic`."""
    stamps = np.memmap(os.environ["STUB_STAMPS"], np.float64)
    count, stamps[0] = int(stamps[0]), 0
    return np.array(stamps[1 : 1 + count])


def on_stub_nodes(function: Callable[..., T], *arguments: Any) -> T:
    """Calls `function` in a new process that has the nodes."""
    with stub_nodes():
        return in_new_process(function, *arguments)
