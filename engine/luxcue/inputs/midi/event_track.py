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


def timing_of(songs: Sequence[MidiFile]) -> EventTrack:
    """A script with no actions. The songs play together, to the tempos of the first that has any."""
    tempos = next((song.tempos for song in songs if song.tempos), [])
    return EventTrack((), max(song.duration for song in songs), [TempoChange(*tempo) for tempo in tempos])


def script_of(songs: Sequence[MidiFile], score: ShowModel) -> EventTrack:
    _count_actions(songs, score)
    interpreter, refusals, check = (
        Interpreter(score, follows_time=False),
        IgnoredActionLog(),
        partial(bind, score=score),
    )
    events = [(time, port, message) for port, song in enumerate(songs) for time, _, message in song.events]
    events += [(song.duration, port, None) for port, song in enumerate(songs)]

    def actions() -> Iterator[Action]:
        for time, port, message in sorted(events, key=lambda event: event[0]):
            for action in (
                interpreter.lose(port) if message is None else interpreter.hear(message, time, port)
            ):
                if refusals.attempt(check, action):
                    yield Action(action.name, at=time, **action.arguments)

    timing, played = timing_of(songs), list(actions())
    return EventTrack(
        played, timing.duration, timing.tempos, list(interpreter.switchboard.letting_go.values())
    )


def _count_actions(songs: Sequence[MidiFile], score: ShowModel) -> None:
    """Triggers multiply events, so each different message is tried once before all are played."""
    if sum(len(song.events) for song in songs) * len(score.triggers) <= limits.ACTIONS:
        return
    messages = {id(event.message): event.message for song in songs for event in song.events}
    switchboard, actions = TriggerMap(score.triggers), 0
    for key, times in Counter(id(event.message) for song in songs for event in song.events).most_common():
        actions += times * len(switchboard.hear(messages[key], 0))
        if actions > limits.ACTIONS:
            raise InputError(
                f"the MIDI file sets off over {limits.ACTIONS:,} actions; use fewer triggers, or a shorter file"
            )
