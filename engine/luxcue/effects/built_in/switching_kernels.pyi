from luxcue.effects.kernel import Kernel

class RandomKernel(Kernel):
    def __init__(self, pixels: int, **parameters: object) -> None: ...
