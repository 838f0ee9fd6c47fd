"""`Show.render` beside the same work in numpy."""

from collections.abc import Iterator

import numpy as np

from benchmarks import workload
from benchmarks.measure import Result, at_least, seconds_per_frame


def run() -> Iterator[Result]:
    for pixels in workload.SIZES:
        contenders = {
            "luxcue": workload.rendering(workload.show(workload.strip(pixels))),
            "numpy": workload.in_numpy(pixels),
        }
        for t in (1.003, 4.1, 7.77):  # a baseline that did other work would prove nothing
            np.testing.assert_allclose(contenders["numpy"](t), contenders["luxcue"](t), atol=1e-4)
        ns = {name: 1e9 * seconds / pixels for name, seconds in seconds_per_frame(contenders).items()}
        note = f"({ns['luxcue']:.2f} against {ns['numpy']:.1f} ns a pixel)"
        yield at_least(f"Render {pixels:,} pixels, against numpy", ns["numpy"] / ns["luxcue"], 2, note=note)
