"""luxcue's own font. Its two sizes are drawn in large.txt and small.txt."""

import unicodedata
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.fonts.font import Font, Glyph, shortened, visible_characters

_Drawing = NDArray[np.uint8]
"""Levels by row and column."""

FEWEST_ROWS = 5
_LEVELS = {".": 0, "+": 102, "#": 255}
_ACCENT_ROWS = 2
_LOOKALIKES = {
    " ": "space",
    **dict.fromkeys("\u2018\u2019\u201a\u2032\u00b4", "'"),
    **dict.fromkeys("\u201c\u201d\u201e\u2033", '"'),
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
    "\u2044": "/",  # in fractions
    "\u2022": "·",
    "\u2764": "♥",
    "\u03bc": "µ",  # Greek mu as the micro sign
    "\u0110": "Ð",  # D with a stroke as eth
}


def built_in_font(target_rows: int) -> Font:
    return _font("small", FEWEST_ROWS) if target_rows < 7 else _font("large", min(target_rows, 8))


@cache
def _font(name: str, rows: int) -> Font:
    return _BuiltInFont(name, rows)


class _BuiltInFont(Font):
    def __init__(self, name: str, rows: int) -> None:
        super().__init__(rows)
        self._drawings = _read_drawings(Path(__file__).with_name(f"{name}.txt").read_text("utf-8"))
        self._gap = bytes(rows)
        self._tight_colon = self._as_glyph(self._drawings["tight-colon"])

    def lay_out(self, text: str, columns: int) -> list[Glyph]:
        """Colons are made tight if only that lets the text fit. This takes `23:59` from 17 columns to 16."""
        text = visible_characters(text)
        line = self._spaced(text)
        if ":" not in text or self._columns_of(line) <= columns:
            return line
        tight = [glyph for part in text.split(":") for glyph in (self._tight_colon, *self._spaced(part))][1:]
        return tight if self._columns_of(tight) <= columns else line

    def draw(self, character: str) -> Glyph:
        if (drawing := self._find(character)) is not None:
            return self._as_glyph(drawing)
        # Capitals serve the small font. Decomposing takes accents off, and spells out ligatures, "…" and "℃".
        decomposed = unicodedata.normalize("NFKD", character)
        plain = "".join(part for part in decomposed if not unicodedata.combining(part))
        for spelling in (plain, plain.upper()):
            found = [drawing for drawing in map(self._find, spelling) if drawing is not None]
            if 0 < len(found) == len(spelling):
                return self._gap.join(map(self._as_glyph, found))
        return self._as_glyph(self._drawings["unknown"])

    def _spaced(self, text: str) -> list[Glyph]:
        line = [self._gap] * (2 * len(text) - 1)
        line[::2] = map(self.glyph, text)
        return line

    def _columns_of(self, line: list[Glyph]) -> int:
        return sum(map(len, line)) // self.rows

    def _find(self, character: str) -> _Drawing | None:
        drawing = self._drawings.get(_LOOKALIKES.get(character, character))
        parts = unicodedata.normalize("NFD", character)
        return self._accented(parts[0], parts[1]) if drawing is None and len(parts) == 2 else drawing

    def _accented(self, letter: str, accent: str) -> _Drawing | None:
        name = unicodedata.name(accent, "").lower().removeprefix("combining ").removesuffix(" accent")
        name = name.replace(" ", "-")
        body, mark = self._drawings.get(letter), self._drawings.get(name)
        if body is None or mark is None:
            return None
        if mark[:_ACCENT_ROWS].any():
            body = self._drawings.get(f"short-{letter}", body)
            if body[:_ACCENT_ROWS].any():
                return None
        if body.shape[1] % 2 == 0:
            mark = self._drawings.get(f"{name}-even", mark)
        width = max(body.shape[1], mark.shape[1])
        return np.maximum(_centred(body, width), _centred(mark, width))

    def _as_glyph(self, drawing: _Drawing) -> Glyph:
        """On 7 rows, a glyph that reaches below the line is raised by a row, or else shortened."""
        if drawing[self.rows :].any():
            drawing = shortened(drawing, self.rows) if drawing[0].any() else drawing[1:]
        return drawing[: self.rows].T.tobytes()


def _centred(drawing: _Drawing, width: int) -> _Drawing:
    spare = width - drawing.shape[1]
    return np.pad(drawing, ((0, 0), (spare - spare // 2, spare // 2)))


def _read_drawings(text: str) -> dict[str, _Drawing]:
    drawings = {}
    for block in text.split("\n\n"):
        lines = [line.split() for line in block.splitlines() if not line.startswith("//")]
        for name, *rows in zip(*lines, strict=True):
            drawings[name] = np.array([[_LEVELS[cell] for cell in row] for row in rows], np.uint8)
    return drawings
