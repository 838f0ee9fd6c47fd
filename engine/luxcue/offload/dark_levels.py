"""Finds clips that are too dim for a device, so that it rounds them to dark."""

from collections.abc import Iterator

import numpy as np

from luxcue.effects.shapes import Pulse, Ramp, Steady
from luxcue.errors import Problem, warning
from luxcue.model.show import ShowModel
from luxcue.model.track import Clip
from luxcue.offload.channel_index import ChannelIndex
from luxcue.values.color import WHITE, Color
from luxcue.values.words import quote


def dark_level_warnings(model: ShowModel) -> Iterator[Problem]:
    """One for each clip that has a colour which lights nothing on a device."""
    devices = {name: device.least_light for name, device in model.rig.devices.items() if device.least_light}
    if not devices:
        return
    index = ChannelIndex(model.rig, devices)
    clips = dict.fromkeys(model.timeline.clips(), 1.0) | {
        clip: cue.level for cue in model.cues.values() for clip in cue.clips
    }
    verdicts: dict[object, tuple[str, float] | None] = {}
    for clip, gain in clips.items():
        if clip.blend in ("add", "multiply") or clip.all_modulators or not index.mask(clip.target):
            continue
        for color in _colors(clip):
            key = (clip.target, color, clip.level * gain)
            if key not in verdicts:
                light = index.light(clip.target, np.multiply(color, clip.level * gain))
                peaks = (
                    (name, float(light[run.start : run.stop].max())) for name, run in index.ranges.items()
                )
                verdicts[key] = next(((name, peak) for name, peak in peaks if 0 < peak < devices[name]), None)
            if verdict := verdicts[key]:
                name, peak = verdict
                yield warning(
                    clip.place,
                    f"this gives {100 * peak:.2g}% of full light after gamma, and {quote(name)} shows anything under "
                    f"{100 * devices[name]:.2g}% as dark; make it brighter, or set the device's `min_on`",
                )
                break


def _colors(clip: Clip) -> list[Color]:
    """Those that the clip is meant to show clearly. The dim colours of a palette or a fade are not."""
    shape, arguments = clip.shape, clip.arguments
    if isinstance(shape, Pulse):
        return [shape.color]
    if isinstance(shape, Ramp):
        return [max(shape.start, shape.end, key=max)]
    colors = arguments.get("colors")
    if isinstance(colors, list | tuple) and colors and all(isinstance(color, Color) for color in colors):
        count = len(clip.target.indices)
        if (
            isinstance(shape, Steady)
            and _count_different(clip.kernel.values(count, 0)) <= len(colors) <= count
        ):
            return list(colors)
        return [max(colors, key=max)]
    color = arguments.get("color")
    return [color if isinstance(color, Color) else WHITE]


def _count_different(colors: np.ndarray) -> int:
    """Without `return_counts`, `np.unique` imports `numpy.ma`, which takes 1.3 MB."""
    return len(np.unique(colors, axis=0, return_counts=True)[1])
