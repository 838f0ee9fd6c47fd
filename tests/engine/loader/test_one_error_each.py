"""No error follows from a guess, or from an earlier error. Each place is marked ^."""

import pytest

from tests.support.shows import RIG, assert_mistakes, problems_of, strip

SHOW = (
    RIG
    + """\
  groups: {all: [bar]}
sequences:
  blip: [{effect: solid, duration: 1}]
timeline:
  - {target: all, effect: blink}
  - {sequence: blip, target: bar}
cues:
  calm: {clips: [{target: bar, effect: solid}]}
cuelists:
  main: [calm]
triggers:
  - {note: 1, cue: calm}
  - {note: 2, go: }
"""
)
CUE = "{clips: [{target: bar, effect: solid}]}"
EDITS = [
    # A word that is not a slip of the fingers gets the choices.
    ("effect: blink", "effect: ^meter", "unknown effect 'meter'; use one of: ...comet"),
    ("{note: 1,", "{^gong: 17,", "unknown key 'gong'; use one of: note"),
    # The value of a guessed key is not checked.
    ("{target: all,", "{^targets: 17,", "unknown key 'targets'; did you mean 'target'?"),
    ("effect: blink", "^effects: [blink, fade]", "unknown key 'effects'; did you mean 'effect'?"),
    ("effect: blink", "^efect: solid, period: 1", "unknown key 'efect'"),
    ("{sequence: blip,", "{^sequense: blip, color: red,", "unknown key 'sequense'"),
    ("triggers:", "^trigger: on\nx-rest:", "unknown key 'trigger'; did you mean 'triggers'?"),
    # An unknown key may be the one that is missing.
    ("{target: all,", "{^fixture: all,", "unknown key 'fixture'; use one of"),
    ("{sequence: blip, target: bar}", "^{play: blip}", "'effect' is missing"),
    ("{device: d,", "{^chip: d,", "unknown key 'chip'; use one of"),
    ("  devices:", "  ^chips:", "unknown key 'chips'; use one of"),
    ("  fixtures:", "  ^lights:", "unknown key 'lights'; use one of"),
    ("  groups:", "  ^zones:", "unknown key 'zones'; use one of"),
    ("\ncues:", "\n^scenes:", "unknown key 'scenes'; use one of"),
    ("cuelists:", "^stacks:", "unknown key 'stacks'; use one of"),
    ("sequences:", "^patterns:", "unknown key 'patterns'; use one of"),
    (CUE, "{^play: x}", "unknown key 'play'; use one of"),
    # A section is in the wrong place or form.
    ("  groups:", "^groups:", "this is part of a rig; put it under `rig:`"),
    ("sequences:\n", "  ^sequences:\n  ", "unknown key 'sequences'"),
    (
        "  fixtures:\n    bar: {device: d, order: rgb, count: 5, gamma: 1}\n  groups: {all: [bar]}",
        "    fixtures:\n      ^bar: {device: d}",
        "'type' is missing",
    ),
    (
        "  groups:",
        "  ^fixtures: {spot: {device: d, channel: 20}}\n  groups: {both: [bar, spot], all: [bar]}\n  #",
        "'fixtures' is repeated",
    ),
    ("  calm: {", "  ^- {", "expected names with their settings"),
    ("  main: [calm]", "  ^- calm", "expected names with their settings"),
    (CUE, "{target: bar, effect: solid, ^priority: 1}", "'priority' is a key of the cue, not of a clip"),
    ("{target: all, effect: blink}", "{^<<: base, level: 1}", "only keys and values can be merged"),
    # A thing with a mistake is used elsewhere.
    ("main: [calm]", "main: [^storm]", "no cue is named 'storm'"),
    ("main: [calm]", "main: [{number: 5, fade: ^x}, calm, {number: 1}]", "'x' is not a time"),
    (
        "sequences:",
        'sequences:\n  ^"a[1]": [{effect: solid}]\n  b: [{sequence: "a[1]"}]',
        "'a[1]' cannot be a name",
    ),
]


@pytest.mark.parametrize(("old", "new", "message"), EDITS)
def test_one_mistake_gives_one_error(tmp_path, old, new, message):
    assert SHOW.count(old) == 1
    assert_mistakes(tmp_path, SHOW.replace(old, new), message)


def test_a_missing_key_is_reported_beside_a_slip_for_another(tmp_path):
    text = SHOW.replace("{target: all,", "^{^levl: 1,").replace("{device: d, order", "^{^ordr")
    assert_mistakes(
        tmp_path, text, "'device' is missing", "unknown key 'ordr'", "'target' is missing", "...'levl'"
    )


def test_a_refused_sequence_does_not_hide_a_later_mistake_in_python():
    show = strip()
    problems_of(show.add_sequence, "a[1]", [{"effect": "solid"}])
    assert "no sequence is named 'b'" in problems_of(show.add, sequence="b")[0]
