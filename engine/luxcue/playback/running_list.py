"""A cue list that is being stepped through.

As on a lighting console, each value moves straight from its old level to its new one: in the up time if the new one
is higher, and in the down time if it is lower. So a light that is on in both cues does not dip.
"""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from luxcue.hal.offloader import Fade
from luxcue.model.cues import Cue, CueList, Step
from luxcue.model.timeline import TimePair
from luxcue.playback.context import RenderContext
from luxcue.playback.cue_instance import Age, CueInstance, CueInstanceState
from luxcue.playback.cue_painters import Crossfade, ListPainter
from luxcue.playback.layers import LayerList
from luxcue.playback.state_fields import Fraction
from luxcue.playback.transition import Transition
from luxcue.playback.transition_state import TransitionState
from luxcue.values.time import Musical

_MOST_FADES = 8


@dataclass(frozen=True)
class StoppedFadeState:
    """A crossfade that a later step interrupted, with how far it had got."""

    cue: str | None
    instance: CueInstanceState | None
    up: Fraction
    down: Fraction


@dataclass(frozen=True)
class RunningListState:
    step: float | None
    """The number of the current step. None while the list fades out."""
    instance: CueInstanceState | None
    up: TransitionState
    down: TransitionState
    fades_from: Annotated[tuple[StoppedFadeState, ...], Field(max_length=_MOST_FADES - 1)] = ()
    follow_age: Age | None = None
    """How long the step has waited for its `follow` time, if it is going to follow on."""


class RunningList(ListPainter):
    fades: "list[Crossfade[CueInstance]]"

    def __init__(self, cuelist: CueList, context: RenderContext) -> None:
        super().__init__()
        self.cuelist = cuelist
        self.priority = cuelist.priority
        self._index: int | None = None
        """Of the current step."""
        self._context = context
        self._follow_from: TimePair[float] | None = None
        """What the cues' clocks read when the step began. None if the step does not follow on."""

    def save(self, now: float) -> RunningListState:
        time = self._time(now)
        *earlier, last = self.unfinished(time)
        stopped = (
            StoppedFadeState(
                old.instance and old.instance.cue.name,
                old.instance and old.instance.save(now),
                old.up.new,
                old.down.new,
            )
            for old in earlier
        )
        return RunningListState(
            step=None if self._index is None else self.cuelist.steps[self._index].number,
            instance=last.instance and last.instance.save(now),
            up=last.up.save(time),
            down=last.down.save(time),
            fades_from=tuple(stopped),
            follow_age=self._follow_from and Age.since(self._follow_from, self._context.transport, now),
        )

    def restore(self, now: float, state: RunningListState) -> None:
        """The list must have the step. The step's cue and its `follow` time are taken from this show."""
        context, time = self._context, self._time(now)
        self._index = None if state.step is None else self.cuelist.numbers.index(state.step)
        step = None if self._index is None else self.cuelist.steps[self._index]
        self.fades = [
            Crossfade(
                self._restored(now, context.model.cues.get(old.cue or ""), old.instance),
                Transition.steady(old.up),
                Transition.steady(old.down),
            )
            for old in state.fades_from
        ]
        saved = (Transition.restored(time, each) for each in (state.up, state.down))
        up, down = (Transition(each.start, each.end, 0, 1) for each in saved)
        self.fades.append(
            Crossfade(self._restored(now, step.cue if step else None, state.instance), up, down)
        )
        age = state.follow_age if step and step.follow else None
        self._follow_from = age.origin(context.transport, now) if age else None

    @property
    def instances(self) -> list[CueInstance]:
        return [fade.instance for fade in self.fades if fade.instance]

    def go(self, now: float, fade: float | None) -> bool:
        """Like `back` and `go_to`, returns whether there was a step to go to."""
        self._follow_from = None
        return self.go_to(now, 0 if self._index is None else self._index + 1, fade)

    def back(self, now: float, fade: float | None) -> bool:
        """Going back means that an operator is in control, so the step does not follow on."""
        has_moved = self._index is not None and self.go_to(now, self._index - 1, fade)
        self._follow_from = None
        return has_moved

    def go_to(self, now: float, index: int, fade: float | None) -> bool:
        if self.cuelist.loop:
            index %= len(self.cuelist.steps)
        elif not 0 <= index < len(self.cuelist.steps):
            return False
        step, self._index = self.cuelist.steps[index], index
        self._begin(now, step if fade is None else step._replace(up=fade, down=fade))
        if step.follow:
            self._follow_from = TimePair(*self._context.transport.cues.read(now))
        return True

    def release(self, now: float, fade: float | None) -> None:
        if self._index is not None or fade is not None:
            self._index = None
            self._begin(now, Step(0, None, fade, fade, None))

    def is_over(self, now: float) -> bool:
        return self._index is None and len(self.unfinished(self._time(now))) == 1

    @property
    def due(self) -> float:
        """When the next step follows on."""
        if self._follow_from is None or self._index is None:
            return math.inf
        follow = self.cuelist.steps[self._index].follow or math.inf
        musical = isinstance(follow, Musical)
        return self._context.transport.cues.clock(musical).when(self._follow_from[musical] + follow)

    def fire(self, now: float) -> None:
        self.go(now, None)

    def add_to(self, layer_list: LayerList, now: float, gain: float | None) -> None:
        time, clock = self._time(now), self._context.transport.cues.seconds
        fades, cue_fade = self.unfinished(time), None
        instances = [fade.instance for fade in fades if fade.instance]
        if len(fades) > 1:
            last = fades[-1]
            ends = [transition.end for transition in (last.up, last.down) if transition.is_moving(time)]
            layer_list.until = min(layer_list.until, clock.when(min(ends)))
            transition = last.up if last.instance else last.down
            if len(fades) == 2 and len(instances) == 1 and transition.is_moving(time):
                cue_fade = Fade(transition.start, transition.end, rising=bool(last.instance))
            else:
                gain, cue_fade = None, Fade(last.up.start, max(ends), rising=True)
        for instance in instances:
            instance.add_to(layer_list, now, gain, cue_fade)

    def _begin(self, now: float, step: Step) -> None:
        """A fade that is under way stops where it is, and the new one starts from that."""
        time, transport = self._time(now), self._context.transport
        old = self.fades[-1].instance
        fades = [fade.stopped(time) for fade in self.unfinished(time)]
        if len(fades) == _MOST_FADES:  # after many quick steps, drop the least visible fade
            fades.remove(min(fades[1:], key=lambda fade: fade.up.new + fade.down.new))
        up = step.up if step.up is not None else step.cue.fade_in if step.cue else 0.0
        down = step.down if step.down is not None else (old.cue.fade_out if old else 0.0) or up
        up = up if step.cue or step.up is not None else down
        transitions = (Transition(time, time + transport.seconds(length), 0, 1) for length in (up, down))
        self.fades = [
            *fades,
            Crossfade(CueInstance(step.cue, self._context, now, 1) if step.cue else None, *transitions),
        ]
        self._follow_from = None

    def _restored(self, now: float, cue: Cue | None, state: CueInstanceState | None) -> CueInstance | None:
        if cue is None:
            return None
        return CueInstance.restored(cue, self._context, now, state or CueInstanceState(Age()))

    def _time(self, now: float) -> float:
        return self._context.transport.cues.seconds.read(now)
