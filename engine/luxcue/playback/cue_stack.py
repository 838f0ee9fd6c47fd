"""The cues and cue lists that are running, in the order in which they lie."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from luxcue.loader.cues import Cue, CueList
from luxcue.model.track import Clip
from luxcue.playback.cue_instance import RenderContext
from luxcue.playback.overrides import RATES
from luxcue.playback.running_cue import RunningCue
from luxcue.playback.running_list import RunningList
from luxcue.values.time import TIME_EPSILON

TimedEvent = tuple[float, Callable[[float], None]]
"""When something will happen by itself, and what."""


class _Waiting(NamedTuple):
    musical_time: float
    level: float
    fade: float | None


class CueStack:
    """A cue runs once at most, so starting it again restarts it, and the desk cannot outgrow the show."""

    def __init__(self, context: RenderContext) -> None:
        self.order: list[RunningCue | RunningList] = []
        """From the bottom up: by priority, and among equals the latest on top."""
        self.cues: dict[Cue, RunningCue] = {}
        self.lists: dict[CueList, RunningList] = {}
        self.waiting: dict[Cue, _Waiting] = {}
        self._context = context

    def is_on(self, cue: Cue) -> bool:
        return cue in self.waiting or (cue in self.cues and self.cues[cue].is_on)

    def start(self, now: float, cue: Cue, level: float, fade: float | None) -> None:
        transport = self._context.transport
        if cue.quantize:
            self.waiting[cue] = _Waiting(transport.next_multiple(now, cue.quantize), level, fade)
        else:
            self.start_at_once(cue, level, fade, now)

    def release(self, now: float, cue: Cue, fade: float | None) -> None:
        self.waiting.pop(cue, None)
        if (running := self.cues.get(cue)) and running.is_on:
            running.release(now, fade)
            self._pair(running, now)

    def release_all(self, now: float, fade: float | None) -> None:
        self.waiting.clear()
        for each in self.order:
            each.release(now, fade)

    def step(self, cuelist: CueList, move: Callable[[RunningList], bool]) -> None:
        """If `move` takes the list anywhere, it comes to the top of its priority."""
        running = self.lists.get(cuelist) or RunningList(cuelist, self._context)
        if move(running):
            self.lists[cuelist] = running
            self._bring_up(running)

    def set(self, now: float, cue: Cue, values: list[tuple[Clip, str, Any]], fade: float) -> None:
        overrides = self._context.overrides[cue]
        instances = [instance for each in self.order for instance in each.instances if instance.cue is cue]
        for clip, name, value in values:
            old = overrides.value(clip, name, now)
            if name in RATES and isinstance(old, float) and isinstance(value, float) and old:
                for instance in instances:
                    instance.compositor.stretch(clip, value / old, *instance.clocks.read(now))
            overrides.override(clip, name, value, now, fade)

    def next_event(self) -> TimedEvent:
        musical = self._context.transport.cues.musical
        events: list[TimedEvent] = [(each.due, each.fire) for each in self.order]
        events += [
            (musical.when(w.musical_time), partial(self._stop_waiting, cue))
            for cue, w in self.waiting.items()
        ]
        return min(events, key=lambda event: event[0], default=(math.inf, self.tidy))

    def tidy(self, now: float) -> None:
        """Forgets what has faded out."""
        if over := [each for each in self.order if each.is_over(now - TIME_EPSILON)]:
            self.order = [each for each in self.order if each not in over]
            self.cues = {cue: running for cue, running in self.cues.items() if running not in over}
            self.lists = {cuelist: running for cuelist, running in self.lists.items() if running not in over}
            for running in self.cues.values():
                running.partners.difference_update(over)

    def _stop_waiting(self, cue: Cue, now: float) -> None:
        _, level, fade = self.waiting.pop(cue)
        self.start_at_once(cue, level, fade, now)

    def start_at_once(self, cue: Cue, level: float, fade: float | None, now: float) -> None:
        running = self.cues.get(cue) or self.cues.setdefault(cue, RunningCue(cue, self._context))
        running.start(now, level, fade)
        self._bring_up(running)
        self._pair(running, now)

    def _bring_up(self, running: RunningCue | RunningList) -> None:
        self.order = sorted([*(each for each in self.order if each is not running), running], key=_priority)

    def _pair(self, running: RunningCue, now: float) -> None:
        """Cues that fade opposite ways at once are a crossfade."""
        for other in self.cues.values() if running.is_fading(now) else ():
            if other.is_on != running.is_on and other.is_fading(now):
                running.partners.add(other)
                other.partners.add(running)


def _priority(running: RunningCue | RunningList) -> int:
    return running.priority
