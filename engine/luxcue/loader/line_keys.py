"""Reads the keys of a `gpio` trigger."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainValidator

from luxcue.errors import InputError
from luxcue.hal.gpio import DEFAULT_GPIO, Line
from luxcue.hal.nodes import NodePath
from luxcue.model.input_lines import InputLine, LineWiring, line_wiring
from luxcue.model.rig import Rig
from luxcue.model.triggers import TriggerSource
from luxcue.values.node import KeysModel, Node, keys_of
from luxcue.values.numbers import written_as
from luxcue.values.time import TIME_PATTERN, parse_time
from luxcue.values.words import fold, keyword, quote

_LONGEST_DEBOUNCE_S = 5  # so that a number of milliseconds with no unit is refused
WIRING_KEYS = ("pull", "active", "debounce")
LINE_KEYS = ("chip", *WIRING_KEYS)


def _without_prefix(line: object) -> object:
    """Pinouts write line 17 as GPIO17 or BCM17."""
    return re.sub(r"(?i)^\s*(gpio|bcm)\s*", "", line) if isinstance(line, str) else line


def _as_path(chip: object) -> object:
    """gpiod's tools also take `gpiochip4` and `4`."""
    short = re.fullmatch(r"(?:gpiochip)?(\d{1,4})", str(chip).strip())
    return f"/dev/gpiochip{short[1]}" if short else chip


def _parse_debounce(value: object) -> float:
    if (seconds := float(parse_time(value))) >= _LONGEST_DEBOUNCE_S:
        raise InputError(f"{quote(value)} is too long for a debounce; write it like 20ms")
    return seconds


LineNumber = Annotated[Line, BeforeValidator(_without_prefix)]
ChipPath = Annotated[NodePath, BeforeValidator(_as_path)]


class LineKeys(KeysModel):
    gpio: LineNumber
    chip: ChipPath = DEFAULT_GPIO
    pull: Annotated[Literal["up", "down", "none"], keyword("up", "down", "none")] | None = None
    active: Annotated[Literal["low", "high"], keyword("low", "high")] | None = None
    debounce: (
        Annotated[float, PlainValidator(_parse_debounce), written_as(TIME_PATTERN, "20ms", minimum=0)] | None
    ) = None


class LineReader:
    """Several triggers may listen to one line. A key of its wiring that one of them gives holds for all."""

    def __init__(self, rig: Rig | None) -> None:
        self._taken = {claim: bus for bus in rig.buses for claim in rig.claims(bus)} if rig else {}
        self._buses = rig.buses if rig else {}
        self._stated: dict[InputLine, dict[str, Any]] = {}

    @property
    def lines(self) -> dict[InputLine, LineWiring]:
        return {line: line_wiring(**keys) for line, keys in self._stated.items()}

    def read(self, trigger: Node, source: TriggerSource, *, keep: bool) -> TriggerSource:
        """With `keep`, the line is added to `lines` unless it has a mistake."""
        mistakes, own = trigger.mistakes, keys_of(LineKeys)
        keys = trigger.parse(LineKeys, skip=[key for key in map(str, trigger.value) if fold(key) not in own])
        if not keys:
            return source
        line = InputLine(keys.chip, keys.gpio)
        if bus := self._taken.get(str(line)):
            trigger["gpio"].report(f"{line} is already used by bus {quote(bus)}; use another")
        for name, each in self._buses.items():
            if signal := each.signal_on(*line):
                trigger["gpio"].warn(
                    f"line {line.number} is {signal}, which bus {quote(name)} needs; use a spare GPIO"
                )
        earlier = self._stated.get(line, {})
        stated = {key: value for key in WIRING_KEYS if (value := getattr(keys, key)) is not None}
        for key in stated:
            if earlier.get(key, stated[key]) != stated[key]:
                trigger[key].report(f"an earlier trigger gives {line} another `{key}`; give it only once")
        if keep and trigger.mistakes == mistakes:
            self._stated[line] = earlier | stated
        return source._replace(text=str(line))
