"""What a player has been asked to play, and the performances that follow from it."""

import math
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from luxcue.api.midi import MidiInputs
from luxcue.api.show import Show
from luxcue.api.streams import stream_kernels
from luxcue.effects.kernel import Kernel
from luxcue.errors import InputError
from luxcue.model.track import Clip
from luxcue.playback.actions import Action, CommandCache
from luxcue.playback.playback import Playback
from luxcue.playback.reload import carry_beat, carry_controls
from luxcue.values.time import TIME_EPSILON, parse_time


class Billing:
    def __init__(self, show: Show, midi: MidiInputs, duration: float | str | None, offline: bool) -> None:
        """The files and ports in `midi` stand in for the show's own. `offline` hears no stream."""
        if not isinstance(show, Show):
            raise InputError("a Player takes a Show; read a file with luxcue.load(path)")
        self.show, self._offline = show, offline
        self.binder = CommandCache(show._model)
        self.midi = MidiInputs(midi.midi_files or show._midi.midi_files, midi.ports or show._midi.ports)
        self._duration = math.inf if duration is None else parse_time(duration, show.tempo)
        self._actions: list[Action] = []

    @cached_property
    def streams(self) -> dict[Clip, Kernel]:
        return {} if self._offline else stream_kernels(self.show._model)

    def perform(self, start: float, actions: Iterable[Action] = ()) -> Playback:
        model, self._actions = self.show._model, list(actions)
        return Playback(
            model,
            start,
            self._duration,
            script=self.midi.script(model),
            actions=self._actions,
            skip_errors=True,
            endless=self.midi.keep_open(model),
            kernels=self.streams,
        )

    def take_over(self, before: "Billing", old: Playback, now: float) -> Playback:
        """Goes on from where `old` is at `now`. If that has ended, or is past this show's end, starts again."""
        old.advance(min(now, old.ends_at))
        place, actions = old.within_pass(old.show_time(now)), []
        if now + TIME_EPSILON < old.ends_at:
            self._duration, actions = before._duration - now, self._still_to_do(before._actions, now)
        goes_on = now + TIME_EPSILON < old.ends_at and place + TIME_EPSILON < self.show._end
        new = self.perform(place if goes_on else 0, actions)
        if goes_on and not self.midi.midi_files:
            carry_beat(old, now, new)
        carry_controls(old, now, new, tempo=not before.midi.midi_files)
        return new

    def _still_to_do(self, actions: list[Action], now: float) -> list[Action]:
        possible = []
        for action in actions:
            if action.at > now + TIME_EPSILON:
                with suppress(InputError):  # what it names has gone from the show
                    self.binder.bind(action)
                    possible.append(Action(action.name, at=action.at - now, **action.arguments))
        return possible
