"""Makes the actions of one trigger. The `TriggerMap` decides which of them to make."""

from functools import cache
from typing import Any, cast

from luxcue.model.calendar import DailySpan
from luxcue.model.triggers import AdjustValue, FixedActions, PressPixels, StartCues, Trigger, ValueMapping
from luxcue.playback.actions import Action


class LimitedAction(Action):
    """An action that is to be done only if the date then lies inside `limit`."""

    __slots__ = ("limit",)

    def __init__(self, action: Action, limit: DailySpan) -> None:
        super().__init__(action.name, at=action.at, **action.arguments)
        self.limit = limit


class TriggerActions:
    """Each method is for one kind of response, and the caller must know that the trigger has that kind."""

    def __init__(self, trigger: Trigger) -> None:
        self.source, self.response = trigger

    def fixed(self) -> tuple[Action, ...]:
        actions = cast(FixedActions, self.response).actions
        return tuple(self._action(name, **arguments) for name, arguments in actions)

    def set_value(self, value: float) -> Action:
        mapping = cast(ValueMapping, self.response)
        return self._action(mapping.action, **{**mapping.arguments, mapping.key: mapping.range.at(value)})

    def adjust(self, by: float) -> Action:
        return self._action("adjust", **cast(AdjustValue, self.response).arguments, by=by)

    def start(self, cue: str, level: float) -> Action:
        name = "toggle" if cast(StartCues, self.response).mode == "toggle" else "start"
        return self._action(name, cue=cue, level=level)

    def release(self, cue: str) -> Action:
        """For a cue that another has replaced."""
        return self._action("release", cue=cue)

    def release_held(self, cue: str) -> Action:
        """What is held is released whatever the date."""
        return Action("release", cue=cue)

    def press(self, pixel: int, level: float) -> Action:
        response = cast(PressPixels, self.response)
        return self._action("press", target=response.target, pixel=pixel, color=response.color, level=level)

    def lift(self, pixel: int) -> Action:
        response = cast(PressPixels, self.response)
        lift = Action("lift", target=response.target, pixel=pixel, fade=response.fade_out)
        return lift if response.is_held else self._limited(lift)

    def _action(self, name: str, /, **arguments: Any) -> Action:
        return self._limited(Action(name, at=0.0, **arguments))

    def _limited(self, action: Action) -> Action:
        return action


class FileTriggerActions(TriggerActions):
    """For a MIDI file, which repeats most of its actions. Each is made once, so it is checked and stored only once.

    A file's actions are made before their dates are known. So a trigger with a limit makes a `LimitedAction`.
    """

    def __init__(self, trigger: Trigger) -> None:
        super().__init__(trigger)
        for method in (
            self.fixed,
            self.set_value,
            self.adjust,
            self.start,
            self.release,
            self.release_held,
            self.press,
            self.lift,
        ):
            setattr(self, method.__name__, cache(method))

    def _limited(self, action: Action) -> Action:
        return LimitedAction(action, self.source.limit) if self.source.limit else action
