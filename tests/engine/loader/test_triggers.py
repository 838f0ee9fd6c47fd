import math

import pytest

from tests.support.shows import RIG, assert_mistakes, problems_of, strip

SHOW = f"""{RIG}cues:
  flash: [{{target: bar, effect: chase}}]
cuelists:
  main: [flash]
triggers:
"""


@pytest.mark.parametrize(
    ("trigger", "message"),
    [
        ("^flash", "'flash' is not a trigger"),
        ("^{cue: flash}", "this trigger listens for nothing"),
        ("^{note: 1}", "this trigger does nothing"),
        ("{^nite: 1, cue: flash}", "unknown key 'nite'; did you mean 'note'?"),
        ("{note: 1, ^fire: flash}", "unknown key 'fire'"),
        ("{note: 1, ^cc: 1, cue: flash}", "a trigger listens for one thing"),
        ("{note: 1, go: main, ^cue: flash}", "a trigger does one thing"),
        ("{note: ^H4, cue: flash}", "'H4' is not a note"),
        ("{note: ^36-51, cue: flash}", "...write 36..51"),
        ("{note: ^C5..C4, cue: flash}", "...write C4..C5"),
        ("{cc: ^128, cue: flash}", "...use 0 to 127"),
        ("{cc: 1, channel: ^0, cue: flash}", "...use 1 to 16, or any"),
        ("{marker: A, ^channel: 1, cue: flash}", "a marker has no channel"),
        ("{note: 1, cue: ^flush}", "no cue is named 'flush'; did you mean 'flash'?"),
        ("{note: 1, go: ^man}", "no cue list is named 'man'"),
        ("{program: 0..2, cue: ^[flash, flash]}", "2 cues do not match...list 3"),
        ("{note: 1, cue: flash, mode: ^held}", "...did you mean 'hold'?"),
        ("{program: 1, cue: flash, mode: ^hold}", "a program is never let go of"),
        ("{note: 1, cue: flash, ^color: red}", "'color' goes with `pixels`"),
        ("{note: 1, pixels: ^bat}", "no fixture or group is named 'bat'"),
        ("{note: 1, do: ^tip}", "unknown action 'tip'"),
        ("{bend: true, ^cue: flash}", "`bend` gives a value"),
        ("{cc: 1, set: ^mister}", "...did you mean 'master'?"),
        ("{cc: 1, set: ^flash}", "...like 'flash.level'"),
        ("{cc: 1, set: ^flash.stop}", "...did you mean 'step'?"),
        ("{cc: 1, set: ^flash.direction}", "'direction' is not a number"),
        ("{cc: 1, set: ^flash.width}", "'width' has no natural range"),
        ("{cc: 1, set: flash.step, range: [^0, 1s]}", "this time cannot be zero"),
        ("{cc: 1, set: flash.step, range: ^[1 beat, 1s]}", "this range mixes beats"),
        ("{cc: 1, set: master, range: ^50%}", "a range has two ends"),
        ("{cc: 1, set: tempo, range: [60, ^2000]}", "...use 1 to 1000"),
    ],
)
def test_each_mistake_gets_one_message_at_its_place(tmp_path, trigger, message):
    assert_mistakes(tmp_path, f"{SHOW}  - {trigger}\n", message)


def test_a_faulty_cue_is_not_reported_again_by_its_triggers(tmp_path):
    triggers = "  - {note: 1, cue: flash}\n  - {note: 2, go: main}\n  - {cc: 1, set: flash.step}\n"
    assert_mistakes(tmp_path, SHOW.replace("chase", "^chaise") + triggers, "...'chaise'")


@pytest.mark.parametrize(
    ("midi", "message"),
    [
        ("^none.mid", "cannot read ...none.mid"),
        ("{file: ^none.mid}", "cannot read ...none.mid"),
        ("{^port: pad}", "unknown key 'port'; did you mean 'ports'?"),
        ("^[a.mid]", "a list does not fit here"),
    ],
)
def test_mistakes_in_the_midi_key(tmp_path, midi, message):
    assert_mistakes(tmp_path, f"{RIG}midi: {midi}\n", message)


def test_a_trigger_from_python_makes_the_show_endless_and_a_faulty_one_does_not():
    show = strip(timeline=[{"target": "bar", "effect": "solid", "duration": 2}])
    assert problems_of(show.add_trigger, cc=200, set="master") == [
        "cc: '200' is outside MIDI's numbers; use 0 to 127"
    ]
    assert show.duration == 2
    show.add_trigger(cc=7, set="master")
    assert show.duration == math.inf
