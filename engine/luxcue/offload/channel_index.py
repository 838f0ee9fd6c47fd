"""Finds which channels a clip affects on a chosen set of devices, and what light it gives them."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from luxcue.effects.shapes import Pulse, Ramp
from luxcue.hal.offloader import ChannelLevels
from luxcue.model.rig import Rig
from luxcue.model.target import Target
from luxcue.model.track import Clip
from luxcue.render.canvas import Canvas
from luxcue.render.channel_mapper import ChannelMapper
from luxcue.values.light import Light

_CACHED = 4096
_CACHED_CLIPS = 1024

_Numbers = NDArray[np.intp]


class Peak(NamedTuple):
    """A clip at its brightest."""

    lit: int
    """The mask of the channels that it lights."""
    light: Light
    elsewhere: bool
    """Whether it also lights channels of other devices."""


class ChannelIndex:
    """Numbers the channels of some devices one after another. A set of them is a mask: an int with those bits."""

    def __init__(self, rig: Rig, devices: Iterable[str]) -> None:
        self.ranges: dict[str, range] = {}
        channels: list[int] = []
        for name in devices:
            self.ranges[name] = range(len(channels), len(channels) + len(rig.channels[name]))
            channels += rig.channels[name]
        self.masks = {name: (1 << len(own)) - 1 << own.start for name, own in self.ranges.items()}
        self._channels = np.array(channels, np.intp)
        pixels, gammas = np.full(rig.channel_count, -1), np.ones(rig.channel_count)
        for fixture in rig.fixtures.values():
            pixels[fixture.emitter_channels] = fixture.first_pixel + np.arange(len(fixture))[:, None, None]
            gammas[fixture.channels] = fixture.gamma
        self._pixels, self._gammas = pixels[self._channels], gammas[self._channels].tolist()
        self.inverted = _bits(rig.inverted[self._channels])
        self.not_light = _bits(rig.not_light[self._channels])
        self._canvas = Canvas(rig.pixel_count)
        self._output = ChannelMapper(rig)
        self._light = np.empty(rig.channel_count, np.float32)
        self.mask = lru_cache(_CACHED)(self._mask)
        self.has_all_pixels = lru_cache(_CACHED)(self._has_all_pixels)
        self.peak = lru_cache(_CACHED_CLIPS)(self._peak)
        self.split = lru_cache(_CACHED_CLIPS)(self._split)
        self._weak_masks: WeakKeyDictionary[Target, int] = WeakKeyDictionary()
        self._by_device = lru_cache(_CACHED)(self._sort_by_device)

    def light(self, target: Target, values: ArrayLike) -> Light:
        """What `values`, one colour or one for each pixel, give on these devices' channels."""
        self._canvas.clear()
        self._canvas.planes.T[target.selection] = values
        self._output.write_light(self._canvas, self._light)
        return self._light[self._channels]

    def weakly_cached_mask(self, target: Target) -> int:
        """Like `mask`, for a target that an action named, which must be freed when it is no longer used."""
        if (mask := self._weak_masks.get(target)) is None:
            mask = self._weak_masks[target] = self._mask(target)
        return mask

    def part(self, mask: int, device: str) -> int:
        """The bits of `mask` that are on `device`, counted from its first channel."""
        own = self.ranges[device]
        return mask >> own.start & (1 << len(own)) - 1

    def device_count(self, mask: int) -> int:
        return len(self._by_device(mask))

    def _mask(self, target: Target) -> int:
        if target.first < 0:
            return _bits(np.isin(self._pixels, target.indices))
        return _bits((self._pixels >= target.first) & (self._pixels < target.first + len(target.indices)))

    def _has_all_pixels(self, target: Target) -> bool:
        return bool(np.isin(target.indices, self._pixels).all())

    def _peak(self, clip: Clip, gain: float) -> Peak:
        shape = clip.shape
        level = clip.level * gain
        if isinstance(shape, Pulse | Ramp):
            red, green, blue = shape.color if isinstance(shape, Pulse) else max(shape.start, shape.end)
            light = self.light(clip.target, (red * level, green * level, blue * level))
        else:
            light = self.light(clip.target, clip.kernel.values(len(clip.target.indices), 0) * level)
        lit = _bits(light.astype(bool))
        elsewhere = len(light) < len(self._light) and np.count_nonzero(self._light) > lit.bit_count()
        return Peak(lit, light, bool(elsewhere))

    def _split(self, clip: Clip, gain: float, mask: int) -> dict[str, ChannelLevels]:
        """The clip's channel levels on each device that has a lit channel in `mask`."""
        lit, light, _ = self.peak(clip, gain)
        return {
            device: ChannelLevels(channels, tuple(light[numbers].tolist()), gammas)
            for device, channels, numbers, gammas in self._by_device(lit & mask)
        }

    def _sort_by_device(self, mask: int) -> list[tuple[str, tuple[int, ...], _Numbers, frozenset[float]]]:
        """Each device in `mask`, with those channels by its numbers and by this index's, and their gammas."""
        parts = []
        for device, own in self.ranges.items():
            if bits := self.part(mask, device):
                channels = tuple(channel for channel in range(len(own)) if bits >> channel & 1)
                numbers = [own[channel] for channel in channels]
                parts.append(
                    (device, channels, np.array(numbers), frozenset(self._gammas[n] for n in numbers))
                )
        return parts


def _bits(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
