"""Reads a correct command line without Typer, which takes over 2 MB to import.

Typer reads any other line: one that asks for help, has a mistake, or has an unusual form.
"""

import os
from collections.abc import Callable, Sequence
from enum import Enum
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin

from luxcue.cli.parameters import Option, ParameterDescription


class _NotPlain(Exception):
    pass


class _Field(NamedTuple):
    """One parameter of a command's function."""

    name: str
    kind: type
    """The type of one value."""
    is_list: bool
    description: ParameterDescription


def read_plain_line(command: Callable[..., None], words: Sequence[str]) -> dict[str, Any] | None:
    """The arguments for a command that takes options and one list. None if Typer must read the words."""
    fields = [_field(name, hint) for name, hint in command.__annotations__.items() if name != "return"]
    options = {_option_name(field): field for field in fields}
    positional = options.pop(None)
    arguments: dict[str, Any] = {}
    rest = iter(words)
    try:
        for word in rest:
            name, equals, text = word.partition("=")
            if not word.startswith("-"):
                field, text = positional, word
            elif name not in options:
                return None
            elif (field := options[name]).kind is not bool and not equals:
                text = next(rest, "")
            if field.is_list:
                arguments.setdefault(field.name, []).append(_value(field, text))
            else:
                arguments[field.name] = True if field.kind is bool and not equals else _value(field, text)
    except _NotPlain:
        return None
    return arguments if positional.name in arguments else None


def _field(name: str, hint: object) -> _Field:
    kind, description = get_args(hint)
    if isinstance(kind, UnionType):
        kind, _none = get_args(kind)
    is_list = get_origin(kind) is list
    return _Field(name, get_args(kind)[0] if is_list else kind, is_list, description)


def _option_name(field: _Field) -> str | None:
    if isinstance(field.description, Option):
        return field.description.name or "--" + field.name.replace("_", "-")
    return None


def _value(field: _Field, text: str) -> object:
    if not text or text.startswith("-") or not text.isprintable():
        raise _NotPlain
    if field.kind is str:
        return text
    if field.kind is Path and (not field.description.readable or os.access(text, os.R_OK)):
        return Path(text)
    if issubclass(field.kind, Enum) and text in (choice.value for choice in field.kind):
        return field.kind(text)
    raise _NotPlain
