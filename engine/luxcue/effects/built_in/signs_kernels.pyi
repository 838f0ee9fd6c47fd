from luxcue.effects.fonts.font import Font
from luxcue.effects.images.image_file import ScaledFrames
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Pixels

class TextLine(Kernel):
    def __init__(self, pixels: Pixels, font: Font, **parameters: object) -> None: ...

class Digits(Kernel):
    def __init__(self, pixel_count: int, **parameters: object) -> None: ...

class Animation(Kernel):
    def __init__(self, frames: ScaledFrames) -> None: ...
