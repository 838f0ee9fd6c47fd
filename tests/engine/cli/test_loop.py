"""Between one show of a playlist and the next, no slow work is done."""

from pathlib import Path

import pytest

from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.output.runner import ManualRunner
from luxcue.playback.commands import Start
from tests.engine.cli.conftest import RIG
from tests.support.midi_files import notes

NOTES = 50
SHOW = (
    RIG
    + "midi: song.mid\ncues: {a: [{target: lamp, effect: solid}]}\ntriggers: [{note: 60, cue: a, mode: hold}]\n"
)


class EnoughRounds(Exception):
    pass


@pytest.mark.parametrize("words", ["a.yaml", "a.yaml --from 400ms", "a.yaml b.yaml"])
def test_no_midi_message_is_worked_through_after_a_show_has_ended(run, monkeypatch, words):
    Path("song.mid").write_bytes(notes(NOTES))
    for name in ("a.yaml", "b.yaml"):
        Path(name).write_text(SHOW)
    work, work_between_shows = [], []

    def counted(function):
        return lambda *arguments, **keys: work.append(1) or function(*arguments, **keys)

    class Watching(ManualRunner):
        def wait(self, until):
            super().wait(until)
            if until > self.now():  # it has returned because the show ended
                work.clear()

        def start(self, *parts):
            work_between_shows.append(len(work))
            if len(work_between_shows) == 4:
                raise EnoughRounds
            super().start(*parts)

    monkeypatch.setattr(Interpreter, "handle", counted(Interpreter.handle))
    monkeypatch.setattr(Start, "apply", counted(Start.apply))
    monkeypatch.setattr("luxcue.engine.ThreadRunner", Watching)
    assert "EnoughRounds" in run("play", *words.split(), "--loop").err
    assert work_between_shows[0] >= 2 * NOTES
    assert work_between_shows[1:] == [0, 0, 0]
