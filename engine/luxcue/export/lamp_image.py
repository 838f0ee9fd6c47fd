"""The fixtures as labelled, glowing lamps, in an image with a palette."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from luxcue.errors import InputError
from luxcue.export import style
from luxcue.model.fixture import Fixture
from luxcue.render.picture import Colors, Panel, Raster, panels_of

_MOST_PANELS = 200
_PITCH = 14
_SMALLEST_ROUND_PITCH = 7
_WIDEST, _TALLEST_PANEL = 720, 400
_MARGIN, _GAP, _LABEL_HEIGHT, _LABEL_WIDTH = 12, 20, 18, 160

_UNLIT = np.array([30, 33, 41], np.uint8)
_GLOW = 0.3
_CORE_RADIUS, _GLOW_RADIUS = 0.37, 0.56  # in pitches
_LETTERING = np.linspace(style.BACKGROUND, style.TEXT, 8).round().astype(np.uint8)
_MOST_LAMP_COLORS = 59  # with their glows, the lettering and a transparent index, they fit in 7 bits


class LampImage:
    """Each dot has a fixed colour slot: a shade of lettering, a lamp's core, or a lamp's glow."""

    def __init__(self, fixtures: Collection[Fixture]) -> None:
        panels = panels_of(fixtures)
        if len(panels) > _MOST_PANELS:
            raise InputError(
                f"a GIF has room for {_MOST_PANELS} separate fixtures, and this rig has {len(panels)}; "
                "give them `positions` in one space, or render to .png"
            )
        self._rasters = [Raster(panel, _pitch(panel), 1) for panel in panels]
        labels = [style.fitted(panel.name, _LABEL_WIDTH) for panel in panels]
        corners, size = _arrange(self._rasters, labels)
        lettering = Image.new("L", size)
        for label, corner in zip(labels, corners, strict=True):
            ImageDraw.Draw(lettering).text(corner, label, fill=255, font=style.font())
        self._color_slots = np.asarray(lettering).astype(np.intp) * len(_LETTERING) // 256
        first = len(_LETTERING)
        for raster, (left, top) in zip(self._rasters, corners, strict=True):
            first = self._place_lamps(raster, left, top + _LABEL_HEIGHT, first)

    def draw(self, colors: Colors) -> tuple[NDArray[np.uint8], Colors]:
        """An index for each dot, and the palette, from the colours of the rig's pixels."""
        lamps = np.concatenate([raster.paint(colors)[raster.covered] for raster in self._rasters])
        reduced = Image.fromarray(lamps[np.newaxis]).quantize(_MOST_LAMP_COLORS, Image.Quantize.MAXCOVERAGE)
        choices = np.asarray(reduced)[0]
        hues = np.array(reduced.getpalette(), np.uint8).reshape(-1, 3)[: choices.max() + 1]
        cores = np.rint(hues + _UNLIT * (1 - hues.max(axis=1, keepdims=True) / 255))
        glows = np.rint(_GLOW * hues + _LETTERING[0] * (1 - _GLOW * hues / 255))
        palette = np.concatenate([_LETTERING, np.hstack([cores, glows]).reshape(-1, 3)]).astype(np.uint8)
        of_lamps = len(_LETTERING) + np.add.outer(2 * choices, [0, 1]).ravel()
        indices = np.concatenate([np.arange(len(_LETTERING)), of_lamps]).astype(np.uint8)
        return indices[self._color_slots], palette

    def _place_lamps(self, raster: Raster, left: int, top: int, first: int) -> int:
        """Gives each lamp two colour slots, numbered from `first`. Returns the next free slot."""
        y, x = np.nonzero(raster.covered)
        cores = first + 2 * np.arange(len(x))
        height, side = _lamp_shape(raster)
        distances = np.hypot(*(np.indices((height, side)) - (side - 1) / 2)) / side
        if side < _SMALLEST_ROUND_PITCH:
            distances.fill(0)
        for slots, radius in ((cores + 1, _GLOW_RADIUS), (cores, _CORE_RADIUS)):
            for down, across in np.argwhere(distances <= radius):
                self._color_slots[top + y + down, left + x + across] = slots
        return first + 2 * len(x)


def _pitch(panel: Panel) -> float:
    width, height = panel.extent
    pitch = min(_PITCH, _WIDEST / (width + 1), _TALLEST_PANEL / (height + 1))
    return math.floor(pitch) or pitch  # a whole number of dots keeps a grid evenly spaced


def _lamp_shape(raster: Raster) -> tuple[int, int]:
    """A lamp's height and width. A long strip's lamps are drawn taller, or the strip would be too thin to see."""
    side = math.ceil(raster.pitch)
    return max(side, _SMALLEST_ROUND_PITCH) if raster.height == 1 else side, side


def _arrange(rasters: list[Raster], labels: list[str]) -> tuple[list[tuple[int, int]], tuple[int, int]]:
    """Lays the panels out in rows. Returns the top left corner of each, and the size of the whole image."""
    corners: list[tuple[int, int]] = []
    x = y = _MARGIN
    right = bottom = 0
    for raster, label in zip(rasters, labels, strict=True):
        lamp_height, lamp_width = _lamp_shape(raster)
        width = max(raster.width + lamp_width - 1, math.ceil(style.font().getlength(label)))
        if corners and x + width > _MARGIN + _WIDEST:
            x, y = _MARGIN, bottom + _GAP
        corners.append((x, y))
        right = max(right, x + width)
        bottom = max(bottom, y + _LABEL_HEIGHT + raster.height + lamp_height - 1)
        x += width + _GAP
    return corners, (right + _MARGIN, bottom + _MARGIN)
