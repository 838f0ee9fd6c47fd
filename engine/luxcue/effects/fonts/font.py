"""What the `text` effect needs of a font."""

import unicodedata
from abc import ABC, abstractmethod
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from luxcue import limits

Glyph = bytes
"""Levels from 0 to 255: the first column from top to bottom, then the second, and so on."""

_INVISIBLE = ("Cc", "Cf", "Mn", "Me")  # controls, format characters, and accents that joined no letter


class Font(ABC):
    """A font at one size. Every glyph has `rows` rows."""

    def __init__(self, rows: int) -> None:
        self.rows = rows
        self.glyph = lru_cache(limits.CACHED_GLYPHS)(self.draw)
        """`draw`, with a cache."""

    @abstractmethod
    def draw(self, character: str) -> Glyph:
        """Never raises: a character that the font lacks gets a replacement."""

    def lay_out(self, text: str, columns: int) -> list[Glyph]:
        """The glyphs and gaps of one line, from left to right, for a target with so many columns."""
        return list(map(self.glyph, visible_characters(text)))


def visible_characters(text: str) -> str:
    """`text` with accents joined to their letters, all white space as spaces, and nothing that has no shape."""
    text = text[: limits.TEXT_LENGTH]
    if text.isascii() and text.isprintable():
        return text
    return "".join(
        " " if character.isspace() else character
        for character in unicodedata.normalize("NFC", text)
        if character.isspace() or unicodedata.category(character) not in _INVISIBLE
    )


def shortened(levels: NDArray[np.uint8], rows: int) -> NDArray[np.uint8]:
    """Fits a drawing into `rows`. Each row that is removed comes from the longest run of rows that are most alike."""
    while len(levels) > max(rows, 1):
        differences = np.abs(np.diff(levels.astype(int), axis=0)).sum(axis=1).tolist()
        runs = [list(run) for _, run in groupby(range(len(differences)), differences.__getitem__)]
        longest = min(runs, key=lambda run: (differences[run[0]], -len(run)))
        levels = np.delete(levels, longest[0], axis=0)
    return levels[:rows]
