"""Turns a show's MIDI files into timed actions."""

from collections import Counter

from luxcue import limits
from luxcue.errors import InputError
from luxcue.inputs.midi.controls import MidiControls
from luxcue.inputs.midi.ignored import IgnoredActionLog
from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.inputs.trigger_map import TriggerMap
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action, CommandCache


def file_actions(model: ShowModel) -> tuple[list[Action], list[Action]]:
    """The actions of all the files together, in order of time; and the actions that release all that they can hold."""
    _check_count(model)
    interpreter, ignored, commands = (
        Interpreter(model, follows_time=False),
        IgnoredActionLog(),
        CommandCache(model),
    )
    files = list(enumerate(model.midi_files))  # each file counts as a port, which is lost when the file ends
    events = [(time, port, message) for port, file in files for time, _, message in file.events]
    events += [(file.duration, port, None) for port, file in files]
    timed = []
    for time, port, message in sorted(events, key=lambda event: event[0]):
        for action in (
            interpreter.lose_port(port) if message is None else interpreter.handle(message, time, port)
        ):
            if ignored.attempt(commands.resolve, action):
                timed.append(Action(action.name, at=time, **action.arguments))
    return timed, list(interpreter.trigger_map.releases.values())


def _check_count(model: ShowModel) -> None:
    """Each event may set off many triggers. To count the actions quickly, each different message is tried once."""
    files = model.midi_files
    if sum(len(file.events) for file in files) * len(model.triggers) <= limits.ACTIONS:
        return
    messages = {id(event.message): event.message for file in files for event in file.events}
    controls, actions = MidiControls(TriggerMap(model.triggers)), 0
    for key, times in Counter(id(event.message) for file in files for event in file.events).most_common():
        actions += times * len(controls.handle(messages[key], 0))
        if actions > limits.ACTIONS:
            raise InputError(
                f"the MIDI file sets off over {limits.ACTIONS:,} actions; use fewer triggers, or a shorter file"
            )
