"""Finds devices that often get the same bytes in a show, so that a bus can address them as one."""

from collections import defaultdict
from collections.abc import Iterable

from luxcue.model.rig import Rig
from luxcue.model.target import Target
from luxcue.model.track import Clip
from luxcue.offload.channel_index import ChannelIndex

_PROBE = (0.9, 0.6, 0.3)  # any colour that tells the emitters apart
_MOST_TARGETS = 64
_LONGEST_S = 3600.0
_SHAPELESS_WEIGHT = 0.2  # an effect with no shape may differ from pixel to pixel


def alike_devices(rig: Rig, devices: Iterable[str], clips: Iterable[Clip]) -> list[frozenset[str]]:
    """Sets of `devices` that one target covers in the same way. The sets that would save most bytes come first."""
    seconds: defaultdict[Target, float] = defaultdict(float)
    for clip in clips:
        seconds[clip.target] += min(clip.duration, _LONGEST_S) * (1 if clip.shape else _SHAPELESS_WEIGHT)
    index = ChannelIndex(rig, devices)
    savings: defaultdict[frozenset[str], float] = defaultdict(float)
    for target in sorted(seconds, key=seconds.__getitem__, reverse=True)[:_MOST_TARGETS]:
        light = index.light(target, _PROBE)
        classes = defaultdict(list)
        for name, own in index.ranges.items():
            if light[own.start : own.stop].any():
                classes[light[own.start : own.stop].tobytes(), index.part(index.inverted, name)].append(name)
        for names in classes.values():
            savings[frozenset(names)] += seconds[target] * (len(names) - 1)
    return sorted((names for names in savings if len(names) > 1), key=savings.__getitem__, reverse=True)
