"""Names from a show, as C identifiers and in C comments."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import count

from luxcue.errors import printable

_LONGEST = 45  # C99 promises to tell identifiers apart by their first 63 characters


def cue_identifiers(names: Iterable[str]) -> list[str]:
    """A distinct one for each name. Where two would be equal, the later gets a number."""
    plain = [_plain(name) or str(number) for number, name in enumerate(names, 1)]
    taken, identifiers = set(plain), list[str]()
    for name in plain:
        if name in identifiers:
            name = next(numbered for number in count(2) if (numbered := f"{name}_{number}") not in taken)
            taken.add(name)
        identifiers.append(name)
    return [f"LUXCUE_CUE_{name}" for name in identifiers]


def comment(text: str) -> str:
    """A comment on one line, which `text` cannot end or continue."""
    return f"/* {re.sub(r'(?<=[*])(?=/)|(?<=/)(?=[*])|(?<=[?])(?=[?])', ' ', printable(text))} */"


def _plain(name: str) -> str:
    letters = "".join(map(_without_accent, unicodedata.normalize("NFKC", name).upper()))
    return re.sub(r"[^A-Z0-9]+", "_", letters)[:_LONGEST].strip("_")


def _without_accent(char: str) -> str:
    """By its name in Unicode, which also works for letters with a stroke, such as Ø."""
    named = re.match(r"LATIN CAPITAL (?:LETTER|LIGATURE) (\w\w?)\b", unicodedata.name(char, ""))
    return named[1] if named else char
