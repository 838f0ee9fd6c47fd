"""Finds shows that can want more levels at once than a device has, where its outputs share a few.

The count is an upper bound. A pulse or a fade counts for as long as it plays, because it may hold a bank all that time.
Any cues may play together, at any point of the timeline. Masters and the levels that triggers give are not counted.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.callback import CallbackKernel
from luxcue.effects.channels import ChannelKernel
from luxcue.effects.shapes import Pulse, Ramp, Steady
from luxcue.errors import Problem, warning
from luxcue.model.show import ShowModel
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip, Span
from luxcue.offload.channel_index import ChannelIndex
from luxcue.render.canvas import Canvas
from luxcue.render.compositor import Compositor
from luxcue.render.variables import Variables
from luxcue.values.time import TIME_EPSILON, format_time
from luxcue.values.words import quote

# Times at which an effect with no shape is looked at. Their spacing shares no period with a round time.
_SAMPLE_TIMES = [0.01 * 1.21**n for n in range(40)]


class _Part(NamedTuple):
    """What one clip does to one output. Equal parts always give the same light."""

    motion: Hashable
    """None for light that is steady, or that blinks."""
    fade: Hashable
    steps: tuple[int, ...]
    """Its peak, in the device's steps. For an effect with no shape, its light at each of the sample times."""


_Output = frozenset[_Part]
"""The parts that can show on one output."""


def shared_level_warnings(model: ShowModel, most_changes: int) -> Iterator[Problem]:
    """At most one for each device."""
    for name, device in model.rig.devices.items():
        if device.shared_levels:
            yield from islice(_Counter(model, name, *device.shared_levels).warnings(most_changes), 1)


class _Counter:
    def __init__(self, model: ShowModel, device: str, levels: int, steps: int) -> None:
        self._model, self._device, self._levels, self._steps = model, device, levels, steps
        self._index = ChannelIndex(model.rig, [device])
        self._inverted = model.rig.inverted[model.rig.channels[device]]
        self._count = len(self._inverted)
        self._steps_of = cache(self._find_steps)

    def warnings(self, most_changes: int) -> Iterator[Problem]:
        model, in_cues = self._model, self._of_cues()
        for time, spans in islice(_moments(model.timeline, model.duration), most_changes):
            outputs = self._of_timeline(spans, time)
            if (wanted := self._levels_wanted(outputs)) > self._levels:
                yield self._warning(f"at {format_time(time)}", wanted)
            outputs = [output | own for output, own in zip(outputs, in_cues, strict=True)]
            if model.cues and (wanted := self._levels_wanted(outputs)) > self._levels:
                yield self._warning("with its cues playing together", wanted)

    def _of_cues(self) -> list[_Output]:
        model, outputs = self._model, [_Output()] * self._count
        steps = [step for cuelist in model.cuelists.values() for step in cuelist.steps]
        for cue in model.cues.values():
            is_crossfaded = any(step.cue is cue for step in steps) and any(
                step.up or step.down for step in steps
            )
            for clip in cue.clips:
                fade: Hashable = cue if cue.fade_in or cue.fade_out or is_crossfaded else None
                fade = (fade, clip) if clip.fade_in or clip.fade_out else fade
                for channel, part in self._parts(clip, None if _is_flat(clip) else clip, fade, cue.level):
                    outputs[channel] |= {part}
        return outputs

    def _of_timeline(self, spans: list[Span], time: float) -> list[_Output]:
        outputs = [_Output()] * self._count
        for clip, start, *_ in spans:
            elapsed, shape = time - start + TIME_EPSILON, clip.shape
            fade: Hashable = (start, clip.fade_in) if elapsed < clip.fade_in else None
            if elapsed >= clip.duration - clip.fade_out:
                fade = (fade, start + clip.duration, clip.fade_out)
            motion: Hashable = (clip, start)
            if _is_flat(clip) and not (fade and isinstance(shape, Pulse)):
                motion = None
            elif isinstance(shape, Pulse):
                motion = (shape.regions, shape.curve, shape.phase(start), clip.blend)
            covers = clip.is_opaque and not fade
            for channel, part in self._parts(clip, motion, fade):
                outputs[channel] = _Output([part]) if covers else outputs[channel] | {part}
        return outputs

    def _parts(
        self, clip: Clip, motion: Hashable, fade: Hashable, gain: float = 1
    ) -> Iterator[tuple[int, _Part]]:
        if mask := self._index.mask(clip.target):
            for channel, steps in enumerate(self._steps_of(clip, gain)):
                if mask >> channel & 1:
                    yield channel, _Part(motion, fade, steps)

    def _find_steps(self, clip: Clip, gain: float) -> list[tuple[int, ...]]:
        kernel, index, level = clip.kernel, self._index, clip.level * gain
        if isinstance(kernel, CallbackKernel | ChannelKernel):  # what these will give cannot be known
            lights = [index.light(clip.target, level)]
        elif not clip.shape and (
            clip.stagger or clip.all_modulators or clip.reads_audio or kernel.has_transparency
        ):
            lights = [index.light(clip.target, gain * values) for values in self._pictures(clip)]
        elif isinstance(shape := clip.shape, Ramp):
            lights = [index.light(clip.target, np.multiply(end, level)) for end in (shape.start, shape.end)]
        elif shape:
            lights = [index.peak(clip, gain).light]
        else:
            count = len(clip.target.indices)
            lights = [
                index.light(clip.target, level * kernel.values(count, t, clip.duration))
                for t in _SAMPLE_TIMES
            ]
        steps = np.rint(np.transpose(lights) * self._steps).astype(int)
        # Off and full need no level, whether or not the output is inverted.
        is_flipped = self._inverted[:, np.newaxis] & (steps % self._steps != 0)
        return [tuple(own) for own in np.where(is_flipped, self._steps - steps, steps).tolist()]

    def _pictures(self, clip: Clip) -> Iterator[NDArray[np.float32]]:
        """The clip alone on black, at each of the sample times."""
        canvas, variables = Canvas(self._model.rig.pixel_count), Variables(self._model)
        compositor = Compositor(Timeline([replace(clip, at=0.0, blend="over")]), variables)
        for t in _SAMPLE_TIMES:
            variables.bands.move_to(clip.at + t)
            compositor.paint_from_clear(canvas, t, t)
            yield canvas.planes.T[clip.target.indices]

    def _levels_wanted(self, outputs: list[_Output]) -> int:
        """Outputs with equal parts count once. Flat ones, and those of one sampled effect, are counted more closely."""
        flat, wanted = [], 0
        sampled: defaultdict[tuple[Hashable, Hashable], list[tuple[int, ...]]] = defaultdict(list)
        for parts in {_Output(part for part in output if any(part.steps) or part.fade) for output in outputs}:
            if not any(any(part.steps) for part in parts):
                continue
            (motion, fade, steps), *more = parts
            if not any(part.motion or part.fade for part in parts):
                flat.append({part.steps[0] for part in parts} - {self._steps})
            elif len(steps) == len(_SAMPLE_TIMES) and not more:
                sampled[motion, fade].append(steps)
            else:
                wanted += 1
        for (_, fade), own in sampled.items():
            need_no_level = {0} if fade else {0, self._steps}
            wanted += max(len(set(at_once) - need_no_level) for at_once in zip(*own, strict=True))
        return wanted + min(sum(map(bool, flat)), len(set().union(*flat)))

    def _warning(self, when: str, wanted: int) -> Problem:
        return warning(
            self._model.rig.places[self._device],
            f"{when}, the show can want {wanted} levels between off and full on {quote(self._device)}, which has "
            f"{self._levels} at a time, so some light will be wrong; use fewer levels, give clips the same times, "
            "or move LEDs to another chip",
        )


def _is_flat(clip: Clip) -> bool:
    """Whether it has only one level besides dark, apart from its fades."""
    shape = clip.shape
    has_one_level = isinstance(shape, Steady) or (isinstance(shape, Pulse) and shape.is_blink)
    return has_one_level and clip.blend in ("over", "max")


def _moments(timeline: Timeline, length: float) -> Iterator[tuple[float, list[Span]]]:
    """The active clips at 0, and at each time in one pass at which a clip starts, ends or starts to fade out."""
    time = 0.0
    while not time or time < length - TIME_EPSILON:
        active = timeline.active_clips((time, time))
        spans = [span for span, _ in active.spans]
        yield time, spans
        fade_outs = (start + clip.duration - clip.fade_out for clip, start, *_ in spans if clip.fade_out)
        time = min([*active.until, *(each for each in fade_outs if each > time + TIME_EPSILON)])
        if time == math.inf:
            return
