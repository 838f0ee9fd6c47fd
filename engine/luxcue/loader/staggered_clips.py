"""Turns a clip with a `stagger` into what a track plays.

An effect that paints one colour stays one clip, which works out all its parts in one loop. Otherwise each part becomes
a clip of its own. So does each part of a clip that a chip might run, because the planner offloads whole clips.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from luxcue import limits
from luxcue.effects.callback import CallbackKernel
from luxcue.loader.stagger import Division, StaggerKeys, divide
from luxcue.loader.targets import TargetReader
from luxcue.model.rig import Rig
from luxcue.model.stagger import Stagger
from luxcue.model.target import Target
from luxcue.model.track import Clip, Repeat, Track
from luxcue.values.node import Node
from luxcue.values.time import TIME_EPSILON, Musical, format_time
from luxcue.values.words import quote

_MOST_OFFLOADED_PARTS = 64


class Staggering:
    def __init__(self, rig: Rig, targets: TargetReader) -> None:
        self._rig, self._targets = rig, targets

    def apply(
        self, clip: Clip, keys: StaggerKeys, node: Node, new_seed: Callable[[Target], int], list_length: float
    ) -> Clip | Repeat | None:
        """`node` is the stagger's. `new_seed` gives a further seed for this effect on a target."""
        kernel, by_pixel = clip.kernel, keys.by == "pixel"
        if by_pixel and not (kernel.is_uniform or isinstance(kernel, CallbackKernel)):
            fix = "use an effect with one colour, such as solid or breathe"
            if clip.target.fixture_numbers.any():
                fix = f"write the stagger like {{each: 200ms, by: fixture}}, or {fix}"
            node.report_key(
                f"{quote(clip.effect.name)} gives each pixel its own light, so it cannot be staggered by pixel; {fix}"
            )
            return None
        if (division := divide(clip.target, keys, new_seed(clip.target), node)) is None:
            return None
        if clip.at < list_length - TIME_EPSILON <= (last := clip.at + float(division.delays[-1])):
            node.warn(
                f"the last part would start at {format_time(last)}, so it never plays in a `duration` of "
                f"{format_time(list_length)}; shorten the stagger, or make that duration longer"
            )
        if kernel.is_uniform and (by_pixel or not clip.is_random) and not self._is_for_chips(clip, division):
            return _as_one_clip(clip, division)
        if division.part_count > limits.STAGGERED_PARTS:
            node.report(
                f"this makes {division.part_count:,} parts that each run the effect; "
                f"use at most {limits.STAGGERED_PARTS:,}, or a built-in effect with one colour"
            )
            return None
        parts = []
        for target, delay in division.parts(clip.target, self._targets, node):
            if (own := node.attempt(clip.effect.kernel, target.geometry, clip.arguments)) is None:
                return None
            seed = clip.seed if by_pixel else new_seed(target)
            parts.append(replace(clip, target=target, kernel=own, at=delay, seed=seed, part_of=clip))
        length = clip.duration + float(division.delays[-1])
        if keys.in_beats or isinstance(clip.duration, Musical):
            length = Musical(length)
        return Repeat(Track(parts), clip.at, length, length)

    def _is_for_chips(self, clip: Clip, division: Division) -> bool:
        is_suitable = clip.shape and clip.offload != "never" and division.part_count <= _MOST_OFFLOADED_PARTS
        return bool(is_suitable and self._on_chips[clip.target.indices].any())

    @cached_property
    def _on_chips(self) -> NDArray[np.bool_]:
        """Whether each of the rig's pixels is on a device that can run something by itself."""
        rig = self._rig
        channels = np.zeros(rig.channel_count, bool)
        for name in rig.new_offloaders():
            channels[rig.channels[name].start : rig.channels[name].stop] = True
        pixels = [
            np.asarray(channels[fixture.channels].any(axis=(1, 2))) for fixture in rig.fixtures.values()
        ]
        return np.concatenate([*pixels, [False]])  # the last is for a rig with no pixels, and its placeholder


def _as_one_clip(clip: Clip, division: Division) -> Clip:
    parts = division.steps[division.units].astype(np.int32)
    is_in_order = np.array_equal(parts, np.arange(len(parts)))
    stagger = Stagger(division.delays, None if is_in_order else parts, clip.duration, division.keys.in_beats)
    duration = type(clip.duration)(clip.duration + float(division.delays[-1]))
    return replace(clip, stagger=stagger, duration=duration)
