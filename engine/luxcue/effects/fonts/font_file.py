"""Fonts from files, drawn by FreeType through Pillow. Pillow is imported only when a file is read."""

import string
from bisect import bisect_right
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from luxcue import limits
from luxcue.effects.decoded_files import MemoryBudget, read_within
from luxcue.effects.fonts.font import Font, Glyph, shortened
from luxcue.errors import InputError

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

_MEASURED = string.ascii_letters + string.digits
"""A font's height is that of these characters."""
_LARGEST_GLYPH = 4
"""In heights of the font, both ways. It bounds the memory that a faulty font can take."""
_SMALLEST_SHARP_SIZE = 8
"""Antialiasing blurs text on LEDs, but below this size an outline font cannot be read without it."""
_PILLOW_ERRORS = (OSError, ValueError, OverflowError)


class FontFile:
    """A font file's bytes, and the font at each size that a target has needed."""

    def __init__(self, path: Path, budget: MemoryBudget) -> None:
        self._path, self._budget = path, budget
        self._data = read_within(path, limits.FONT_BYTES)
        self._by_rows: dict[int, Font] = {}
        try:
            self._sizes = self._find_sizes()
            # Opening a font reads none of its glyphs, so some are measured here.
            _rows_of(self._open(self._sizes[len(self._sizes) // 2]))
        except _PILLOW_ERRORS as error:
            raise self._unreadable(error) from error
        budget.take(len(self._data), path)

    def sized_for(self, target_rows: int) -> Font:
        """The font at the largest size that fits. A bitmap font is enlarged by a whole factor, and never reduced."""
        rows = min(target_rows, limits.FONT_ROWS)
        if rows not in self._by_rows:
            self._budget.check(len(self._data), self._path)
            try:
                fitting = bisect_right(self._sizes, rows, key=lambda size: len(_rows_of(self._open(size))))
                face = self._open(self._sizes[max(fitting - 1, 0)])
                self._by_rows[rows] = _FreeTypeFont(face, rows, is_scalable=isinstance(self._sizes, range))
            except _PILLOW_ERRORS as error:
                raise self._unreadable(error) from error
            self._budget.take(len(self._data), self._path)  # Pillow keeps a copy for each size
        return self._by_rows[rows]

    def _find_sizes(self) -> range | list[int]:
        """A range for an outline font. A bitmap font opens only at its own sizes, and Pillow cannot list them."""
        candidates, sizes = range(1, 2 * limits.FONT_ROWS + 1), []
        for size in candidates:
            try:
                self._open(size)
            except OSError as error:
                if "pixel size" not in str(error):
                    raise
            else:
                sizes.append(size)
                if sizes == [1, 2]:
                    return candidates
        if not sizes:
            raise ValueError(f"it has no size of up to {candidates[-1]} pixels")
        return sizes

    def _open(self, size: int) -> "FreeTypeFont":
        from PIL import ImageFont

        return ImageFont.FreeTypeFont(BytesIO(self._data), size, layout_engine=ImageFont.Layout.BASIC)

    def _unreadable(self, error: Exception) -> InputError:
        return InputError(f"cannot read {self._path} as a font: {error}; use a TTF, OTF, BDF or PCF file")


def _rows_of(face: "FreeTypeFont") -> range:
    """The rows that the font takes, counted down from its baseline."""
    _, top, _, bottom = face.getbbox(_MEASURED, anchor="ls")
    return range(min(int(top), -1), max(int(bottom), 0))


class _FreeTypeFont(Font):
    """Each glyph includes its own gaps. There is no kerning."""

    def __init__(self, face: "FreeTypeFont", target_rows: int, *, is_scalable: bool) -> None:
        needed = _rows_of(face)
        if len(needed) > 2 * limits.FONT_ROWS:
            raise ValueError("its glyphs are too tall")
        self._face, self._mode = face, "L" if face.size < _SMALLEST_SHARP_SIZE else "1"
        self._scale = 1 if is_scalable else max(target_rows // len(needed), 1)
        spare = max(target_rows - len(needed), 0) if self._scale == 1 else 0  # room for accents
        self._own_rows = range(needed.start - spare // 2, needed.stop + spare - spare // 2)
        super().__init__(len(self._own_rows) * self._scale)
        self._digit_size = max(len(self._render(digit)) for digit in string.digits)

    def draw(self, character: str) -> Glyph:
        glyph = bytes(self.rows)
        with suppress(*_PILLOW_ERRORS):
            glyph = self._render(character)
        # All digits get the same width, so that a number does not move when it changes.
        if character in string.digits:
            column_size = self.rows * self._scale
            spare_columns = (self._digit_size - len(glyph)) // column_size
            return (bytes(spare_columns // 2 * column_size) + glyph).ljust(self._digit_size, b"\0")
        return glyph

    def _render(self, character: str) -> Glyph:
        from PIL import Image, ImageDraw

        own = self._own_rows
        left, top, right, bottom = map(int, self._face.getbbox(character, self._mode, anchor="ls"))
        left, right = min(left, 0), max(right, round(self._face.getlength(character, self._mode)), 1)
        top, bottom = min(top, own.start), max(bottom, own.stop)
        if max(right - left, bottom - top) * self._scale > _LARGEST_GLYPH * max(self.rows, 8):
            raise ValueError("a glyph is too large")
        image = Image.new(self._mode, (right - left, bottom - top))
        ImageDraw.Draw(image).text((-left, -top), character, fill=255, font=self._face, anchor="ls")
        levels = np.asarray(image.convert("L"))
        # A glyph may be taller than the font's letters and digits, as a capital with an accent is.
        above, below = shortened(levels[:-top], -own.start), shortened(levels[-top:], own.stop)
        return np.vstack([above, below]).repeat(self._scale, axis=0).repeat(self._scale, axis=1).T.tobytes()
