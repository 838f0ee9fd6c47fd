"""Variables: named values that anything outside a show may change, and that its clips read."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal, localcontext
from numbers import Real
from typing import Any, Literal

from luxcue import limits
from luxcue.errors import InputError
from luxcue.values.color import parse_color
from luxcue.values.names import as_defined
from luxcue.values.numbers import parse_level, parse_number
from luxcue.values.time import SHORTEST_PERIOD, Musical, format_time, parse_time
from luxcue.values.words import quote, suggest

VariableKind = Literal["level", "color", "number", "time", "text", "clock"]


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    index: int
    """Its place among the show's variables."""
    kind: VariableKind
    initial: Any
    """For a clock, its `strftime` format."""
    range: tuple[float, float] | None = None
    """Its lowest and highest value. A level always has one, and a number or a time may."""

    @property
    def first_value(self) -> Any:
        return time.strftime(self.initial) if self.kind == "clock" else self.initial

    @property
    def can_fade(self) -> bool:
        return self.kind in ("level", "color", "number")

    @property
    def bounds(self) -> tuple[float, float]:
        """For a level, a number or a time."""
        if self.range:
            return self.range
        return (SHORTEST_PERIOD, limits.SECONDS) if self.kind == "time" else (-limits.NUMBER, limits.NUMBER)

    def parse(self, value: object, tempo: float) -> Any:
        """A value to assign. Raises InputError if it does not fit."""
        if self.kind == "clock":
            raise InputError(
                f"{quote(self.name)} follows the clock, so it cannot be changed; use a `text` variable"
            )
        parsed = parse_as(self.kind, value, tempo)
        if self.kind in ("number", "time") and not self._holds(parsed):
            low, high = (self._written(bound, tempo) for bound in self.bounds)
            raise InputError(f"{quote(value)} is out of range for {quote(self.name)}; use {low} to {high}")
        return parsed

    def _holds(self, number: float) -> bool:
        low, high = self.bounds
        return low <= number <= high or math.isclose(number, low) or math.isclose(number, high)

    def _written(self, bound: float, tempo: float) -> str:
        if isinstance(bound, Musical):
            return f"{bound * tempo / 60:g} beats"
        return format_time(bound) if self.kind == "time" else f"{bound:g}"


def parse_as(kind: VariableKind, value: object, tempo: float) -> Any:
    match kind:
        case "level":
            return float(parse_level(value))
        case "color":
            return parse_color(value)
        case "number":
            return parse_number(value)
        case "time":
            return parse_time(value, tempo)
    return _parse_text(value)


def _parse_text(value: object) -> str:
    """It takes a number too, because many senders cannot send anything else."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return number_as_text(parse_number(value))
    if not isinstance(value, str):
        raise InputError(f'{quote(value)} is not text; write it in quotes, like "Hello"')
    if len(value) > limits.TEXT_LENGTH:
        raise InputError(f"this text has {len(value):,} characters; use at most {limits.TEXT_LENGTH:,}")
    return value.encode(errors="replace").decode()  # half of a surrogate pair cannot be written anywhere


def number_as_text(number: float, decimals: int | None = None) -> str:
    """With no `decimals`, it has as many as it needs, up to three. A half is rounded away from zero."""
    with localcontext(rounding=ROUND_HALF_UP):
        text = f"{Decimal(f'{number:.15g}'):z.{3 if decimals is None else decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals is None else text


def find_variable(variables: Mapping[str, Variable], name: object) -> Variable:
    """The name may have its `$`."""
    if not isinstance(name, str) or (name := as_defined(name.removeprefix("$"), variables)) not in variables:
        fix = suggest(name, variables) if variables else "add it under `variables`"
        raise InputError(f"no variable is named {quote(name)}; {fix}")
    return variables[name]
