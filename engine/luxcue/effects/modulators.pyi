from collections.abc import Callable, Iterable, Sequence
from typing import Any

from luxcue.audio.analysis import Analysis
from luxcue.effects.band_levels import BandLevels
from luxcue.effects.uniform_kernel import UniformKernel
from luxcue.values.color import Color

def mix_colors(first: Color, last: Color, share: float, space: str) -> Color: ...

class LiveValue:
    value: Any
    start: float
    end: float
    def __init__(self, value: object, old: object = None, start: float = 0, end: float = 0) -> None: ...
    def at(self, now: float) -> Any: ...

class LiveValues:
    values: list[LiveValue]
    now: float
    tempo_factor: float
    bands: BandLevels
    def __init__(self, values: Iterable[LiveValue], analysis: Analysis | None = None) -> None: ...

class Modulator:
    name: str
    variables: tuple[int, ...]
    follows_time: bool
    keeps_phase: bool
    is_random: bool
    reads_audio: bool
    @property
    def clocks(self) -> set[bool]: ...
    @property
    def paths(self) -> list[UniformKernel]: ...
    def value(self, live: LiveValues) -> Any: ...

class PathModulator(Modulator):
    def __init__(
        self, name: str, path: UniformKernel, stops: UniformKernel | None, example: object, in_beats: bool
    ) -> None: ...

class NoiseModulator(PathModulator):
    def __init__(self, name: str, period: float, stops: UniformKernel, example: object, key: int) -> None: ...

class BandModulator(Modulator):
    def __init__(self, name: str, band: int, stops: UniformKernel, example: object) -> None: ...

class VariableModulator(Modulator):
    def __init__(
        self,
        name: str,
        index: int,
        example: object,
        is_pace: bool,
        stops: UniformKernel | None = None,
        ends: tuple[float, float] = (0, 1),
    ) -> None: ...

class TextModulator(Modulator):
    def __init__(
        self, name: str, index: int, write: Callable[[float | str], str], is_clock: bool
    ) -> None: ...

class ListModulator(Modulator):
    def __init__(self, name: str, items: Sequence[Color | Modulator]) -> None: ...
