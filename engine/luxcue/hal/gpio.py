"""GPIO lines, as rigs and triggers name them. gpiod, which requests them, exists only on Linux."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from luxcue.values.numbers import Integer
from luxcue.values.words import quote

if TYPE_CHECKING:
    import gpiod

DEFAULT_GPIO = "/dev/gpiochip0"

Line = Annotated[Integer, Field(ge=0, le=65_535)]


def line_name(line: int, path: str) -> str:
    """The line's name in messages and in `claims`."""
    return f"line {line} of {path}"


def line_obstacle(chip: "gpiod.Chip", line: int) -> str | None:
    """Why the line cannot be requested, and what to do, as the end of a sentence that starts with "which"."""
    count = chip.get_info().num_lines
    if line >= count:
        return f"has only lines 0 to {count - 1}; `gpioinfo` lists them"
    info = chip.get_line_info(line)
    if info.used:
        return f"is in use by {quote(info.consumer or 'the kernel')}; stop that first, or use another line"
    return None
