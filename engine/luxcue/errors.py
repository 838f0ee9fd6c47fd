"""The errors that luxcue raises on purpose."""

from collections.abc import Iterable
from dataclasses import dataclass


class Error(Exception):
    """The base of every error that luxcue raises on purpose."""


@dataclass(frozen=True)
class Problem:
    """One mistake in the input, or one warning about it."""

    place: str
    """`FILE:LINE:COLUMN` in a file; the keys that lead to the value in Python."""
    message: str
    """The cause and the fix."""

    def __str__(self) -> str:
        return printable(f"{self.place}: {self.message}" if self.place else self.message)


def warning(place: str, message: str) -> Problem:
    """A likely slip, which does not stop a show from playing."""
    return Problem(place, f"warning: {message}")


class InputError(Error, ValueError):
    """A show, a file or an argument is wrong. `problems` lists every mistake found."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem("", problems),) if isinstance(problems, str) else tuple(problems)
        """Each mistake, with its `place` and its `message`."""
        super().__init__("\n".join(map(str, self.problems)))


class DeviceError(Error):
    """A bus or a chip cannot be used."""


class EffectError(Error):
    """An effect written in Python raised an exception, or returned something that is not a picture."""


def install_advice(extra: str) -> str:
    """How to install an optional extra. luxcue is installed from a clone, not from a package index."""
    return f'run `pip install ".[{extra}]"` in your clone of luxcue'


def printable(text: str) -> str:
    """`text` with its control characters spelled out, so that it cannot control a terminal or forge a line."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
