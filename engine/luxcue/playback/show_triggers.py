"""The triggers that a playback fires itself: at start-up, for GPIO lines, and by the calendar.

They are part of the playback, and not of an input, so that a render fires them too, and a replay fires them once.
A recording holds only their causes, which are the `gpio` and `sync_date` actions.

A *date* here is a Unix time.
"""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field

from luxcue.model.calendar import CommonSpan, DailySpan, DailyTime
from luxcue.model.input_lines import InputLine
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.clocks import LinearClock
from luxcue.playback.trigger_map import Control, HeldState, TriggerMap
from luxcue.values.dates import DAY_S

_LATEST_S = 300
"""A time of day that a step of the clock skips still fires, if it is no longer ago than this."""


@dataclass(frozen=True)
class TriggersState:
    fired: dict[str, float] = field(default_factory=dict)
    """The date at which each time or span last fired, by its `TriggerSource.text`."""
    lines: dict[str, bool] = field(default_factory=dict)
    held: tuple[HeldState, ...] = ()


class ShowTriggers:
    """The calendar runs from the first `start` or `restore` on.

    A span fires whenever one of its edges lies between the present date and the date at which it last fired, in
    either order. That one rule serves its edges, a reload, a reboot and a step of the clock. Spans that set the same
    value all fire together, so that the value does not depend on when playing began.
    """

    def __init__(self, model: ShowModel, clock: LinearClock, do: Callable[[Action, float], None]) -> None:
        """`clock` gives the date."""
        own = model.own_triggers
        self._map = TriggerMap(own, self._allows)
        self._schedules = {source.text: source.schedule for source, _ in own if source.schedule}
        self._spans_by_setting = model.spans_by_setting
        self._same_setting = {
            source.text: [each.source.text for each in spans]
            for spans in model.spans_by_setting.values()
            for source, _ in spans
        }
        self._limits = [source.limit for source, _ in model.triggers if source.limit]
        self._line_names = {str(line) for line in model.input_lines}
        self._clock, self._do = clock, do
        self._is_running = False
        self._date = 0.0
        """That of the actions that are being made."""
        self._fired: dict[str, float] = {}
        self._lines: dict[str, bool] = {}
        self._due: dict[str, float] = {}
        """The date at which each time or span must be looked at again."""
        self._first_due = math.inf

    def save(self) -> TriggersState | None:
        return (
            TriggersState(dict(self._fired), dict(self._lines), self._map.save())
            if self._is_running
            else None
        )

    def restore(self, now: float, state: TriggersState) -> None:
        """What a trigger held is released if this show lacks the trigger, and a span that is new fires."""
        self._fired = {key: date for key, date in state.fired.items() if key in self._schedules}
        self._lines = {name: is_on for name, is_on in state.lines.items() if name in self._line_names}
        self._map.restore(state.held)
        for control in self._map.holding:
            if control.number not in self._schedules and control.number not in self._line_names:
                self._do_all(now, self._map.release(control))
        self.start(now)

    def undo_removed_spans(self, now: float, old: ShowModel) -> None:
        """After a reload, a value that a removed span had set goes back to what it is outside that span."""
        date = self._move_to(now)
        for setting, spans in old.spans_by_setting.items():
            removed = [
                Control("during", source.text)
                for source, _ in spans
                if source.text not in self._schedules
                and isinstance(source.schedule, CommonSpan)
                and source.schedule.contains(date)
            ]
            if removed:
                self._do_all(now, TriggerMap(spans).move(removed[-1], 0.0))
                remaining = [source.text for source, _ in self._spans_by_setting.get(setting, ())]
                self._fired = {key: fired for key, fired in self._fired.items() if key not in remaining}
                self._fire(now, remaining, since=date)

    def rewind(self, now: float) -> None:
        """The rest of the playback has been put back to the time `now`, so what has fired since is to fire again."""
        if not self._is_running:
            return
        date = self._move_to(now)
        for key in [key for key, fired in self._fired.items() if fired > date]:
            del self._fired[key]
            if isinstance(span := self._schedules[key], CommonSpan):
                self._fired[key] = date
                self._map.switch(
                    Control("during", key), is_on=span.contains(date)
                )  # only to note what it holds
        self._find_due(self._schedules, date)

    def start_up(self, now: float) -> None:
        self._move_to(now)
        self._do_all(now, self._map.press(Control("startup")))

    def start(self, now: float) -> None:
        """A time of day that is exactly now fires too."""
        self._is_running = True
        date = self._move_to(now)
        for limit in self._limits:
            limit.contains(date)  # or the first press would wait while the sun's times are worked out
        self._fire(now, self._schedules, since=math.nextafter(date, 0))

    def set_clock(self, now: float, clock: LinearClock) -> None:
        before, self._clock = self._move_to(now), clock
        if self._is_running:
            self._fire(now, self._schedules, since=max(before, self._move_to(now) - _LATEST_S))

    def set_line(self, now: float, line: InputLine, *, is_on: bool, is_edge: bool) -> None:
        """A level that is not an edge is no press. Only cues and values that follow the line take notice of it."""
        self._move_to(now)
        if is_edge or self._lines.get(str(line)) != is_on:
            self._lines[str(line)] = is_on
            self._do_all(
                now, self._map.switch(Control("gpio", str(line)), is_on=is_on, only_held=not is_edge)
            )

    def next_event(self) -> tuple[float, Callable[[float], None]]:
        return self._clock.when(self._first_due), self._fire_due

    def _fire_due(self, now: float) -> None:
        self._date = max(self._move_to(now), self._first_due)
        keys = [key for key, due in self._due.items() if due <= self._date]
        self._fire(now, keys, since=math.nextafter(self._first_due, 0))

    def _fire(self, now: float, keys: Collection[str], since: float) -> None:
        """Fires the spans that have passed an edge, and the times of day that lie after `since`, up to now."""
        date, times, spans = self._date, set(), set()
        for key in keys:
            schedule, fired = self._schedules[key], self._fired.get(key)
            if isinstance(schedule, DailyTime):
                due = schedule.next_after(since)
                if due is not None and due <= date and due != fired:
                    self._fired[key] = due
                    times.add(key)
            elif fired is None or schedule.has_edge_between(fired, date):
                spans.update(self._same_setting.get(key, [key]))
        ending: list[Action] = []
        others: list[Action] = []
        for key, schedule in self._schedules.items():
            if key in times:
                others += self._map.press(Control("time", key))
            elif key in spans and isinstance(schedule, CommonSpan):
                self._fired[key], is_inside = date, schedule.contains(date)
                (others if is_inside else ending).extend(
                    self._map.switch(Control("during", key), is_on=is_inside)
                )
        self._find_due(keys, date)
        self._do_all(now, [*ending, *others])  # so that a span that ends does not undo one that begins

    def _find_due(self, keys: Iterable[str], date: float) -> None:
        for key in keys:
            due = self._schedules[key].next_after(date)
            self._due[key] = date + DAY_S if due is None else due
        self._first_due = min(self._due.values(), default=math.inf)

    def _move_to(self, now: float) -> float:
        self._date = self._clock.read(now)
        return self._date

    def _allows(self, limit: DailySpan) -> bool:
        return limit.contains(self._date)

    def _do_all(self, now: float, actions: list[Action]) -> None:
        for action in actions:
            self._do(action, now)
