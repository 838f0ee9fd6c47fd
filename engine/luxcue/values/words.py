"""Keys and keywords. They are matched without regard to letter case or spacing."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, PlainValidator, WithJsonSchema

from luxcue.errors import InputError
from luxcue.values.names import unquoted
from luxcue.values.typos import mistyped

_LISTED_CHOICES = 40
_COMPARED_CHOICES = 200  # each comparison is slow, and a show may have many names and many mistakes
_QUOTED_LENGTH = 60
_LONGEST_WORD = 110
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@lru_cache(maxsize=4096)
def fold(word: str) -> str:
    """The form in which words are compared: `Dark Orange`, `dark_orange` and `darkorange` are equal."""
    plain = unicodedata.normalize("NFKC", unquoted(word))  # one form for accents and for full-width letters
    return re.sub(r"[\s_-]+", "", plain.casefold()).replace("colour", "color")


def quote(value: object) -> str:
    """`value` as a message should show it."""
    if isinstance(value, Mapping):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, np.ndarray):
        return "an array"
    if value is None:
        return "an empty value"
    text = str(value)
    return f"'{text}'" if len(text) <= _QUOTED_LENGTH else f"'{text[:_QUOTED_LENGTH]}…'"


def as_yaml(text: str) -> str:
    """`text` in the quotes that let it be pasted into a show, whatever it holds."""
    return "'" + text.replace("'", "''") + "'"


def refuse_a_variable(value: object) -> None:
    """Call this before reporting that `value` is not a number, a time or a colour."""
    if isinstance(value, str) and value.startswith("$") and value[1:].isidentifier():
        raise InputError(f"{quote(value)} names a variable, which cannot go here; give a fixed value")


def nearest(word: object, choices: Iterable[str]) -> str | None:
    """The choice that `word` is a slip of the fingers for, if there is one."""
    known = {fold(choice): choice for choice in islice(choices, _COMPARED_CHOICES)}
    close = mistyped(fold(str(word)[:_LONGEST_WORD]), known) if isinstance(word, str | int) else None
    return known[close] if close else None


def suggest(word: object, choices: Iterable[str]) -> str:
    """The fix for an unknown `word`: the nearest choice, or else the choices."""
    known = list(dict.fromkeys(map(str, islice(choices, _COMPARED_CHOICES))))
    if close := nearest(word, known):
        return f"did you mean '{close}'?"
    if not known:
        return "none is defined, so add it"
    listed = known[:_LISTED_CHOICES]
    return f"use one of: {', '.join(listed)}{', …' if len(known) > len(listed) else ''}"


def pick(word: object, choices: Iterable[str], kind: str) -> str:
    """The choice that `word` matches. Raises InputError if there is none."""
    known = {fold(choice): choice for choice in choices}
    if isinstance(word, str) and fold(word) in known:
        return known[fold(word)]
    raise InputError(f"unknown {kind} {quote(word)}; {suggest(word, known.values())}")


def keyword(*choices: str) -> BeforeValidator:
    """Lets a `Literal` of `choices` be written in any letter case or spacing."""
    return BeforeValidator(lambda word: pick(word, choices, "choice"))


def parse_flag(value: object) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str) and fold(value) in _FLAGS:
        return _FLAGS[fold(value)]
    raise InputError(f"{quote(value)} is neither true nor false; write true or false")


def as_list(value: object) -> Sequence[object]:
    """Lets one item stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


Flag = Annotated[
    bool, PlainValidator(parse_flag), WithJsonSchema({"title": "flag", "enum": [True, False, *_FLAGS]})
]
