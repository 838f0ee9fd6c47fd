"""The GPIO lines that a show's triggers listen to."""

from collections.abc import Collection
from typing import NamedTuple

from luxcue.errors import InputError
from luxcue.hal.gpio import DEFAULT_GPIO, line_name

DEFAULT_DEBOUNCE_S = 0.01


class InputLine(NamedTuple):
    chip: str
    """The path of its device node."""
    number: int

    def __str__(self) -> str:
        return line_name(self.number, self.chip)


class LineWiring(NamedTuple):
    pull: str
    """`up`, `down` or `none`."""
    is_active_low: bool
    debounce_s: float


def line_wiring(pull: str = "", active: str = "", debounce: float = DEFAULT_DEBOUNCE_S) -> LineWiring:
    """From a line's keys. By default it is a button to ground. `pull` and `active` each default to suit the other."""
    pull = pull or ("down" if active == "high" else "up")
    return LineWiring(pull, active == "low" if active else pull == "up", debounce)


def find_line(lines: Collection[InputLine], number: int, chip: str | None) -> InputLine:
    """Without a `chip`, a number that several chips have means the line of the default chip."""
    found = [line for line in lines if line.number == number and chip in (None, line.chip)]
    if len(found) == 1:
        return found[0]
    if (usual := InputLine(DEFAULT_GPIO, number)) in found:
        return usual
    if found:
        raise InputError(f"several chips have a line {number}; add `chip`, such as {found[0].chip}")
    names = (str(line if chip else line.number) for line in lines)
    fix = f"use one of: {', '.join(names)}" if lines else f"add one like {{gpio: {number}, cue: NAME}}"
    raise InputError(f"no trigger listens to {line_name(number, chip) if chip else f'line {number}'}; {fix}")
