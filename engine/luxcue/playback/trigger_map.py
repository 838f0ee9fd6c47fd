"""Turns presses, releases and movements of controls into actions, by a show's triggers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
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
from luxcue.playback.trigger_actions import FileTriggerActions, TriggerActions

_CACHED_CONTROLS = 4096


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


_Releases = dict[int | str, Action]
"""The numbers of pixels and the names of cues, each with the action that releases it."""
_ByNumber = dict[tuple[str, int | str], list[TriggerActions]]
"""Triggers by the kind and the number of a control."""


class TriggerMap:
    """Any input can use it: the input decodes its own messages, and calls `press`, `move`, `turn` and `release`.

    The map remembers what each control holds. A cue or a pixel is released with the last control that holds it,
    even if the triggers have changed since the press. Values run from 0 to 1.
    """

    def __init__(
        self, triggers: Iterable[Trigger], allows: Callable[[DailySpan], bool] | None = None
    ) -> None:
        """`allows` tells whether the present date lies inside a trigger's limit.

        A MIDI file has no `allows`, because its actions are made before their dates are known. They are then made by
        `FileTriggerActions`.
        """
        self._allows = allows
        self.releases: _Releases = {}
        """For everything that has been held or selected so far."""
        self._held: dict[Control, _Releases] = {}
        self._holder_counts: defaultdict[int | str, int] = defaultdict(int)
        self._selected: dict[StartCues, str] = {}
        """The cue that each exclusive trigger started last."""
        self.set_triggers(triggers)

    def set_triggers(self, triggers: Iterable[Trigger]) -> None:
        by_number: _ByNumber = {}
        self._exclusive: list[tuple[TriggerSource, StartCues]] = []
        for trigger in triggers:
            source, response = trigger
            actions = TriggerActions(trigger) if self._allows else FileTriggerActions(trigger)
            for number in (source.text,) if source.text else source.numbers:
                by_number.setdefault((source.kind, number), []).append(actions)
            if isinstance(response, StartCues) and response.exclusive:
                self._exclusive.append((source, response))
        self._matching = lru_cache(_CACHED_CONTROLS)(partial(_matching, by_number))
        self._encodings = lru_cache(_CACHED_CONTROLS)(partial(_encodings, by_number))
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
        self._holder_counts = defaultdict(
            int, Counter(thing for held in self._held.values() for thing in held)
        )

    def encodings(self, control: Control) -> Sequence[str]:
        """The ways in which triggers read the control. Empty if none listens to it."""
        return self._encodings(control)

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
                actions += self._respond(trigger, control, value, held)
        if held:
            # The control may hold other things already, if its release was lost and the triggers have changed.
            own = self._held.setdefault(control, {})
            for thing in held:
                self._holder_counts[thing] += thing not in own
            own |= held
            self.releases |= held
        return actions

    def move(self, control: Control, value: float) -> list[Action]:
        """A new value that is not a press."""
        triggers = self._listening(control)
        return [each.set_value(value) for each in triggers if isinstance(each.response, ValueMapping)]

    def turn(self, control: Control, by: float) -> list[Action]:
        """A relative movement, as a share of the range from -1 to 1."""
        triggers = self._listening(control) if by else ()
        return [each.adjust(by) for each in triggers if isinstance(each.response, AdjustValue)]

    def release(self, control: Control) -> list[Action]:
        actions = []
        for thing, release in self._held.pop(control, {}).items():
            self._holder_counts[thing] -= 1
            if not self._holder_counts[thing]:
                actions.append(release)
        return actions

    def switch(self, control: Control, *, is_on: bool, only_held: bool = False) -> list[Action]:
        """For a control that is either on or off."""
        if is_on:
            return self.press(control, only_held=only_held)
        return [*self.move(control, 0.0), *self.release(control)]

    def _listening(self, control: Control) -> Sequence[TriggerActions]:
        triggers = self._matching(control)
        if self._allows is None:
            return triggers
        return [each for each in triggers if not each.source.limit or self._allows(each.source.limit)]

    def _respond(
        self, trigger: TriggerActions, control: Control, value: float, held: _Releases
    ) -> Sequence[Action]:
        response = trigger.response
        if isinstance(response, ValueMapping):
            return [trigger.set_value(value)]
        if isinstance(response, FixedActions):
            return trigger.fixed()
        if isinstance(response, AdjustValue):
            return []
        index = control.number - trigger.source.numbers.start if isinstance(control.number, int) else 0
        level = value if response.velocity else 1.0
        if isinstance(response, PressPixels):
            return self._press_pixel(trigger, response, index, level, held)
        releases = (
            list(map(trigger.release, self._deselect_other_banks(control))) if response.exclusive else []
        )
        return releases + self._start_cue(trigger, response, index, level, held)

    def _press_pixel(
        self, trigger: TriggerActions, response: PressPixels, index: int, level: float, held: _Releases
    ) -> list[Action]:
        """If there are more controls than pixels, they start again from the first pixel."""
        pixel = index % len(response.pixels)
        press, lift = trigger.press(pixel, level), trigger.lift(pixel)
        if response.is_held:
            held[response.pixels[pixel]] = lift
        return [press] if response.is_held or self._holder_counts[response.pixels[pixel]] else [press, lift]

    def _deselect_other_banks(self, control: Control) -> list[str]:
        """Returns the cues that the channel's programs picked in other banks."""
        others = (
            response
            for source, response in self._exclusive
            if control.channel in source.channels and control.bank not in source.banks
        )
        return [self._selected.pop(each) for each in others if each in self._selected]

    def _start_cue(
        self, trigger: TriggerActions, response: StartCues, index: int, level: float, held: _Releases
    ) -> list[Action]:
        cue = response.cues[index % len(response.cues)]
        actions = [trigger.start(cue, level)]
        if response.mode == "hold":
            held[cue] = trigger.release_held(cue)
        elif response.exclusive:
            self.releases[cue] = trigger.release_held(cue)
            before, self._selected[response] = self._selected.get(response, cue), cue
            if before != cue:
                actions.append(trigger.release(before))
        return actions


def _matching(by_number: _ByNumber, control: Control) -> Sequence[TriggerActions]:
    return [
        trigger
        for trigger in by_number.get((control.kind, control.number), ())
        if control.channel in (source := trigger.source).channels
        and control.encoding == source.encoding
        and control.bank in source.banks
    ]


def _encodings(by_number: _ByNumber, control: Control) -> Sequence[str]:
    sources = (trigger.source for trigger in by_number.get((control.kind, control.number), ()))
    return list(dict.fromkeys(each.encoding for each in sources if control.channel in each.channels))


def _follows_control(response: Response) -> bool:
    if isinstance(response, StartCues):
        return response.mode == "hold"
    return response.is_held if isinstance(response, PressPixels) else isinstance(response, ValueMapping)
