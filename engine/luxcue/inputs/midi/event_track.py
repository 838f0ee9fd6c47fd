"""Turns MIDI files into a script for a show."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from luxcue import limits
from luxcue.errors import InputError
from luxcue.inputs.midi.ignored import IgnoredActionLog
from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.inputs.trigger_map import TriggerMap
from luxcue.loader.show import ShowModel
from luxcue.midi.file import MidiFile
from luxcue.playback.actions import Action, bind
from luxcue.playback.event_track import EventTrack, TempoChange


def timing_of(midi_files: Sequence[MidiFile]) -> EventTrack:
    """A script with no actions. The songs play together, to the tempos of the first that has any."""
    tempos = next((midi_file.tempos for midi_file in midi_files if midi_file.tempos), [])
    return EventTrack(
        (), max(midi_file.duration for midi_file in midi_files), [TempoChange(*tempo) for tempo in tempos]
    )


def event_track_of(midi_files: Sequence[MidiFile], model: ShowModel) -> EventTrack:
    _count_actions(midi_files, model)
    interpreter, refusals, check = (
        Interpreter(model, follows_time=False),
        IgnoredActionLog(),
        partial(bind, model=model),
    )
    events = [
        (time, port, message)
        for port, midi_file in enumerate(midi_files)
        for time, _, message in midi_file.events
    ]
    events += [(midi_file.duration, port, None) for port, midi_file in enumerate(midi_files)]

    def actions() -> Iterator[Action]:
        for time, port, message in sorted(events, key=lambda event: event[0]):
            for action in (
                interpreter.lose(port) if message is None else interpreter.handle(message, time, port)
            ):
                if refusals.attempt(check, action):
                    yield Action(action.name, at=time, **action.arguments)

    timing, played = timing_of(midi_files), list(actions())
    return EventTrack(played, timing.duration, timing.tempos, list(interpreter.trigger_map.releases.values()))


def _count_actions(midi_files: Sequence[MidiFile], model: ShowModel) -> None:
    """Triggers multiply events, so each different message is tried once before all are played."""
    if sum(len(midi_file.events) for midi_file in midi_files) * len(model.triggers) <= limits.ACTIONS:
        return
    messages = {id(event.message): event.message for midi_file in midi_files for event in midi_file.events}
    trigger_map, actions = TriggerMap(model.triggers), 0
    for key, times in Counter(
        id(event.message) for midi_file in midi_files for event in midi_file.events
    ).most_common():
        actions += times * len(trigger_map.handle(messages[key], 0))
        if actions > limits.ACTIONS:
            raise InputError(
                f"the MIDI file sets off over {limits.ACTIONS:,} actions; use fewer triggers, or a shorter file"
            )
