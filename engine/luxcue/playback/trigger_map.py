"""Turns presses, releases and movements of controls into actions, by a show's triggers."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from luxcue.model.calendar import DailySpan
from luxcue.model.triggers import (
    AdjustValue,
    FixedAction,
    FixedActions,
    PressPixels,
    Response,
    StartCues,
    Trigger,
    TriggerSource,
    ValueMapping,
)
from luxcue.playback.actions import Action


class Control(NamedTuple):
    """Something that can be pressed or moved, such as a note of one MIDI port."""

    kind: str
    """The key that names it in a trigger."""
    number: int | str = 0
    channel: int = 0
    port: int = 0
    """Tells apart the same control on two devices. Triggers do not look at it."""
    encoding: str = ""
    bank: int = 0
    """These two are as in a `TriggerSource`."""


@dataclass(frozen=True)
class HeldState:
    """One thing that a GPIO line or a span holds."""

    kind: str
    control: int | str
    thing: int | str
    release: FixedAction


class LimitedAction(Action):
    """An action that is to be done only if the date then lies inside `limit`."""

    __slots__ = ("limit",)

    def __init__(self, action: Action, limit: DailySpan) -> None:
        super().__init__(action.name, at=action.at, **action.arguments)
        self.limit = limit


_Releases = dict[int | str, Action]
"""The numbers of pixels and the names of cues, each with the action that releases it."""


class TriggerMap:
    """Any input can use it: the input decodes its own messages, and calls `press`, `move`, `turn` and `release`.

    The map remembers what each control holds. A cue or a pixel is released with the last control that holds it,
    even if the triggers have changed since the press. Values run from 0 to 1.
    """

    def __init__(
        self, triggers: Iterable[Trigger], allows: Callable[[DailySpan], bool] | None = None
    ) -> None:
        """`allows` tells whether the present date lies inside a trigger's limit.

        A MIDI file's actions are made before their dates are known. So without `allows`, a trigger with a limit
        makes a `LimitedAction`.
        """
        self._allows = allows
        self.releases: _Releases = {}
        """For everything that has been held or selected so far."""
        self._held: dict[Control, _Releases] = {}
        self._holder_counts: Counter[int | str] = Counter()
        self._selected: dict[StartCues, str] = {}
        """The cue that each exclusive trigger started last."""
        self.set_triggers(triggers)

    def set_triggers(self, triggers: Iterable[Trigger]) -> None:
        self._triggers: dict[tuple[str, int | str], list[Trigger]] = {}
        self._exclusive: list[tuple[TriggerSource, StartCues]] = []
        for trigger in triggers:
            source, response = trigger
            for number in (source.text,) if source.text else source.numbers:
                self._triggers.setdefault((source.kind, number), []).append(trigger)
            if isinstance(response, StartCues) and response.exclusive:
                self._exclusive.append((source, response))
        exclusive = [response for _, response in self._exclusive]
        # An edited trigger takes over the selection of the old trigger that it shares a cue with.
        before, self._selected = self._selected, {}
        for old, cue in before.items():
            related = (new for new in exclusive if not set(new.cues).isdisjoint(old.cues))
            if new := old if old in exclusive else next(related, None):
                self._selected[new] = cue

    def save(self) -> tuple[HeldState, ...]:
        """For controls that have only a kind and a number."""
        return tuple(
            HeldState(control.kind, control.number, thing, FixedAction(release.name, dict(release.arguments)))
            for control, held in self._held.items()
            for thing, release in held.items()
        )

    def restore(self, states: Iterable[HeldState]) -> None:
        self._held = {}
        for each in states:
            release = Action(each.release.name, at=0.0, **each.release.arguments)
            self._held.setdefault(Control(each.kind, each.control), {})[each.thing] = release
        self._holder_counts = Counter(thing for held in self._held.values() for thing in held)

    def encodings(self, control: Control) -> list[str]:
        """The ways in which triggers read the control. Empty if none listens to it."""
        sources = (source for source, _ in self._triggers.get((control.kind, control.number), ()))
        return list(dict.fromkeys(each.encoding for each in sources if control.channel in each.channels))

    @property
    def holding(self) -> list[Control]:
        """The controls that hold a cue or a pixel."""
        return list(self._held)

    def is_holding(self, control: Control) -> bool:
        return control in self._held

    def press(self, control: Control, value: float = 1.0, *, only_held: bool = False) -> list[Action]:
        """With `only_held`, it acts only for triggers that set a value or that hold something."""
        actions: list[Action] = []
        held: _Releases = {}
        for trigger in self._listening(control):
            if not only_held or _follows_control(trigger.response):
                actions += self._limited(trigger.source, self._respond(trigger, control, value, held))
        if held:
            # The control may hold other things already, if its release was lost and the triggers have changed.
            own = self._held.setdefault(control, {})
            self._holder_counts.update(held.keys() - own.keys())
            own |= held
        self.releases |= held
        return actions

    def move(self, control: Control, value: float) -> list[Action]:
        """A new value that is not a press."""
        actions: list[Action] = []
        for source, response in self._listening(control):
            if isinstance(response, ValueMapping):
                actions += self._limited(source, [_set_value(response, value)])
        return actions

    def turn(self, control: Control, by: float) -> list[Action]:
        """A relative movement, as a share of the range from -1 to 1."""
        actions: list[Action] = []
        for source, response in self._listening(control) if by else ():
            if isinstance(response, AdjustValue):
                actions += self._limited(source, [Action("adjust", at=0.0, **response.arguments, by=by)])
        return actions

    def release(self, control: Control) -> list[Action]:
        held = self._held.pop(control, {})
        self._holder_counts.subtract(held.keys())
        return [release for thing, release in held.items() if not self._holder_counts[thing]]

    def switch(self, control: Control, *, is_on: bool, only_held: bool = False) -> list[Action]:
        """For a control that is either on or off."""
        if is_on:
            return self.press(control, only_held=only_held)
        return [*self.move(control, 0.0), *self.release(control)]

    def _listening(self, control: Control) -> list[Trigger]:
        triggers = self._triggers.get((control.kind, control.number), ())
        return [
            trigger
            for trigger in triggers
            if control.channel in (source := trigger.source).channels
            and control.encoding == source.encoding
            and control.bank in source.banks
            and not (source.limit and self._allows and not self._allows(source.limit))
        ]

    def _limited(self, source: TriggerSource, actions: list[Action]) -> list[Action]:
        if source.limit and not self._allows:
            return [LimitedAction(action, source.limit) for action in actions]
        return actions

    def _respond(self, trigger: Trigger, control: Control, value: float, held: _Releases) -> list[Action]:
        source, response = trigger
        index = control.number - source.numbers.start if isinstance(control.number, int) else 0
        if isinstance(response, ValueMapping):
            return [_set_value(response, value)]
        if isinstance(response, FixedActions):
            return [Action(name, at=0.0, **arguments) for name, arguments in response.actions]
        if isinstance(response, PressPixels):
            return self._press_pixel(response, index, value if response.velocity else 1.0, held)
        if isinstance(response, StartCues):
            releases = self._release_other_banks(control) if response.exclusive else []
            return releases + self._start_cue(response, index, value if response.velocity else 1.0, held)
        return []

    def _press_pixel(self, response: PressPixels, index: int, level: float, held: _Releases) -> list[Action]:
        """If there are more controls than pixels, they start again from the first pixel."""
        target, pixel = response.target, index % len(response.pixels)
        press = Action("press", target=target, pixel=pixel, color=response.color, level=level)
        lift = Action("lift", target=target, pixel=pixel, fade=response.fade_out)
        if response.is_held:
            held[response.pixels[pixel]] = lift
        return [press] if response.is_held or self._holder_counts[response.pixels[pixel]] else [press, lift]

    def _release_other_banks(self, control: Control) -> list[Action]:
        """Releases the cues that the channel's programs picked in other banks."""
        others = (
            response
            for source, response in self._exclusive
            if control.channel in source.channels and control.bank not in source.banks
        )
        return [Action("release", cue=self._selected.pop(each)) for each in others if each in self._selected]

    def _start_cue(self, response: StartCues, index: int, level: float, held: _Releases) -> list[Action]:
        cue = response.cues[index % len(response.cues)]
        actions = [Action("toggle" if response.mode == "toggle" else "start", cue=cue, level=level)]
        if response.mode == "hold":
            held[cue] = Action("release", cue=cue)
        elif response.exclusive:
            self.releases[cue] = Action("release", cue=cue)
            before, self._selected[response] = self._selected.get(response, cue), cue
            if before != cue:
                actions.append(Action("release", cue=before))
        return actions


def _follows_control(response: Response) -> bool:
    if isinstance(response, StartCues):
        return response.mode == "hold"
    return response.is_held if isinstance(response, PressPixels) else isinstance(response, ValueMapping)


def _set_value(mapping: ValueMapping, value: float) -> Action:
    return Action(mapping.action, at=0.0, **{**mapping.arguments, mapping.key: mapping.range.at(value)})
