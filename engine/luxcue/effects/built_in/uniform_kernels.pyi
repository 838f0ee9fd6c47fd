from collections.abc import Sequence

from luxcue.effects.kernel import Kernel
from luxcue.effects.shapes import Pulse, Ramp
from luxcue.values.color import Color

class Solid(Kernel):
    def __init__(self, color: Color) -> None: ...

class FadeKernel(Kernel):
    def __init__(self, shape: Ramp) -> None: ...

class Trapezoid(Kernel):
    def __init__(self, shape: Pulse) -> None: ...

class Keyframes(Kernel):
    def __init__(self, keys: Sequence[tuple[float, Color, str | None]], space: str, loop: bool) -> None: ...
