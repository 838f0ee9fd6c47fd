import math

import pytest

from luxcue.loader.action_arguments import ARGUMENTS
from luxcue.playback.commands import COMMANDS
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
        ("{^gong: 17, cue: flash}", "unknown key 'gong'; use one of: note, cc,"),
        ("{^nite: H4, cue: flash}", "unknown key 'nite'"),
        ("{note: 1, ^ceu: flush, mode: hold}", "unknown key 'ceu'"),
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
        ("{note: 1, do: ^start}", "`start` needs arguments; write it like {action: start, cue: CUE}"),
        ("{note: 1, do: ^start c}", "an action's arguments need their names"),
        ("{note: 1, do: ^release al}", "...did you mean 'release_all'"),
        ("{note: 1, do: ^[]}", "this list is empty"),
        ("{note: 1, do: [tap, ^[go]]}", "a list is not an action"),
        ("{note: 1, do: ^{cue: flash}}", "'action' is missing"),
        ("{note: 1, do: {action: ^strat, cue: flash}}", "unknown action 'strat'"),
        ("{note: 1, do: ^{action: start}}", "'cue' is missing"),
        ("{note: 1, do: {action: start, ^name: flash}}", "unknown key 'name'"),
        ("{note: 1, do: {action: tap, ^at: 1s}}", "unknown key 'at'; `tap` takes no arguments"),
        ("{note: 1, do: [tap, {action: start, cue: ^flush}]}", "no cue is named 'flush'"),
        ("{note: 1, do: {action: go_to, step: ^2}}", "cue list 'main' has no step 2"),
        ("{note: 1, do: {action: go_to, cuelist: ^side, step: 2}}", "no cue list is named 'side'"),
        ("{note: 1, do: {action: press, target: bar, pixel: ^5}}", "'bar' has no pixel 5; use 0 to 4"),
        ("{note: 1, do: {action: press, target: ^bat, pixel: 5}}", "no fixture or group is named 'bat'"),
        ("{note: 1, do: {action: set, cue: flash, parameter: ^stop, value: 1}}", "no effect of cue"),
        ("{note: 1, do: {action: set, cue: flash, parameter: step, value: ^x}}", "'x' is not a time"),
        ("{note: 1, do: {action: adjust, setting: ^flash, by: 1%}}", "'flash' cannot be set"),
        ("{note: 1, do: {action: adjust, setting: bar, by: ^5}}", "'5' is more than the whole range"),
        ("{note: 1, do: {action: adjust, setting: bar, by: 1%, range: ^[0, x]}}", "'x' is not a number"),
        ("{note: 1, do: ^{action: adjust, setting: flash.width, by: 1%}}", "'width' has no natural range"),
        ("{cc: 1, set: master, encoder: ^yes}", "unknown encoder 'yes'; use one of: twos-complement,"),
        ("{cc: 1, encoder: offset, ^cue: flash}", "`encoder` gives a value, not a press"),
        ("{cc: 1, fine: true, ^go: main}", "`fine` gives a value, not a press"),
        ("{cc: 1, encoder: offset, ^fine: true, set: master}", "an encoder sends steps"),
        ("{cc: ^39, fine: true, set: master}", "only controllers 0 to 31...the first of the pair, 7"),
        ("{cc: ^30..70, fine: true, set: master}", "only controllers 0 to 31...remove `fine`"),
        ("{note: 1, ^fine: true, set: master}", "`fine` goes only with `cc`"),
        ("{cc: 1, ^bank: 1, cue: flash}", "`bank` goes only with `program`"),
        ("{program: 1, bank: ^16384, cue: flash}", "'16384' is not a MIDI bank; use 0 to 16383"),
        ("{program: 1, ^pixels: bar}", "a program is never let go of...use `mode: once`"),
        ("{program: 1, pixels: bar, mode: ^onse}", "unknown choice 'onse'"),
        ("{note: 1, pixels: bar, mode: ^toggle}", "a pixel cannot be toggled"),
        ("{note: 1, pixels: bar, mode: once, fade_out: ^0}", "...would never be seen"),
        ("{bend: true, ^cue: flash}", "`bend` gives a value"),
        ("{cc: 1, set: ^mister}", "...did you mean 'master'?"),
        ("{cc: 1, set: ^flash}", "...like 'flash.level'"),
        ("{cc: 1, set: ^flash.stop}", "...did you mean 'step'?"),
        ("{cc: 1, set: ^flash.direction}", "'direction' is not a number"),
        ("{cc: 1, set: ^flash.width}", "'width' has no natural range"),
        ("{cc: 1, set: flash.step, range: [^0, 1s]}", "this time cannot be zero"),
        ("{cc: 1, set: flash.step, range: ^[1 beat, 1s]}", "this range mixes beats"),
        ("{cc: 1, set: master, range: ^50%}", "a range has two or more stops"),
        ("{cc: 1, set: tempo, range: [60, ^2000]}", "...use 1 to 1000"),
    ],
)
def test_each_mistake_gets_one_message_at_its_place(tmp_path, trigger, message):
    assert_mistakes(tmp_path, f"{SHOW}  - {trigger}\n", message)


def test_a_faulty_cue_is_not_reported_again_by_its_triggers(tmp_path):
    triggers = "  - {note: 1, cue: flash}\n  - {note: 2, go: main}\n  - {cc: 1, set: flash.step}\n"
    assert_mistakes(tmp_path, SHOW.replace("chase", "^chaise") + triggers, "...'chaise'")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("chase", "^chaise"),
        ("[flash]", "[^flush]"),
        ("  main: [flash]", "  ^- flash"),
        ("count: 5", "count: ^x"),
        ("virtual", "^virtaul"),
    ],
)
def test_a_mistake_elsewhere_is_not_reported_again_by_actions(tmp_path, right, wrong):
    triggers = """\
  - {note: 1, go: }
  - {note: 2, do: [go, {action: go_to, cuelist: main, step: 1}, {action: start, cue: flash}]}
  - {note: 3, do: [{action: press, target: bar, pixel: 0}, {action: lift, target: "bar[1]", pixel: 0}]}
  - {note: 4, do: [{action: adjust, setting: bar, by: 1%}, {action: adjust, setting: flash.step, by: 1%}]}
  - {cc: 1, set: flash.step, encoder: offset}
"""
    assert_mistakes(tmp_path, SHOW.replace(right, wrong) + triggers, "...")


def test_each_action_is_checked_by_the_arguments_of_its_command():
    assert ARGUMENTS.keys() == COMMANDS.keys()
    assert [name for name in COMMANDS if not issubclass(COMMANDS[name], ARGUMENTS[name])] == []


def test_a_later_change_to_an_actions_values_does_not_change_the_show():
    show, target = strip(), ["bar"]
    show.add_trigger(note=1, do={"action": "lift", "target": target})
    target.clear()
    assert show._model.triggers[0].response.actions == (("lift", {"target": ["bar"]}),)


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
