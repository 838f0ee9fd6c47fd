"""Compiles and calls plain.c."""

import ctypes
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import NDArray

from benchmarks import workload
from benchmarks.measure import frame_times

SOURCE = Path(__file__).with_name("plain.c")
CONSTANTS = ("RAINBOW_PERIOD_S", "COMET_PERIOD_S", "FADE_S", "GAMMA")


def gamma_terms() -> list[float]:
    """From a value to its byte plus a half, highest power first. It is right to about a hundredth of a level."""
    fit = Chebyshev.interpolate(lambda value: 255 * value**workload.GAMMA + 0.5, 7, domain=[0, 1])
    return fit.convert(kind=Polynomial).coef[::-1].tolist()


class PlainC:
    def __init__(self, flags: str) -> None:
        defines = [f"-D{name}={getattr(workload, name)}" for name in CONSTANTS]
        defines.append(f"-DGAMMA_TERMS={','.join(map(str, gamma_terms()))}")
        with tempfile.TemporaryDirectory() as folder:
            library = f"{folder}/plain.so"
            command = ["cc", *flags.split(), *defines, "-shared", "-fPIC", SOURCE, "-o", library, "-lm"]
            subprocess.run(command, check=True)
            self._library = ctypes.CDLL(library)

    def frame(self, pixels: int, t: float) -> NDArray[np.uint8]:
        out = np.empty(3 * pixels, np.uint8)
        self._library.render_each(out.ctypes, pixels, np.array([t]).ctypes, 1)
        return out

    def seconds_per_frame(self, pixels: int, count: int) -> float:
        out, times = np.ones(3 * pixels, np.uint8).ctypes, np.array(frame_times(count)).ctypes
        started = time.thread_time()
        self._library.render_each(out, pixels, times, count)
        return (time.thread_time() - started) / count
