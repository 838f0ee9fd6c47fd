from luxcue.hal.link import Link

class WholeFrameMeter(Link):
    def __init__(self, channel_count: int, cost: tuple[int, float]) -> None: ...
