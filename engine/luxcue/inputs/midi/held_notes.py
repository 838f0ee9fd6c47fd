"""Keeps count of the keys that are down, so that a cue or a pixel is released when the last one lets go."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from luxcue.playback.actions import Action


class Control(NamedTuple):
    """A note, or a controller that acts as a switch."""

    port: int
    channel: int
    kind: str
    number: int


Held = dict[Hashable, Action]
"""Cues and pixels, each with the action that releases it."""


class HeldNotes:
    def __init__(self) -> None:
        self._held: dict[Control, Held] = {}
        self._strikes: dict[Control, int] = {}
        """Note-ons that await their note-offs. A key that is held with none is held by the pedal."""
        self._holders: dict[Hashable, int] = {}
        self._pedals: set[tuple[int, int]] = set()

    def press(self, key: Control, held: Held) -> None:
        if key not in self._held:
            self._held[key] = held
            for thing in held:
                self._holders[thing] = self._holders.get(thing, 0) + 1
        self._strikes[key] = self._strikes.get(key, 0) + 1 if key.kind == "note" else 1

    def lift(self, key: Control) -> list[Action]:
        if (strikes := self._strikes.pop(key, 0)) > 1:
            self._strikes[key] = strikes - 1
        is_sustained = key.kind == "note" and (key.port, key.channel) in self._pedals
        return self._let_go(key) if strikes == 1 and not is_sustained else []

    def pedal(self, port: int, channel: int, *, down: bool) -> list[Action]:
        if down:
            self._pedals.add((port, channel))
            return []
        self._pedals.discard((port, channel))
        return self._let_go_of(lambda key: key[:2] == (port, channel) and key not in self._strikes)

    def silence(self, port: int, channel: int) -> list[Action]:
        """Ends a channel's notes, even those under the pedal."""
        return self._let_go_of(lambda key: key[:3] == (port, channel, "note"))

    def lose(self, port: int) -> list[Action]:
        self._pedals = {pedal for pedal in self._pedals if pedal[0] != port}
        return self._let_go_of(lambda key: key.port == port)

    def _let_go_of(self, is_chosen: Callable[[Control], bool]) -> list[Action]:
        return [action for key in list(filter(is_chosen, self._held)) for action in self._let_go(key)]

    def _let_go(self, key: Control) -> list[Action]:
        self._strikes.pop(key, None)
        held = self._held.pop(key)
        for thing in held:
            self._holders[thing] -= 1
        return [release for thing, release in held.items() if not self._holders[thing]]
