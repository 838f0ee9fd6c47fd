"""Fits many frames into few, without losing a short flash."""

from collections.abc import Callable, Iterator
from itertools import groupby

import numpy as np

from luxcue.errors import InputError
from luxcue.export.frames import Frames
from luxcue.model.fixture import Fixture
from luxcue.render.picture import Colors, Screen


def fixtures_of(frames: Frames) -> list[Fixture]:
    if not (fixtures := list(frames.model.rig.fixtures.values())):
        raise InputError("this rig has no fixtures to draw; add some under `fixtures`, or render to .csv")
    return fixtures


def brightest_by_slot(frames: Frames, slot_of: Callable[[int], int]) -> Iterator[tuple[int, Colors]]:
    """Each slot that a frame's number falls in, with every pixel as it was at its brightest there."""
    screen = Screen(fixtures_of(frames))
    numbered = enumerate(screen.colors(light) for _, light in frames)
    for slot, group in groupby(numbered, lambda frame: slot_of(frame[0])):
        pictures = (colors for _, colors in group)
        brightest = next(pictures)
        for colors in pictures:
            np.copyto(brightest, colors, where=colors.sum(1, keepdims=True) > brightest.sum(1, keepdims=True))
        yield slot, brightest
