"""A `range`: the values that a controller, a wave or a variable moves through."""

import math
from dataclasses import dataclass
from typing import Any

from luxcue.effects.modulators import mix_colors
from luxcue.effects.uniform_kernel import Keyframes
from luxcue.values.color import Color
from luxcue.values.time import Musical

_SEARCH_STEPS, _SEARCH_ROUNDS = 16, 8


@dataclass(frozen=True)
class ValueRange:
    stops: tuple[Any, ...]
    """Two or more numbers, times or colours. They are evenly spaced from share 0 to share 1."""
    space: str = "rgb"

    @property
    def is_color(self) -> bool:
        return isinstance(self.stops[0], Color)

    @property
    def is_musical(self) -> bool:
        return any(isinstance(stop, Musical) for stop in self.stops)

    def at(self, share: float) -> Any:
        """Numbers go on in a straight line beyond the ends."""
        last = len(self.stops) - 1
        index = min(max(int(share * last), 0), last - 1)
        before, after, part = self.stops[index], self.stops[index + 1], share * last - index
        if self.is_color:
            return (
                before if part <= 0 else after if part >= 1 else mix_colors(before, after, part, self.space)
            )
        value = after if part == 1 else before + (after - before) * part
        if self.is_musical:
            return Musical(value)
        return round(value) if isinstance(before, int) else value

    def as_keyframes(self) -> Keyframes:
        """The same for compiled code, with the share in place of the time."""
        last = len(self.stops) - 1
        points = [(index / last, as_triple(stop), None) for index, stop in enumerate(self.stops)]
        return Keyframes(points, self.space, False)

    def moved(self, value: Any, by: float) -> Any:
        """`value`, moved by a share of the range. From outside the range, it moves only toward the range."""
        is_number = not self.is_color and isinstance(value, int | float)
        start = self._share_of(value) if is_number or (self.is_color and isinstance(value, Color)) else 0.0
        if isinstance(self.stops[0], int) and by and (span := max(self.stops) - min(self.stops)):
            by = math.copysign(max(abs(by), 1 / span), by)  # at least to the next number
        # Rounding makes equal steps up and down return to exactly the same value, and reach the ends exactly.
        share = round(start + by, 12)
        share = round(share) if abs(share - round(share)) < 1e-9 else share
        if not is_number:
            return self.at(min(max(share, 0), 1))
        moved, limits = self.at(min(max(share, min(start, 0)), max(start, 1))), (*self.stops, value)
        return type(moved)(min(max(moved, min(limits)), max(limits)))

    def _share_of(self, value: Any) -> float:
        """The reverse of `at`. It gives the share of the nearest value, or of the first if several are as near."""
        last = len(self.stops) - 1
        parts = ((index, self._part_of(index, value)) for index in range(last))
        shares = [(index + min(max(part, 0), 1)) / last for index, part in parts]
        share = min(shares, key=lambda share: round(self._distance(share, value), 9))
        if self.is_color or 0 < share < 1:
            return share
        index = 0 if share == 0 else last - 1  # the number may lie beyond this end
        return (index + self._part_of(index, value)) / last

    def _part_of(self, index: int, value: Any) -> float:
        """How far `value` lies from one stop toward the next."""
        before, after = as_triple(self.stops[index]), as_triple(self.stops[index + 1])
        if before == after:
            return 0.0
        if self.space == "rgb":
            along = sum(
                (part - a) * (b - a) for part, a, b in zip(as_triple(value), before, after, strict=True)
            )
            return along / math.dist(before, after) ** 2
        best, step, last = 0.5, 1 / _SEARCH_STEPS, len(self.stops) - 1
        for _ in range(_SEARCH_ROUNDS):  # the path is curved, so look closer and closer around the best part
            parts = (best + step * (n - _SEARCH_STEPS // 2) for n in range(_SEARCH_STEPS + 1))
            inside = (part for part in parts if 0 <= part <= 1)
            best = min(inside, key=lambda part: self._distance((index + part) / last, value))
            step /= _SEARCH_STEPS // 2
        return best

    def _distance(self, share: float, value: Any) -> float:
        return math.dist(as_triple(self.at(share)), as_triple(value))


def as_triple(value: Any) -> tuple[float, float, float]:
    """A colour as it is, or a number as the first of three parts."""
    return value if isinstance(value, Color) else (value, 0.0, 0.0)
