"""Draws a rig's panels in characters. A character is two square dots, one above the other."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, zip_longest

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len, set_cell_size
from rich.color import Color
from rich.segment import Segment, Segments
from rich.style import Style

from luxcue.cli.console import counted
from luxcue.errors import printable
from luxcue.render.picture import Colors, Panel, Raster

_ZOOMS = ((3, 2), (2, 2), (1, 1))  # the pitch and the side of a pixel, in dots
_GUTTER = 4
_LONGEST_LABEL = 24
_UNLIT = 38  # a grey, so that dark pixels still show the layout
_SHADES = "·░▒▓█"
_NO_PIXEL = -1
_LABEL = Style(dim=True)

_Line = list[Segment]


class Drawing:
    """Lays the panels out in rows, at the largest size at which they all fit in `size` (columns, lines)."""

    def __init__(self, panels: list[Panel], size: tuple[int, int], *, in_color: bool) -> None:
        self.size = columns, lines = size
        self._in_color = in_color
        for tallest in range(max(lines - 1, 1), 0, -1):
            self._rows = _flow((_Tile(panel, columns, tallest) for panel in panels), columns, lines)
            self._left_out = len(panels) - sum(map(len, self._rows))
            if not self._left_out:
                return
        self._rows = _flow((_Tile(panel, columns, 1) for panel in panels), columns, lines - 2)
        self._left_out = len(panels) - sum(map(len, self._rows))

    def draw(self, colors: Colors) -> Segments:
        lines: list[_Line] = []
        for row in self._rows:
            for parts in zip_longest(*(tile.draw(colors, self._in_color) for tile in row), fillvalue=None):
                lines.append([])
                for tile, part in zip(row, parts, strict=True):
                    lines[-1] += [*(part or [Segment(" " * tile.columns)]), Segment(" " * _GUTTER)]
                lines[-1].pop()
            lines.append([])
        if self._left_out:
            note = f"No room for {counted(self._left_out, 'more fixture')}"
            lines += [[Segment(note[: self.size[0]], _LABEL)], []]
        return Segments(segment for line in lines[:-1] for segment in (*line, Segment.line()))


class _Tile:
    """A panel with its name above it. It takes at most `columns`, and at most `lines` plus one for the name."""

    def __init__(self, panel: Panel, columns: int, lines: int) -> None:
        self._raster = _largest_raster(panel, columns, 2 * lines)
        name = printable(panel.name)
        self.columns = max(self._raster.width, min(cell_len(name), _LONGEST_LABEL, columns))
        self.lines = 1 + (self._raster.height + 1) // 2
        self._label = Segment(set_cell_size(name, self.columns), _LABEL)

    def draw(self, colors: Colors, in_color: bool) -> list[_Line]:
        raster = self._raster
        image = raster.paint(colors).astype(np.int32)
        shown = _packed(image) if in_color else image.max(axis=2)
        dots = np.full((2 * (self.lines - 1), self.columns), _NO_PIXEL)
        height = max(raster.height, 2)  # a strip of single dots gets a whole line
        dots[:height, : raster.width] = np.where(raster.covered, shown, _NO_PIXEL)
        draw_line = _colored_line if in_color else _shaded_line
        return [[self._label], *map(draw_line, dots[::2].tolist(), dots[1::2].tolist())]


def _largest_raster(panel: Panel, width: int, height: int) -> Raster:
    for pitch, side in _ZOOMS:
        raster = Raster(panel, pitch, side)
        if raster.width <= width and raster.height <= height:
            return raster
    room = zip((width, height), panel.extent, strict=True)
    return Raster(panel, min((dots - 1) / extent for dots, extent in room if extent), 1)


def _flow(tiles: Iterator[_Tile], columns: int, lines: int) -> list[list[_Tile]]:
    """As many of `tiles` as fit, in rows with a blank line between them."""
    rows: list[list[_Tile]] = []
    left, top, bottom = columns, 0, -1
    for tile in tiles:
        if left + tile.columns > columns:
            left, top = 0, bottom + 1
        if top + tile.lines > lines:
            break
        if not left:
            rows.append([])
        rows[-1].append(tile)
        left, bottom = left + tile.columns + _GUTTER, max(bottom, top + tile.lines)
    return rows


def _packed(image: NDArray[np.int32]) -> NDArray[np.int64]:
    """Each dot as 0xRRGGBB. A grey is added to dark dots, and less of it to brighter ones."""
    lifted = image + _UNLIT * (255 - image.max(axis=2, keepdims=True)) // 255
    return np.asarray(lifted @ (1 << 16, 1 << 8, 1))


def _colored_line(upper: list[int], lower: list[int]) -> _Line:
    runs = ((_character(*dots), len(list(run))) for dots, run in groupby(zip(upper, lower, strict=True)))
    return [Segment(character * count, style) for (character, style), count in runs]


@lru_cache(maxsize=4096)
def _character(upper: int, lower: int) -> tuple[str, Style | None]:
    if upper == lower:
        return (" ", None) if upper == _NO_PIXEL else ("█", Style.from_color(_color(upper)))
    if upper == _NO_PIXEL:
        return "▄", Style.from_color(_color(lower))
    return "▀", Style.from_color(_color(upper), None if lower == _NO_PIXEL else _color(lower))


def _color(packed: int) -> Color:
    return Color.from_rgb(*packed.to_bytes(3))


def _shaded_line(upper: list[int], lower: list[int]) -> _Line:
    brightest = map(max, upper, lower)
    shades = (" " if dot == _NO_PIXEL else _SHADES[dot * len(_SHADES) // 256] for dot in brightest)
    return [Segment("".join(shades))]
