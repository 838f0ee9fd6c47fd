"""What a user's effect returns to describe a pulse instead of pixels, so that a chip can run it."""

from dataclasses import KW_ONLY, dataclass

from luxcue.values.color import WHITE, Color


@dataclass(frozen=True)
class Envelope:
    """A repeating trapezoid from black to `color`, with times in seconds. `rest2` follows every second pulse."""

    color: Color | str = WHITE
    """The colour at the top of the pulse."""
    _: KW_ONLY
    rise: float = 0.0
    """The seconds from black to the colour."""
    hold: float = 0.0
    """The seconds at the colour."""
    fall: float = 0.0
    """The seconds from the colour to black."""
    rest: float = 0.0
    """The seconds of black before the next pulse."""
    rest2: float | None = None
    """The rest after every second pulse, if it differs."""
    curve: str | None = None
    """The shape of the rise and the fall. With None they are linear, or a chip's own."""
