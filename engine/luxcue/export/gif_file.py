"""GIF: the fixtures, animated in true time.

Pillow's `save` keeps every frame until the end, so here frames are encoded one by one.
"""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

from luxcue.export.downsampling import brightest_by_slot, fixtures_of
from luxcue.export.frames import Frames
from luxcue.export.lamp_image import LampImage
from luxcue.render.picture import Colors

_TICKS_PER_S = 100
_SHORTEST_TICKS = 2  # browsers show a shorter frame for a tenth of a second
_LONGEST_TICKS = 0xFFFF
_LEAVE_IN_PLACE = 1
_TRAILER = b";"


def write(frames: Frames, file: BinaryIO) -> None:
    image, shown = LampImage(fixtures_of(frames)), None
    for colors, ticks in _stills(frames):
        indices, palette = image.draw(colors)
        dots = palette[indices]
        if shown is None:
            file.writelines(GifImagePlugin.getheader(_image(indices, palette), info={"loop": 0})[0])
        changed = np.ones(indices.shape, bool) if shown is None else (dots != shown).any(axis=2)
        file.write(_patch(indices, palette, changed, ticks))
        shown = dots
    file.write(_TRAILER)


def _stills(frames: Frames) -> Iterator[tuple[Colors, int]]:
    """Each picture that differs from the one before, and how long it stays."""
    ticks_per_frame = _TICKS_PER_S / frames.fps
    step = _SHORTEST_TICKS if ticks_per_frame < _SHORTEST_TICKS else 1
    end = max(round(frames.duration * _TICKS_PER_S), _SHORTEST_TICKS)
    pictures = brightest_by_slot(
        frames, lambda k: min(round(k * ticks_per_frame) // step * step, end - _SHORTEST_TICKS)
    )
    since, still = next(pictures)
    for tick, colors in pictures:
        if tick - since >= _SHORTEST_TICKS and not np.array_equal(colors, still):
            yield from _held(still, tick - since)
            since, still = tick, colors
    yield from _held(still, end - since)


def _held(colors: Colors, ticks: int) -> Iterator[tuple[Colors, int]]:
    parts = -(-ticks // _LONGEST_TICKS)
    return ((colors, (ticks + part) // parts) for part in range(parts))


def _patch(indices: NDArray[np.uint8], palette: Colors, changed: NDArray[np.bool_], ticks: int) -> bytes:
    """The rectangle that has changed. Its unchanged dots are transparent if that takes fewer bytes."""
    left, top, right, bottom = Image.fromarray(changed).getbbox() or (0, 0, 1, 1)
    box, clear = np.s_[top:bottom, left:right], len(palette)
    encodings = (
        GifImagePlugin.getdata(
            _image(dots, np.vstack([palette, palette[:1]])),
            (left, top),
            duration=ticks * 1000 // _TICKS_PER_S,
            disposal=_LEAVE_IN_PLACE,
            transparency=clear,
            include_color_table=True,
        )
        for dots in (indices[box], np.where(changed[box], indices[box], np.uint8(clear)))
    )
    return min((b"".join(parts) for parts in encodings), key=len)


def _image(indices: NDArray[np.uint8], palette: Colors) -> Image.Image:
    image = Image.fromarray(indices)
    image.putpalette(palette.tobytes())
    return image
