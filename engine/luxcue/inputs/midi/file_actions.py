"""Turns a show's MIDI files into timed actions."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial

from luxcue import limits
from luxcue.errors import InputError
from luxcue.inputs.midi.controls import MidiControls
from luxcue.inputs.midi.ignored import IgnoredActionLog
from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.model.show import ShowModel
from luxcue.model.triggers import FixedActions
from luxcue.playback.actions import Action
from luxcue.playback.command_cache import CommandCache
from luxcue.playback.trigger_map import LimitedAction, TriggerMap


def file_actions(model: ShowModel) -> tuple[list[Action], list[Action]]:
    """The actions of all the files together, in order of time; and the actions that release all that they can hold."""
    _estimate_count(model)
    interpreter, ignored = Interpreter(model, is_live=False), IgnoredActionLog()
    check = partial(_check, CommandCache(model))
    timed: list[Action] = []
    for time, actions in _play(model, interpreter):
        timed += (_at(time, action) for action in actions if ignored.attempt(check, action))
        _check_count(len(timed))
    return timed, list(interpreter.trigger_map.releases.values())


def _at(time: float, action: Action) -> Action:
    timed = Action(action.name, at=time, **action.arguments)
    return LimitedAction(timed, action.limit) if isinstance(action, LimitedAction) else timed


def _play(model: ShowModel, interpreter: Interpreter) -> Iterator[tuple[float, list[Action]]]:
    files = list(enumerate(model.midi_files))  # each file counts as a port, which is lost when the file ends
    events = [(time, port, message) for port, file in files for time, _, message in file.events]
    events += [(file.duration, port, None) for port, file in files]
    for time, port, message in sorted(events, key=lambda event: event[0]):
        yield from _expire(interpreter, time)
        yield (
            time,
            interpreter.lose_port(port) if message is None else interpreter.handle(message, time, port),
        )
    yield from _expire(interpreter, math.inf)


def _expire(interpreter: Interpreter, until: float) -> Iterator[tuple[float, list[Action]]]:
    while (due := interpreter.due) < until:
        yield due, interpreter.expire(due)


def _check(commands: CommandCache, action: Action) -> None:
    """A file that moved the timeline back would play the same message again, for ever."""
    if action.name in ("seek", "sync_time"):
        raise InputError(
            f"a MIDI file follows the timeline, so it cannot `{action.name}`; use a port for that"
        )
    commands.resolve(action)


def _estimate_count(model: ShowModel) -> None:
    """Each event may set off many triggers. To refuse too many quickly, each different message is tried once."""
    files = model.midi_files
    most = sum(len(each.actions) if isinstance(each, FixedActions) else 1 for _, each in model.triggers)
    if sum(len(file.events) for file in files) * most <= limits.ACTIONS:
        return
    messages = {id(event.message): event.message for file in files for event in file.events}
    controls, actions = MidiControls(TriggerMap(model.triggers), is_live=False), 0
    for key, times in Counter(id(event.message) for file in files for event in file.events).most_common():
        actions += times * len(controls.handle(messages[key], 0.0, 0))
        _check_count(actions)


def _check_count(actions: int) -> None:
    if actions > limits.ACTIONS:
        raise InputError(
            f"the MIDI file sets off over {limits.ACTIONS:,} actions; use fewer triggers, or a shorter file"
        )
