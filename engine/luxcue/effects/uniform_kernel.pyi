from collections.abc import Sequence

from luxcue.effects.kernel import Kernel
from luxcue.effects.keyframes import Point

class UniformKernel(Kernel):
    scales_with_color: bool

class Keyframes(UniformKernel):
    def __init__(self, points: Sequence[Point], space: str, loop: bool) -> None: ...
