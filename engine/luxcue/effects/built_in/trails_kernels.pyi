from luxcue.effects.kernel import Kernel
from luxcue.values.color import Color

class Chase(Kernel):
    def __init__(
        self, pixels: int, color: Color, direction: str, step: float, width: int, tail: int
    ) -> None: ...

class Comet(Kernel):
    def __init__(self, pixels: int, color: Color, direction: str, period: float, length: float) -> None: ...
