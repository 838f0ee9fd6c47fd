"""The cues and cue lists that are running, in the order in which they are painted."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple, TypeVar

from luxcue.errors import InputError
from luxcue.model.cues import Cue, CueList
from luxcue.model.parameters import ParameterValue
from luxcue.playback.context import RenderContext
from luxcue.playback.cue_instance import CueInstance
from luxcue.playback.overrides import Overrides, OverridesState
from luxcue.playback.running_cue import RunningCue, RunningCueState
from luxcue.playback.running_list import RunningList, RunningListState
from luxcue.playback.state_fields import Count, Elapsed, Fraction, Length
from luxcue.values.plain import to_plain
from luxcue.values.time import TIME_EPSILON, parse_time

TimedEvent = tuple[float, Callable[[float], None]]
"""The time at which something will happen by itself, and the function that does it."""

_Running = TypeVar("_Running", RunningCue, RunningList)


@dataclass(frozen=True)
class WaitingCueState:
    beats_left: Elapsed
    level: Fraction = 1.0
    fade: Length | str | None = None


@dataclass(frozen=True)
class CueStackState:
    cues: dict[str, RunningCueState] = field(default_factory=dict)
    lists: dict[str, RunningListState] = field(default_factory=dict)
    order: tuple[tuple[Literal["cue", "list"], str], ...] = ()
    """From the bottom up."""
    waiting: dict[str, WaitingCueState] = field(default_factory=dict)
    overrides: dict[str, OverridesState] = field(default_factory=dict)
    starts: dict[str, Count] = field(default_factory=dict)
    """How often each random cue has been started."""


class _WaitingCue(NamedTuple):
    """A cue with `quantize` that has been started, and waits for its beat."""

    musical_time: float
    level: float
    fade: float | None


class CueStack:
    """Higher priorities are painted on top, and among equals the one that was started last.

    A cue or a list has one place in the stack, so the stack cannot grow beyond the show's size.
    """

    def __init__(self, context: RenderContext) -> None:
        self.order: list[RunningCue | RunningList] = []
        """From the bottom up."""
        self._cues: dict[Cue, RunningCue] = {}
        self._lists: dict[CueList, RunningList] = {}
        self._waiting: dict[Cue, _WaitingCue] = {}
        self._context = context

    def save(self, now: float) -> CueStackState:
        transport, tempo = self._context.transport, self._context.model.settings.tempo
        musical_now = transport.cues.musical.read(now)
        overrides = {cue.name: each.save(now) for cue, each in self._context.overrides.items()}
        return CueStackState(
            cues={cue.name: running.save(now) for cue, running in self._cues.items()},
            lists={cuelist.name: running.save(now) for cuelist, running in self._lists.items()},
            order=tuple(map(_order_key, self.order)),
            waiting={
                cue.name: WaitingCueState(transport.beats(time - musical_now), level, to_plain(fade, tempo))
                for cue, (time, level, fade) in self._waiting.items()
            },
            overrides={name: state for name, state in overrides.items() if state != OverridesState()},
            starts={cue.name: count for cue, count in self._context.starts.items()},
        )

    def restore(self, now: float, state: CueStackState) -> None:
        """Cues, lists and steps that this show lacks are left out."""
        model, context = self._context.model, self._context
        self._restore_overrides(now, state.overrides)
        context.starts = Counter(
            {model.cues[name]: n for name, n in state.starts.items() if name in model.cues}
        )
        self._cues = {
            cue: self._restored(now, self._cues.get(cue), RunningCue(cue, context), saved)
            for name, saved in state.cues.items()
            if (cue := model.cues.get(name))
        }
        self._lists = {
            cuelist: self._restored(now, self._lists.get(cuelist), RunningList(cuelist, context), saved)
            for name, saved in state.lists.items()
            if (cuelist := model.cuelists.get(name)) and saved.step in (None, *cuelist.numbers)
        }
        ranks = {key: rank for rank, key in enumerate(state.order)}
        running: list[RunningCue | RunningList] = [*self._cues.values(), *self._lists.values()]
        self.order = sorted(running, key=lambda each: (each.priority, ranks.get(_order_key(each), 0)))
        self._restore_waiting(now, state.waiting)

    def is_on(self, cue: Cue) -> bool:
        return cue in self._waiting or (cue in self._cues and self._cues[cue].is_on)

    def start(self, now: float, cue: Cue, level: float, fade: float | None) -> None:
        if cue.retrigger == "ignore" and self.is_on(cue):
            return
        for other in [other for other in self._waiting if _are_exclusive(cue, other)]:
            del self._waiting[other]
        if cue.quantize:
            self._waiting[cue] = _WaitingCue(
                self._context.transport.next_multiple(now, cue.quantize), level, fade
            )
        else:
            self._start_now(now, cue, level, fade)

    def release(self, now: float, cue: Cue, fade: float | None) -> None:
        self._waiting.pop(cue, None)
        if (running := self._cues.get(cue)) and running.is_on:
            running.release(now, fade)
            self._find_crossfades(running, now)

    def release_list(self, now: float, cuelist: CueList, fade: float | None) -> None:
        if running := self._lists.get(cuelist):
            running.release(now, fade)

    def release_all(self, now: float, fade: float | None) -> None:
        self._waiting.clear()
        for each in self.order:
            each.release(now, fade)

    def end_releases(self, now: float) -> None:
        """The cues that are fading out go dark at once."""
        for running in self._cues.values():
            if not running.is_on:
                running.release(now, 0.0)

    def step(self, cuelist: CueList, move: Callable[[RunningList], bool]) -> None:
        """If `move` returns True, the list has gone to a step, and comes to the top of its priority."""
        running = self._lists.get(cuelist) or RunningList(cuelist, self._context)
        if move(running):
            self._lists[cuelist] = running
            self._bring_to_top(running)

    def instances(self) -> Iterator[CueInstance]:
        return (instance for each in self.order for instance in each.instances)

    def overrides_of(self, cue: Cue) -> Overrides:
        return self._context.overrides_of(cue)

    def set_level(self, now: float, cue: Cue, level: float, fade: float) -> None:
        overrides = self.overrides_of(cue)
        overrides.level = overrides.level.toward(now, level, fade)

    def set_parameter(self, now: float, cue: Cue, value: ParameterValue, fade: float) -> None:
        context = self._context
        for retiming in context.overrides_of(cue).set(now, value, fade, context.transport.tempo_factor):
            for instance in self.instances():
                if instance.cue is cue:
                    instance.compositor.retime(*retiming, *instance.clocks.read(now))

    def next_event(self) -> TimedEvent:
        first: TimedEvent = math.inf, self.remove_finished
        for running in self.order:
            if (due := running.due) < first[0]:
                first = due, running.fire
        for cue, waiting in self._waiting.items():
            if (due := self._context.transport.cues.musical.when(waiting.musical_time)) < first[0]:
                first = due, partial(self._start_waiting, cue)
        return first

    def remove_finished(self, now: float) -> None:
        """Removes the cues, copies and lists that have faded out."""
        for running in self._cues.values():
            running.remove_finished(now - TIME_EPSILON)
        if over := [each for each in self.order if each.is_over(now - TIME_EPSILON)]:
            self.order = [each for each in self.order if each not in over]
            self._cues = {cue: running for cue, running in self._cues.items() if running not in over}
            self._lists = {
                cuelist: running for cuelist, running in self._lists.items() if running not in over
            }
            for running in self._cues.values():
                running.crossfades_with &= self._cues.keys()

    def _start_waiting(self, cue: Cue, now: float) -> None:
        _, level, fade = self._waiting.pop(cue)
        self._start_now(now, cue, level, fade)

    def _start_now(self, now: float, cue: Cue, level: float, fade: float | None) -> None:
        for other in [other for other in self._cues if _are_exclusive(cue, other)] if cue.exclusive else ():
            self.release(now, other, fade)
        if cue in self._cues and self._cues[cue].is_over(now):
            self.remove_finished(now)  # or it would bring its old crossfades into this start
        running = self._cues.get(cue) or self._cues.setdefault(cue, RunningCue(cue, self._context))
        running.start(now, level, fade)
        self._bring_to_top(running)
        self._find_crossfades(running, now)

    def _bring_to_top(self, running: RunningCue | RunningList) -> None:
        others = (each for each in self.order if each is not running)
        self.order = sorted([*others, running], key=lambda each: each.priority)

    def _find_crossfades(self, running: RunningCue, now: float) -> None:
        """Two cues that fade in opposite directions at the same time are a crossfade."""
        for other in self._cues.values() if running.is_fading(now) else ():
            if other.is_on != running.is_on and other.is_fading(now):
                running.crossfades_with.add(other.cue)
                other.crossfades_with.add(running.cue)

    def _restored(self, now: float, old: _Running | None, new: _Running, saved: Any) -> _Running:
        """Keeps `old` if it is in the saved state already, so that chips can keep running its clips."""
        if old and old.save(now) == saved:
            overrides = self._context.overrides
            if all(instance.overrides is overrides.get(instance.cue) for instance in old.instances):
                return old
        new.restore(now, saved)
        return new

    def _restore_overrides(self, now: float, states: dict[str, OverridesState]) -> None:
        model, overrides = self._context.model, self._context.overrides
        for cue in {*overrides, *(model.cues[name] for name in states if name in model.cues)}:
            saved = states.get(cue.name, OverridesState())
            if cue not in overrides or overrides[cue].save(now) != saved:
                overrides[cue] = Overrides.restored(
                    cue, model.settings.tempo, self._context.variables, now, saved
                )

    def _restore_waiting(self, now: float, states: dict[str, WaitingCueState]) -> None:
        model, transport = self._context.model, self._context.transport
        self._waiting = {}
        for name in (name for name in states if name in model.cues):
            saved, fade = states[name], None
            with suppress(InputError):
                fade = None if saved.fade is None else parse_time(saved.fade, model.settings.tempo)
            time = transport.cues.musical.read(now) + transport.musical(saved.beats_left)
            self._waiting[model.cues[name]] = _WaitingCue(time, saved.level, fade)


def _are_exclusive(cue: Cue, other: Cue) -> bool:
    return cue.exclusive is not None and cue.exclusive == other.exclusive and cue is not other


def _order_key(running: RunningCue | RunningList) -> tuple[Literal["cue", "list"], str]:
    return ("cue", running.cue.name) if isinstance(running, RunningCue) else ("list", running.cuelist.name)
