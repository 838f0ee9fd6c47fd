from luxcue.model.track import Clip

class ClipInstance:
    clip: Clip
    start: float
    placed_by: bool
    paced_by: bool
    origin: float
    other_start: float
    reads_other_clock: bool
    stretch: float
    @property
    def has_own_phase(self) -> bool: ...
