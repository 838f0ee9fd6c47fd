"""Turns MIDI files into a script for a show."""

from collections.abc import Iterator, Sequence
from functools import partial

from luxcue.control.midi.files import Song
from luxcue.control.midi.interpreter import Interpreter
from luxcue.control.midi.refusals import Refusals
from luxcue.perform.actions import Action, bind
from luxcue.perform.script import Script, Tempo
from luxcue.show.score import Score


def timing_of(songs: Sequence[Song]) -> Script:
    """A script with no actions. The songs play together, to the tempos of the first that has any."""
    tempos = next((song.tempos for song in songs if song.tempos), [])
    return Script((), max(song.duration for song in songs), [Tempo(*tempo) for tempo in tempos])


def script_of(songs: Sequence[Song], score: Score) -> Script:
    interpreter, refusals, check = (
        Interpreter(score, follows_time=False),
        Refusals(),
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
    return Script(played, timing.duration, timing.tempos, list(interpreter.switchboard.letting_go.values()))
