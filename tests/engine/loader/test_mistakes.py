"""Each mistake gives one message, with its place (marked ^), its cause and its fix."""

import pytest

import luxcue
from luxcue import limits
from tests.support.shows import RIG, assert_mistakes, load_text, problems_of

PLAYS_BAR = "timeline:\n  - {target: bar, effect: solid}\n"

CLIPS = {
    "{target: ^bra, effect: solid}": "no fixture or group is named 'bra'; did you mean 'bar'?",
    "{target: [bar, ^x], effect: solid}": "no fixture or group is named 'x'; use one of: bar",
    "{target: ^[], effect: solid}": "this list is empty; name at least one",
    "{target: ^bar[5], effect: solid}": "'bar[5]' picks no pixel; those of 'bar' are 0 to 4",
    "{target: ^bar[::0], effect: solid}": "'bar[::0]' has a step of 0; use 1 or more",
    "^{effect: solid}": "'target' is missing; add it",
    "{^traget: bar, effect: solid}": "unknown key 'traget'; did you mean 'target'?",
    "{^target:bar, effect: solid}": "unknown key 'target:bar'; put a space after the colon: 'target: bar'",
    "^{target: bar}": "'effect' is missing; add one",
    "{target: bar, ^efect: solid}": "unknown key 'efect'; did you mean 'effect'?",
    "{target: bar, effect: ^chaze, step: 1}": "unknown effect 'chaze'; did you mean 'chase'?",
    "{target: bar, effect: ^[solid]}": "a list is not an effect; name one",
    "{target: bar, effect: solid, ^colr: red}": "unknown key 'colr'; did you mean 'color'?",
    "{target: bar, effect: fade, ^durration: 1}": "unknown key 'durration'; did you mean 'duration'?",
    "{target: bar, effect: solid, ^target: bar}": "'target' is repeated (first on line 7); remove or rename",
    "{target: bar, effect: solid, ^Target: bar}": "'Target' is given twice, spelled two ways; remove one",
    "{target: bar, effect: solid, color: red, ^colour: red}": "'colour' is given twice",
    "{target: bar, effect: solid, level: ^50}": "'50' is above 1, the highest level; write 50% or 0.5",
    "{target: bar, effect: solid, duration: ^0}": "this time cannot be zero; use 0.1ms or more",
    "{target: bar, effect: solid, at: ^1,500ms}": "'1,500' could mean 1500 or 1.500; write one of those",
    "{target: bar, effect: solid, blend: ^screen}": "...'screen'; use one of: over, add, max, multiply",
    "{target: bar, effect: solid, color: ^#ff0000}": 'YAML takes #ff0000 for a comment; ... "#ff0000"',
    "{target: bar, effect: solid, fade_out: ^1s}": "this clip has no end to fade towards; give it a `duration`",
    "{target: bar, effect: ^fade}": "this clip has no end to fade towards",
    "{target: bar, effect: chase, width: ^0}": "'0' does not fit here; use 1 or more",
    "{target: bar, effect: mix, colors: [red, ^blu]}": "'blu' is not a colour; did you mean 'blue'?",
    "{target: bar, effect: keyframes, keys: [{at: 0, ^colr: red}]}": "unknown key 'colr'; did you mean 'color'?",
    "^solid": "'solid' is not a clip; write one like",
}

FIXTURES = {
    "{device: ^e}": "no device is named 'e'; use one of: d",
    "{device: [d, ^d], channel: 20}": "'d' is listed twice",
    "^{channel: 20}": "'device' is missing; add it",
    "{^devise: d}": "unknown key 'devise'; did you mean 'device'?",
    "{device: d, channel: ^14}": "'spot' overlaps 'bar' on channel d.14; move one of them",
    "^{device: d, channel: 28, order: rgb}": "'spot' needs channels 28 to 30, but those of 'd' end at 29; use",
    "{device: d, order: ^rgg}": "'rgg' is not a channel order; use r, g, b, w, c, a and d",
    "{device: d, grid: ^8}": "'8' is not a grid; write its width and height like 8x4",
    "{device: d, grid: 2x2, count: ^5}": "the count is 5, but 4 pixels are laid out; remove `count`",
    "{device: d, grid: 1x1, ^positions: [[0, 0]]}": "a fixture has a grid or positions, not both",
    "{device: d, ^serpentine: true}": "only a grid can be serpentine; add one",
    "{device: d, positions: ^[1, 2, 3]}": "positions are an [x, y] for each pixel",
    "{device: d, positions: [[0, 0], ^[1]]}": "item 2 is missing",
    "{device: d, gamma: ^0}": "'0' does not fit here; use 0.1 or more",
    "{device: d, balance: {^red: 1}}": "unknown key 'red'; use one of: r, g, b, w, c, a",
}

EDITS = [
    ("rig:", "^rigs:", "unknown key 'rigs'; did you mean 'rig'?"),
    ("fixtures:", "^fixture:", "unknown key 'fixture'; did you mean 'fixtures'?"),
    ("devices:", "^device:", "unknown key 'device'; did you mean 'devices'?"),
    ("timeline:", "^timelime:", "unknown key 'timelime'; did you mean 'timeline'?"),
    ("virtual", "^virtal", "unknown device type 'virtal'; did you mean 'virtual'?"),
    ("{type: virtual,", "^{", "'type' is missing; ... virtual"),
    ("channels: 30", "channels: ^lots", "'lots' is not a number"),
    ("channels: 30", "channels: 30, ^bus: main", "a virtual device is on no bus; remove `bus`"),
    (
        "{type: virtual, channels: 30",
        "^{type: virtual, channels: 1000001",
        "the rig has over 1,000,000 channels",
    ),
    ("    bar: {", "    ^- {", "expected names with their settings, not a list; write each as `name: ...`"),
    ("  - {target", "  ^first:\n  - {target", "expected a list, not a mapping; start each item with `- `"),
    ("  devices:", "^\tdevices:", "YAML does not allow a tab here; indent with spaces"),
    ("timeline:", "title: a^: b\ntimeline:", "this is not valid YAML ... quote text that has a colon in it"),
    ("timeline:", "title: ^!!python/name:os.getcwd\ntimeline:", "a show is plain data, and takes no tag"),
    ("timeline:", "title: ^*name\ntimeline:", "no anchor is named 'name'; define it above"),
    ("timeline:", "title: a^\x07\ntimeline:", "there is a control character here; remove it"),
    ("timeline:", "---\n^timeline:", "a second YAML document starts here; remove the --- line"),
    ("timeline:", "fps: ^0\ntimeline:", "'0' does not fit here; use 0.01 or more"),
    ("timeline:", "tempo: ^fast\ntimeline:", "'fast' is not a number"),
    (
        "timeline:",
        "luxcue: ^2\nlasers: on\ntimeline:",
        "this file is in format 2, ... format 1; upgrade luxcue",
    ),
    ("timeline:", "luxcue: ^0\ntimeline:", "there is no format 0; write `luxcue: 1`"),
    ("timeline:", "  groups: {^bar: [bar]}\ntimeline:", "'bar' is also the name of a fixture; rename one"),
    (
        "timeline:",
        "  groups: {a: [b], b: [bar, ^a]}\ntimeline:",
        "group 'a' contains itself; take it out of 'b'",
    ),
    ("timeline:", '  groups: {^"a[1]": [bar]}\ntimeline:', "'a[1]' cannot be a name"),
    (RIG, "^", "the rig has no devices; add `rig:`"),
    (RIG, "rig: ^absent.yaml\n", "cannot read ...absent.yaml: No such file or directory; check the path"),
    (RIG, "^devices: {}\nfixtures: {}\n", "this is part of a rig; put it under `rig:`"),
    (RIG + PLAYS_BAR, "^", "the file is empty; `luxcue new`"),
]

BLIP = "[{effect: solid, duration: 1}]"
SEQUENCES = [
    (f"{{s: {BLIP}}}", "sequence: ^z", "no sequence is named 'z'; use one of: s"),
    (f"{{s: {BLIP}}}", "^sequense: s", "unknown key 'sequense'; did you mean 'sequence'?"),
    (f"{{s: {BLIP}}}", "sequence: s, ^effect: solid", "a clip plays an effect or a sequence, not both"),
    (f"{{s: {BLIP}}}", "sequence: s, repeat: ^0", "a sequence cannot play '0' times; ... or forever"),
    (
        f"{{s: {BLIP}}}",
        "sequence: s, repeat: ^always",
        "a sequence cannot play 'always' times; ... or forever",
    ),
    ("{s: [{effect: solid}]}", "sequence: s, repeat: ^2", "'s' has no end, so it cannot repeat"),
    ("{s: [{effect: solid, color: ^rde}]}", "sequence: s", "'rde' is not a colour"),
    ("{s: [{sequence: ^s}]}", "sequence: s", "sequence 's' plays itself; use `repeat`"),
    ("{s: [{sequence: t}], t: [{sequence: ^s}]}", "sequence: t", "sequence 's' plays itself"),
    ("{s: ^[]}", "sequence: s", "this sequence has no clips"),
    (f"{{s: {{^clip: {BLIP}}}}}", "sequence: s", "unknown key 'clip'; did you mean 'clips'?"),
    ("{s: {duration: ^x, clips: [{effect: fade}]}}", "sequence: s", "'x' is not a time"),
    (f"^[{BLIP}]", "sequence: s", "expected names with their settings"),
]


@pytest.mark.parametrize(("clip", "message"), CLIPS.items())
def test_a_mistake_in_a_clip(tmp_path, clip, message):
    assert_mistakes(tmp_path, f"{RIG}timeline:\n  - {clip}\n", message)


@pytest.mark.parametrize(("fixture", "message"), FIXTURES.items())
def test_a_mistake_in_a_fixture_is_not_blamed_on_its_users(tmp_path, fixture, message):
    users = "  groups: {all: [bar, spot]}\ntimeline:\n  - {target: [all, spot[0]], effect: solid}\n"
    assert_mistakes(tmp_path, f"{RIG}    spot: {fixture}\n{users}", message)


@pytest.mark.parametrize(("old", "new", "message"), EDITS)
def test_a_mistake_in_the_outline(tmp_path, old, new, message):
    assert_mistakes(tmp_path, (RIG + PLAYS_BAR).replace(old, new), message)


@pytest.mark.parametrize(("sequences", "use", "message"), SEQUENCES)
def test_a_mistake_in_a_sequence(tmp_path, sequences, use, message):
    assert_mistakes(tmp_path, f"{RIG}sequences: {sequences}\ntimeline: [{{target: bar, {use}}}]\n", message)


def test_a_sequence_with_no_target_needs_one_where_it_is_played(tmp_path):
    text = f"{RIG}sequences: {{s: [^{{effect: solid}}]}}\ntimeline: [{{sequence: s}}]\n"
    assert_mistakes(tmp_path, text, "'target' is missing; add it, or give one where 's' is played")


def test_a_rig_with_no_sound_fixture_is_not_blamed_on_sequences(tmp_path):
    text = f"{RIG.replace('rgb', '^xyz')}sequences: {{s: {BLIP}}}\ntimeline: [{{sequence: s, target: bar}}]\n"
    assert_mistakes(tmp_path, text, "'xyz' is not a channel order")


def test_a_faulty_duration_is_not_blamed_on_the_clips_that_need_it(tmp_path):
    assert_mistakes(
        tmp_path, f"{RIG}duration: ^x\ntimeline: [{{target: bar, effect: fade}}]", "'x' is not a time"
    )


def test_every_mistake_comes_at_once_in_file_order(tmp_path):
    text = (
        "timeline:\n"
        "  - {target: ^bra, effect: chase, step: ^-1, level: ^7}\n"
        "  - {^traget: bar, ^efect: solid}\n"
        "loop: ^maybe\n"
        f"{RIG}"
        "    spot: {device: ^e, count: ^0}\n"
    )
    causes = ["'bra'", "negative", "'7'", "'traget'", "'efect'", "'maybe'", "'e'", "'0'"]
    assert_mistakes(tmp_path, text, *(f"...{cause}" for cause in causes))


@pytest.mark.parametrize(
    ("rig", "problem"),
    [
        (
            "devices:\n  d: {type: virtual, channels: x}\nfixtures: {bar: {device: d}}",
            "2:32: 'x' is not a number",
        ),
        ("luxcue: 3\nlasers: {}", "1:9: this file is in format 3"),
        ("devices: {d: [}", "1:15: this is not valid YAML"),
    ],
)
def test_a_mistake_in_a_rig_file_is_placed_in_that_file(tmp_path, rig, problem):
    (tmp_path / "rig.yaml").write_text(rig)
    [found] = problems_of(load_text, tmp_path, f"rig: rig.yaml\n{PLAYS_BAR}")
    assert found.startswith(f"{tmp_path / 'rig.yaml'}:{problem}")


def test_a_message_cannot_steer_the_terminal(tmp_path):
    [found] = problems_of(load_text, tmp_path, RIG + r'fps: "\e[2J\nfake"')
    assert r"'\x1b[2J\nfake' is not a number" in found


def test_a_folder_is_not_a_show(tmp_path):
    assert "is not a file" in problems_of(luxcue.load, tmp_path)[0]


def test_checking_stops_at_the_limit_on_mistakes(tmp_path):
    found = problems_of(load_text, tmp_path, RIG + "timeline:\n" + "  - x\n" * 1000)
    assert found[limits.PROBLEMS :] == ["checking stopped here; fix these mistakes first"]


def chain(count, link):
    return "".join(link.format(this=number + 1, last=number) + "\n" for number in range(count))


FIRST_SEQUENCE = "sequences:\n  s0: [{target: bar, effect: solid}]\n"
RUNAWAYS = {
    "over 8 MB": "#" * limits.FILE_BYTES,
    "this is nested over 32 deep": "title: " + "[" * 100 + "]" * 100,
    "over 500,000 values": "x-0: &a0 [1]\n" + chain(30, "x-{this}: &a{this} [*a{last}, *a{last}]"),
    "over 50,000 clips": FIRST_SEQUENCE
    + chain(30, "  s{this}: [{{sequence: s{last}}}, {{sequence: s{last}}}]"),
    "sequences are nested over 32": FIRST_SEQUENCE + chain(100, "  s{this}: [{{sequence: s{last}}}]"),
    "groups are nested over 32": "  groups:\n" + chain(40, "    g{last}: [g{this}]") + "    g40: [bar]",
}


@pytest.mark.parametrize("message", RUNAWAYS)
def test_a_file_past_a_limit_is_refused_once(tmp_path, message):
    [found] = problems_of(load_text, tmp_path, RIG + RUNAWAYS[message])
    assert message in found


def test_targets_past_their_limit_are_refused_once(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TARGET_PIXELS", 20)
    text = RIG + "timeline:\n" + chain(20, "  - {{target: bar[:{this}], effect: solid}}")
    [found] = problems_of(load_text, tmp_path, text)
    assert "over 20 pixels" in found
