"""NumPy's NPY: float32 light, frames × channels."""

from typing import BinaryIO

import numpy as np
from numpy.lib.format import write_array_header_1_0

from luxcue.export.frames import Frames


def write(frames: Frames, file: BinaryIO) -> None:
    shape = (frames.count, frames.model.rig.channel_count)
    write_array_header_1_0(file, {"descr": np.dtype(np.float32).str, "fortran_order": False, "shape": shape})
    for _, light in frames:
        file.write(light.data)
