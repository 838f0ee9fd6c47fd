"""Turns a show's MIDI files into timed actions."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np
from mido import Message

from luxcue import limits
from luxcue.errors import InputError
from luxcue.garbage import collector_paused
from luxcue.inputs.midi.controls import MidiControls
from luxcue.inputs.midi.ignored import IgnoredActionLog
from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.midi.file import MidiFile
from luxcue.model.show import ShowModel
from luxcue.model.triggers import FixedActions
from luxcue.playback.actions import Action
from luxcue.playback.track_builder import TrackBuilder
from luxcue.playback.trigger_map import TriggerMap


@collector_paused()
def file_actions(model: ShowModel) -> TrackBuilder:
    """The actions of all the files together. Those that do not fit the show are logged and left out."""
    _estimate_count(model)
    interpreter, track = Interpreter(model, is_live=False), TrackBuilder(model)
    numbers, count = _ActionNumbers(track), 0
    for time, actions in _play(model, interpreter):
        for action in actions:
            if number := numbers.by_id.get(id(action)) or numbers.resolve(action):
                track.add(time, number)
                count += 1
        if count > limits.ACTIONS:
            raise _too_many_actions()
    track.releases += interpreter.trigger_map.releases.values()
    return track


class _ActionNumbers:
    """Resolves each action once. A `TriggerMap` gives the same object each time that a file repeats an action."""

    def __init__(self, track: TrackBuilder) -> None:
        self.by_id: dict[int, int] = {}
        """The track's number for each action that fits the show. These are never 0."""
        self._track, self._ignored = track, IgnoredActionLog()
        self._seen: dict[int, Action] = {}
        """Keeps each action alive, so that no other object gets its id."""

    def resolve(self, action: Action) -> int | None:
        """None if the action is ignored."""
        if id(action) not in self._seen:
            self._seen[id(action)] = action
            self._ignored.attempt(self._add, action)
        return self.by_id.get(id(action))

    def _add(self, action: Action) -> None:
        # A file that moved the timeline back would play the same message again, for ever.
        if action.name in ("seek", "sync_time"):
            raise InputError(
                f"a MIDI file follows the timeline, so it cannot `{action.name}`; use a port for that"
            )
        self.by_id[id(action)] = self._track.resolve(action)


def _play(model: ShowModel, interpreter: Interpreter) -> Iterator[tuple[float, list[Action]]]:
    for time, port, message in _merged(model.midi_files):
        if interpreter.due < time:
            yield from _expire(interpreter, time)
        yield (
            time,
            interpreter.lose_port(port) if message is None else interpreter.handle(message, time, port),
        )
    yield from _expire(interpreter, math.inf)


def _merged(files: tuple[MidiFile, ...]) -> Iterator[tuple[float, int, Message | None]]:
    """The time, port and message of every event. Each file counts as a port, and None is the end of that file."""
    times = np.concatenate([*(file.events.times for file in files), [file.duration for file in files]])
    numbers = np.arange(len(files))
    ports = np.concatenate([numbers.repeat([len(file.events) for file in files]), numbers])
    messages = [*chain.from_iterable(file.events.messages for file in files), *[None] * len(files)]
    order = np.argsort(times, kind="stable")
    return zip(times[order].data, ports[order].data, map(messages.__getitem__, order.data), strict=True)


def _expire(interpreter: Interpreter, until: float) -> Iterator[tuple[float, list[Action]]]:
    while (due := interpreter.due) < until:
        yield due, interpreter.expire(due)


def _estimate_count(model: ShowModel) -> None:
    """Each event may set off many triggers. To refuse too many quickly, each different message is tried once."""
    files = model.midi_files
    if sum(len(file.events) for file in files) * _most_actions_of_a_control(model) <= limits.ACTIONS:
        return
    messages = list(chain.from_iterable(file.events.messages for file in files))
    by_id = dict(zip(map(id, messages), messages, strict=True))
    controls, actions = MidiControls(TriggerMap(model.triggers), is_live=False), 0
    for key, times in Counter(map(id, messages)).most_common():
        actions += times * len(controls.handle(by_id[key], 0.0, 0))
        if actions > limits.ACTIONS:
            raise _too_many_actions()


def _most_actions_of_a_control(model: ShowModel) -> int:
    counts: Counter[tuple[str, int | str]] = Counter()
    for source, response in model.triggers:
        for number in (source.text,) if source.text else source.numbers:
            counts[source.kind, number] += len(response.actions) if isinstance(response, FixedActions) else 1
    return max(counts.values(), default=0)


def _too_many_actions() -> InputError:
    return InputError(
        f"the MIDI file sets off over {limits.ACTIONS:,} actions; use fewer triggers, or a shorter file"
    )
