"""The part of a plan that tells what the calendar will do in the next 24 hours."""

from collections.abc import Iterator
from typing import Any, TypedDict

from luxcue.model.calendar import CommonSpan, DailyTime
from luxcue.model.show import ShowModel
from luxcue.model.triggers import Trigger
from luxcue.playback.actions import Action
from luxcue.playback.trigger_map import Control, TriggerMap
from luxcue.values.dates import DAY_S
from luxcue.values.plain import to_plain


class CalendarEvent(TypedDict):
    date: str
    place: str
    event: str
    """`time`; `inside` or `outside` for a span; `listening` or `not listening` for a trigger with a limit."""
    actions: list[dict[str, Any]]


def coming_day(model: ShowModel, start: float) -> list[CalendarEvent]:
    """Each span and each limit has an event at `start`, and one at each of its edges."""
    found = [
        (*event, trigger.source.place) for trigger in model.triggers for event in _events(trigger, start)
    ]
    return [
        CalendarEvent(
            date=model.location.local(date).isoformat(timespec="seconds"),
            place=place,
            event=event,
            actions=[
                {"action": each.name, **to_plain(dict(each.arguments), model.settings.tempo)}
                for each in actions
            ],
        )
        for date, event, actions, place in sorted(found, key=lambda each: (each[0], each[1] != "outside"))
    ]


def _events(trigger: Trigger, start: float) -> Iterator[tuple[float, str, list[Action]]]:
    source = trigger.source
    triggers, control = TriggerMap([trigger], lambda _: True), Control(source.kind, source.text)
    if isinstance(source.schedule, DailyTime):
        for date in _dates(source.schedule, start - 1e-3):
            if not source.limit or source.limit.contains(date):
                yield date, "time", triggers.press(control)
    elif span := source.schedule:
        for date in (start, *_dates(span, start)):
            is_inside = span.contains(date)
            yield date, "inside" if is_inside else "outside", triggers.switch(control, is_on=is_inside)
    elif source.limit:
        for date in (start, *_dates(CommonSpan((source.limit,)), start)):
            yield date, "listening" if source.limit.contains(date) else "not listening", []


def _dates(schedule: DailyTime | CommonSpan, start: float) -> Iterator[float]:
    date = schedule.next_after(start)
    while date is not None and date <= start + DAY_S:
        yield date
        date = schedule.next_after(date)
