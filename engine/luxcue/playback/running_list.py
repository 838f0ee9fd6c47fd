"""A cue list that is being stepped through.

As on a theatre desk, each value moves straight from its old level to its new one: in the up time if that is
higher, and in the down time if it is lower. So what is lit in both cues cannot dip.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

from luxcue.loader.cues import CueList, Step
from luxcue.model.track import Clip
from luxcue.playback.clocks import Transition
from luxcue.playback.cue_instance import ClipAdjustments, CueInstance, RenderContext
from luxcue.playback.layers import LayerList, Sweep
from luxcue.render import mixing
from luxcue.values.time import Musical

_MOST_FADES = 8


class _Crossfade(NamedTuple):
    """From all that came before it, to one cue or to nothing."""

    instance: CueInstance | None
    up: Transition
    down: Transition

    def is_done(self, time: float) -> bool:
        return self.up.read(time) == self.down.read(time) == 1

    def halted(self, time: float) -> "_Crossfade":
        return _Crossfade(
            self.instance, Transition.steady(self.up.read(time)), Transition.steady(self.down.read(time))
        )


class RunningList:
    def __init__(self, cuelist: CueList, context: RenderContext) -> None:
        self.cuelist = cuelist
        self.priority = cuelist.priority
        self.index: int | None = None
        """Of the current step."""
        self._context = context
        self._fades = [_Crossfade(None, Transition.steady(1), Transition.steady(1))]
        self._follow: tuple[bool, float] | None = None
        """Whether the next step waits on the musical clock, and for which time."""

    @property
    def instances(self) -> list[CueInstance]:
        return [fade.instance for fade in self._fades if fade.instance]

    def go(self, now: float, fade: float | None) -> bool:
        """Like `back` and `go_to`, returns whether there was a step to go to."""
        self._follow = None
        return self.go_to(now, 0 if self.index is None else self.index + 1, fade)

    def back(self, now: float, fade: float | None) -> bool:
        """The operator has taken over, so the step does not follow on."""
        has_moved = self.index is not None and self.go_to(now, self.index - 1, fade)
        self._follow = None
        return has_moved

    def go_to(self, now: float, index: int, fade: float | None) -> bool:
        if self.cuelist.loop:
            index %= len(self.cuelist.steps)
        elif not 0 <= index < len(self.cuelist.steps):
            return False
        step, self.index = self.cuelist.steps[index], index
        self._begin(now, step if fade is None else step._replace(up=fade, down=fade))
        if step.follow:
            musical = isinstance(step.follow, Musical)
            self._follow = musical, self._context.transport.cues[musical].read(now) + step.follow
        return True

    def release(self, now: float, fade: float | None) -> None:
        if self.index is not None or fade is not None:
            self.index = None
            self._begin(now, Step(0, None, fade, fade, None))

    def is_over(self, now: float) -> bool:
        return self.index is None and len(self._unfinished(self._time(now))) == 1

    @property
    def due(self) -> float:
        return (
            self._context.transport.cues[self._follow[0]].when(self._follow[1]) if self._follow else math.inf
        )

    def follows_in(self, now: float) -> float | None:
        """The time left until the next step, on the clock by which this one follows on."""
        return self._follow and self._follow[1] - self._context.transport.cues[self._follow[0]].read(now)

    def follow_in(self, now: float, time: float | None) -> None:
        assert self.index is not None
        musical = isinstance(self.cuelist.steps[self.index].follow, Musical)
        self._follow = (
            None if time is None else (musical, self._context.transport.cues[musical].read(now) + time)
        )

    def fire(self, now: float) -> None:
        self.go(now, None)

    def paint(self, now: float, adjustments: ClipAdjustments, above: Collection[object]) -> None:
        time = self._time(now)
        first, *later = fades = self._unfinished(time)
        canvas, beneath, before = self._context.canvas, self._context.beneath, self._context.before
        extents = [fade.instance.cue.extent for fade in fades if fade.instance] if later else []
        extent = min((low for low, _ in extents), default=0), max((high for _, high in extents), default=0)
        mixing.copy(beneath, canvas, extent)
        if first.instance:
            first.instance.paint(now, adjustments)
        for fade in later:
            mixing.copy(before, canvas, extent)
            mixing.copy(canvas, beneath, extent)
            if fade.instance:
                fade.instance.paint(now, adjustments)
            mixing.crossfade(canvas, before, extent, fade.up.read(time), fade.down.read(time))

    def steady_until(self, now: float, ignored: Collection[Clip]) -> float:
        fades = self._unfinished(self._time(now))
        if len(fades) > 1 and self._context.transport.cues.seconds.rate:
            return now
        return min(
            (fade.instance.steady_until(now, ignored) for fade in fades if fade.instance), default=math.inf
        )

    def add_to(self, layer_list: LayerList, now: float, gain: float | None) -> None:
        time, clock = self._time(now), self._context.transport.cues.seconds
        fades, sweep = self._unfinished(time), None
        instances = [fade.instance for fade in fades if fade.instance]
        if len(fades) > 1:
            last = fades[-1]
            ends = [transition.end for transition in (last.up, last.down) if transition.is_moving(time)]
            layer_list.until = min(layer_list.until, clock.when(min(ends)))
            transition = last.up if last.instance else last.down
            if len(fades) == 2 and len(instances) == 1 and transition.is_moving(time):
                sweep = Sweep(
                    clock.when(transition.start), clock.when(transition.end), rising=bool(last.instance)
                )
            else:
                gain = None
        for instance in instances:
            instance.add_to(layer_list, now, gain, sweep)

    def _begin(self, now: float, step: Step) -> None:
        """A fade that is under way stops where it is, and the new one starts from that."""
        time, transport = self._time(now), self._context.transport
        old = self._fades[-1].instance
        fades = [fade.halted(time) for fade in self._unfinished(time)]
        if len(fades) == _MOST_FADES:  # a flurry of GOs: the one that got least far is hardly seen
            fades.remove(min(fades[1:], key=lambda fade: fade.up.new + fade.down.new))
        up = step.up if step.up is not None else step.cue.fade_in if step.cue else 0.0
        down = step.down if step.down is not None else (old.cue.fade_out if old else 0.0) or up
        up = up if step.cue or step.up is not None else down
        transitions = (Transition(time, time + transport.seconds(length), 0, 1) for length in (up, down))
        self._fades = [
            *fades,
            _Crossfade(CueInstance(step.cue, self._context, now, 1) if step.cue else None, *transitions),
        ]
        self._follow = None

    def _unfinished(self, time: float) -> list[_Crossfade]:
        return self._fades[-1:] if self._fades[-1].is_done(time) else self._fades

    def _time(self, now: float) -> float:
        return self._context.transport.cues.seconds.read(now)
