"""A rig as the page draws it: a few thousand dots at most, however many pixels it has."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from luxcue.model.rig import Rig
from luxcue.render.picture import Panel, Screen, panels_of
from luxcue.values.light import Light

MOST_DOTS, MOST_PANELS = 4096, 256
_LONGEST_ROW = 64


class PreviewLayout:
    """A dot takes the brightest red, green and blue of its pixels, so that a single lit pixel still shows."""

    def __init__(self, rig: Rig) -> None:
        self._screen = Screen(rig.fixtures.values())
        everything = panels_of(rig.fixtures.values())
        panels = everything[:MOST_PANELS]
        drawn, pixels, sizes = [], [np.empty(0, np.intp)], [np.zeros(1, np.intp)]
        for panel, share in zip(panels, _shares([len(panel.pixels) for panel in panels]), strict=True):
            positions, dots = _merge(panel, share)
            pixels.append(panel.pixels[np.argsort(dots)])
            sizes.append(np.bincount(dots))
            drawn.append(
                {
                    "name": panel.name,
                    "pixels": len(panel.pixels),
                    "dots": _wrap_strip(positions).round(2).tolist(),
                }
            )
        self._pixels, self._firsts = np.concatenate(pixels), np.concatenate(sizes).cumsum()[:-1]
        self.layout: dict[str, Any] = {"panels": drawn, "omitted": len(everything) - len(panels)}

    def colors(self, light: Light) -> bytes:
        """Red, green and blue for each dot, in the layout's order."""
        return np.maximum.reduceat(self._screen.colors(light)[self._pixels], self._firsts).tobytes()


def _shares(sizes: list[int]) -> list[int]:
    """The number of dots for each panel. Small panels get one for each pixel, and large ones share the rest."""
    shares, left = [0] * len(sizes), MOST_DOTS
    for done, index in enumerate(sorted(range(len(sizes)), key=sizes.__getitem__)):
        shares[index] = min(sizes[index], left // (len(sizes) - done))
        left -= shares[index]
    return shares


def _merge(panel: Panel, most: int) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Where the dots lie, and which dot each pixel is on."""
    if len(panel.pixels) <= most:
        return panel.positions, np.arange(len(panel.pixels))
    side = np.ceil((len(panel.pixels) / most) ** (0.5 if all(panel.extent) else 1))
    while True:
        x, y = (panel.positions // side).T
        cells, dots = np.unique(y + 1j * x, return_inverse=True)
        if len(cells) <= most:
            return np.column_stack([cells.imag, cells.real]), dots
        side = np.ceil(1.3 * side)


def _wrap_strip(positions: NDArray[np.float64]) -> NDArray[np.float64]:
    """Wraps a long strip into several rows."""
    x, y = positions.T
    if y.any():
        return positions
    row = max(_LONGEST_ROW, np.ceil(2 * np.sqrt(x.max())))
    return np.column_stack([x % row, 1.4 * (x // row)])
