"""The part of a plan that tells what the calendar will do in the next 24 hours."""

from collections.abc import Iterator
from typing import Any, TypedDict

from luxcue.model.calendar import CommonSpan, DailyTime
from luxcue.model.show import ShowModel
from luxcue.model.triggers import Trigger, ValueMapping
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
    triggers, tempo = TriggerMap(model.own_triggers, lambda _: True), model.settings.tempo
    found = [
        (*event, trigger.source) for trigger in model.triggers for event in _events(model, trigger, start)
    ]
    events = []
    for date, event, source in sorted(found, key=lambda each: (each[0], each[1] != "outside")):
        control = Control(source.kind, source.text)
        actions = triggers.switch(control, is_on=event != "outside") if source.schedule else []
        events.append(
            CalendarEvent(
                date=model.location.as_text(date),
                place=source.place,
                event=event,
                actions=[{"action": each.name, **to_plain(dict(each.arguments), tempo)} for each in actions],
            )
        )
    return events


def _events(model: ShowModel, trigger: Trigger, start: float) -> Iterator[tuple[float, str]]:
    source, response = trigger
    if isinstance(source.schedule, DailyTime):
        for date in _dates(source.schedule, start - 1e-3):
            if not source.limit or source.limit.contains(date):
                yield date, "time"
    elif span := source.schedule:
        together = (
            model.spans_by_setting[response.setting] if isinstance(response, ValueMapping) else [trigger]
        )
        edges = {date for each, _ in together if each.schedule for date in _dates(each.schedule, start)}
        for date in (start, *edges):
            yield date, "inside" if span.contains(date) else "outside"
    elif source.limit:
        for date in (start, *_dates(CommonSpan((source.limit,)), start)):
            yield date, "listening" if source.limit.contains(date) else "not listening"


def _dates(schedule: DailyTime | CommonSpan, start: float) -> Iterator[float]:
    date = schedule.next_after(start)
    while date is not None and date <= start + DAY_S:
        yield date
        date = schedule.next_after(date)
