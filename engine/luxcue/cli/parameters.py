"""Describes a command's options without importing Typer. The fields are the arguments of Typer's own classes."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ParameterDescription:
    help: str
    metavar: str | None = None
    readable: bool = True
    """Whether a path is refused if it exists and cannot be read."""
    case_sensitive: bool = True


class Argument(ParameterDescription):
    pass


@dataclass(frozen=True)
class Option(ParameterDescription):
    name: str | None = None
    """By default it is made from the name of the function's parameter."""
