from collections.abc import Sequence

from luxcue.effects.kernel import Kernel
from luxcue.values.color import Color

class Paletted(Kernel):
    def __init__(self, colors: Sequence[Color]) -> None: ...
