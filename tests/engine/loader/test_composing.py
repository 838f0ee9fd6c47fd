"""Mistakes in variables, moving values, staggers and cues' keys: one message each, at its place."""

from typing import Annotated

import pytest
from pydantic import BeforeValidator

import luxcue
from luxcue import limits
from tests.support.shows import RIG, assert_mistakes, assert_warnings, problems_of, strip

VARIABLES = """\
variables:
  battery: {level: 100%}
  tint: {color: red}
  heat: {number: 20}
  floor: {number: 0, range: [0, 9]}
  pace: {time: 1s, range: [0, 2s]}
  message: {text: Hello}
"""


def clip(keys):
    return f"{RIG}{VARIABLES}timeline:\n  - {{target: bar, {keys}}}\n"


def digits(keys, count):
    text = clip(f"effect: digits, {keys}").replace("channels: 30", "channels: 300")
    return text.replace("count: 5", f"count: {8 * count}")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a: ^50%", "a variable needs its kind and its first value"),
        ("a: ^{}", "this variable has no kind; add one of: level, color, number, time, text, clock"),
        ("a: {^levle: 1}", "unknown key 'levle'; did you mean 'level'?"),
        ("a: ^{level: 1, color: red}", "a variable is of one kind, and this has `level` and `color`"),
        ("a: {level: ^140%}", "'140%' is out of range"),
        ("a: {number: ^12, range: [0, 9]}", "'12' is out of range for 'a'; use 0 to 9"),
        ("a: {number: 1, range: ^[9, 0]}", "a variable's range is its lowest and then its highest value"),
        ("a: {number: 1, range: ^[0, 5, 9]}", "a variable's range is its lowest and then its highest value"),
        ("a: {color: red, ^range: [red, blue]}", "only a `number` or a `time` has a range here"),
        ("a: {time: 1 beat, range: ^[100ms, 2s]}", "the time and its range mix beats with clock time"),
        ("a: {clock: ^HH:MM}", "'HH:MM' is not a format for the time; write it in quotes, like \"%H:%M\""),
        ('a: {clock: ^"%2000Y"}', "this format gives no text, or over 1,000 characters"),
        ("a: {clock: ^%H:%M}", "YAML does not let a value start with %; put it in quotes"),
        ("^$a: {level: 1}", "a variable is declared without its $"),
    ],
)
def test_a_mistake_in_a_variable_is_not_reported_again_where_it_is_used(tmp_path, line, message):
    used = (
        ""
        if "$a" in line
        else "timeline:\n  - {target: bar, effect: solid, level: $a}\ntriggers:\n  - {cc: 1, set: $a}\n"
    )
    assert_mistakes(tmp_path, f"{RIG}variables:\n  {line}\n{used}", message)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("effect: solid, color: ^$tnit", "no variable is named 'tnit'; did you mean 'tint'?"),
        ("effect: solid, colors: [red, ^$tnit]", "no variable is named 'tnit'"),
        ("effect: solid, colors: [^rde, $tint]", "'rde' is not a colour"),
        (
            "effect: solid, color: ^$battery",
            "'battery' is a level, and 'color' takes a colour; write {variable: battery, range: [red, blue]}",
        ),
        (
            "effect: solid, level: ^$tint",
            "'tint' is a colour, and 'level' takes a level; use another variable",
        ),
        (
            "effect: solid, level: ^$floor",
            "'floor' can be 9, which 'level' does not take; narrow its `range`, or scale it with",
        ),
        (
            "effect: solid, level: ^$heat",
            "'heat' can have values that 'level' does not take; give it a `range` that fits",
        ),
        ("effect: blink, period: ^$pace", "'pace' can be 0, which 'period' does not take"),
        (
            "effect: solid, level: {variable: heat, ^range: [0, 1]}",
            "'heat' has no lowest and highest value ... give the variable a `range` too",
        ),
        ("effect: solid, level: {variable: battery, range: [0, ^2]}", "'2' is above 1"),
        ("effect: solid, level: {variable: battery, range: ^rainbow}", "a palette is a range of colours"),
        (
            "effect: solid, color: {variable: battery, range: ^rainbo}",
            "no palette is named 'rainbo'; did you mean 'rainbow'?",
        ),
        (
            "effect: solid, level: {variable: battery, range: [0, 1], ^space: hsv}",
            "only colours are mixed in a `space`",
        ),
        ("effect: solid, color: {variable: tint, ^space: hsv}", "`space` goes with a `range` of colours"),
        (
            "effect: solid, level: {variable: battery, ^decimals: 1}",
            "`decimals` is for a number that is shown as text",
        ),
        ("effect: morse, text: ^$tint", "'tint' is a colour, which cannot be shown as text"),
        ("effect: morse, text: {variable: floor, ^range: [0, 1]}", "text has no range"),
        ("effect: digits, text: {^wave: sine}", "'text' is a text, which only a variable can change"),
        (
            "effect: blink, period: {^wave: sine, range: [1s, 2s]}",
            "'period' is a time, which only a variable can change",
        ),
        ("effect: solid, level: {wave: ^sin}", "unknown choice 'sin'; did you mean 'sine'?"),
        ("effect: solid, level: {^wav: sine}", "unknown key 'wav'; did you mean 'wave'?"),
        ("effect: solid, level: {wave: sine, ^speed: 2}", "unknown key 'speed'; did you mean 'period'?"),
        (
            "effect: solid, level: ^{period: 2s}",
            "this does not say how the value moves; give one of: keys, wave, variable",
        ),
        ("effect: solid, level: ^{wave: sine, variable: battery}", "this has both `wave` and `variable`"),
        ("effect: chase, tail: ^{wave: sine}", "'tail' has no natural range; add `range: [LOW, HIGH]`"),
        ("effect: chase, width: {wave: saw, range: [^0, 4]}", "'0' does not fit here; use 1 or more"),
        ("effect: solid, level: {wave: sine, range: ^[1]}", "a range has two or more stops"),
        ("effect: solid, level: {keys: ^[]}", "... use a list of at least 1"),
        ("effect: solid, level: {keys: [{at: 0, value: ^red}]}", "'red' is not a number"),
        ("effect: solid, color: {keys: [{at: 0, value: ^null}]}", "this key has no value"),
        (
            "effect: solid, level: {keys: ^[{at: 2, value: 0}, {at: 1, value: 1}]}",
            "key 2 is at 1 s, before the key at 2 s",
        ),
        ("effect: solid, level: {keys: ^[{at: 0, value: 0}], loop: true}", "these keys take no time"),
        (
            "effect: solid, level: {keys: [{at: 0, value: 0}], ^space: hsv}",
            "only colours are mixed in a `space`",
        ),
        ("effect: wave, direction: ^$message", "'direction' cannot change while the show plays"),
        ("effect: solid, fade_in: ^$pace", "'fade_in' cannot change while the show plays"),
        ("effect: solid, stagger: ^$pace", "'stagger' cannot change while the show plays"),
        (
            "effect: solid, level: {wave: sine, period: ^$pace}",
            "'$pace' names a variable, which cannot go here",
        ),
        ("effect: solid, color: {wave: sine, range: [black, ^$tint]}", "'$tint' names a variable"),
        ("effect: solid, level: {keys: [{at: 0, value: ^$battery}]}", "'$battery' names a variable"),
        (
            "effect: solid, level: {variable: battery, ^suffix: x}",
            "this is for a variable that is shown as text",
        ),
        ("effect: solid, level: ^5$", "'5$' is not a number"),
        ("effect: solid, stagger: ^soon", "'soon' is not a time"),
        ("effect: solid, stagger: ^{direction: down}", "this stagger has no time; give `each`"),
        ("effect: solid, stagger: ^{each: 1s, over: 2s}", "this stagger has both `each` and `over`"),
        (
            "effect: solid, stagger: {each: 1s, direction: ^outwards}",
            "unknown choice 'outwards'; did you mean 'outward'?",
        ),
        ("effect: solid, ^staggr: 1s", "unknown key 'staggr'; did you mean 'stagger'?"),
        ("effect: solid, stagger: ^9e9", "the last part would start after 300 years"),
        (
            "effect: comet, ^stagger: 1s",
            "'comet' gives each pixel its own light, so it cannot be staggered by pixel; use an effect",
        ),
        ("effect: candle, seed: ^random", "'random' is not a seed; use auto, or a whole number"),
    ],
)
def test_a_mistake_in_a_clip(tmp_path, keys, message):
    assert_mistakes(tmp_path, clip(keys), message)


def test_a_mistake_in_a_moving_value_hides_no_other(tmp_path):
    text = clip("effect: blink, color: ^$tnit, duty: ^2, level: {wave: ^sin}")
    assert_mistakes(tmp_path, text, "no variable is named", "'2' is above 1", "unknown choice")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("cc: 1, set: ^$batery", "no variable is named 'batery'; did you mean 'battery'?"),
        ("cc: 1, set: ^battery", "'battery' cannot be set; write '$battery' for the variable"),
        ("cc: 1, set: ^$message", "'message' is text, which a controller cannot move"),
        ("cc: 1, set: ^$heat", "'heat' has no natural range"),
        ("cc: 1, set: $floor, range: [0, ^10]", "'10' is out of range for 'floor'"),
        ("cc: 1, set: master, ^space: hsv", "only colours are mixed in a `space`"),
        ("note: 60, pixels: bar, color: ^$battery", "'battery' is a level, and 'color' takes a colour"),
        ("note: 60, pixels: bar, color: ^{wave: sine}", "this takes a colour or a variable"),
        ("note: 60, do: {action: assign, variable: floor, value: ^10}", "'10' is out of range for 'floor'"),
    ],
)
def test_a_mistake_in_a_trigger(tmp_path, keys, message):
    assert_mistakes(tmp_path, f"{RIG}{VARIABLES}triggers:\n  - {{{keys}}}\n", message)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            digits("text: ^$mesage", 7),
            "no variable is named 'mesage', so '$mesage' is shown as it is; did you mean 'message'?",
        ),
        (
            clip("effect: solid, stagger: ^{each: 1s, direction: down}"),
            "the target has no extent `down`, so all of it starts at once",
        ),
        (
            clip("effect: solid, stagger: ^{each: 1s, by: fixture}"),
            "the target has one fixture, so all of it starts at once",
        ),
        (
            f"{RIG}cues:\n  a: {{retrigger: ^overlap, clips: {{target: bar, effect: ripple}}}}\n",
            "each copy paints black ... `blend: add`",
        ),
        (
            f"{RIG}cues:\n  a: &a {{exclusive: state, clips: {{target: bar, effect: solid}}}}\n"
            "  b: *a\n  c: {<<: *a, exclusive: ^stat}\n",
            "no other cue has 'stat'; did you mean 'state'?",
        ),
        (
            digits("text: ^F$floor", 7),
            "a variable inside other text is shown as its name; write $floor alone",
        ),
        (digits("text: ^$score", 6), "no variable is named 'score', so '$score' is shown as it is"),
        (
            digits("text: 12.3", 2).replace("- {", "- ^{"),
            "'12.3' needs 3 digits, so every digit shows a dash",
        ),
        (clip("effect: bar, direction: up").replace("- {", "- ^{"), "the target has no extent `up`"),
        (clip("effect: solid, level: {keys: [{at: ^+1s, value: 1}]}"), "... so '+1s' is read as 1s"),
        (clip("effect: keyframes, keys: [{at: ^+1s, color: red}]"), "... so '+1s' is read as 1s"),
        (
            clip("effect: solid, stagger: ^1s") + "duration: 4s",
            "the last part would start at 4 s, so it never plays",
        ),
        (
            f"{RIG}cues:\n  a: {{retrigger: ^extend, clips: {{target: bar, effect: solid, duration: 2s}}}}",
            "this cue ends with its last clip, which `extend` cannot put off",
        ),
    ],
)
def test_a_likely_slip_gets_a_warning(tmp_path, text, message):
    assert_warnings(tmp_path, text, message)


def test_a_name_with_a_dollar_is_no_variable_unless_the_show_declares_it():
    rig = {"devices": {"d": {"type": "virtual", "channels": 1}}, "fixtures": {"$lamp": {"device": "d"}}}
    show = luxcue.Show(
        rig, timeline=[{"target": "$lamp", "effect": "solid"}], triggers=[{"cc": 1, "set": "$lamp"}]
    )
    assert (show.render(0)[0], show._model.triggers[0].response.action) == (1, "master")


@pytest.mark.usefixtures("own_effects")
def test_a_users_parameter_keeps_a_value_that_it_takes_as_it_is():
    price = Annotated[float, BeforeValidator(lambda value: value["of"] if "of" in value else value[1:])]

    @luxcue.effect
    def cost(t, pixels, *, one: price, other: price, anything=None):
        return [one + other + len(anything) / 100] * 3

    clip = {"target": "bar", "effect": "cost", "one": "$0.5", "other": {"of": 0.25}, "anything": "$dim"}
    show = strip(timeline=clip, variables={"dim": {"level": 1}})
    assert show.render(0)[0] == pytest.approx(0.79)
    assert "'anything' has no type that can take a variable" in show.warnings[0].message


def test_a_staggered_sequence_is_checked_before_its_target_is_known():
    sequences = {
        "s": [{"effect": "comet", "stagger": {"each": 1, "by": "fixture"}}, {"effect": "solid", "stagger": 1}]
    }
    assert list(strip(1, sequences=sequences, timeline=[{"sequence": "s", "target": "bar"}]).render(0)) == [1]


@pytest.mark.parametrize(
    ("limit", "keys", "message"),
    [
        ("VARIABLES", {"variables": {name: {"level": 1} for name in "abc"}}, "this makes over 2 variables"),
        (
            "RANGE_STOPS",
            {"timeline": {"target": "bar", "effect": "solid", "level": {"wave": "saw", "range": [0, 1, 0]}}},
            "use at most 2",
        ),
        (
            "LISTED_VALUES",
            {
                "timeline": {
                    "target": "bar",
                    "effect": "solid",
                    "level": {"keys": [{"at": 0, "value": 1}] * 3},
                }
            },
            "over 2 values",
        ),
        (
            "STAGGERED_PARTS",
            {"timeline": {"target": "bar", "effect": "dark", "stagger": 1}},
            "this makes 3 parts",
        ),
        ("CLIPS", {"timeline": {"target": "bar", "effect": "dark", "stagger": 1}}, "this makes over 2 clips"),
    ],
)
@pytest.mark.usefixtures("own_effects")
def test_limits(monkeypatch, limit, keys, message):
    @luxcue.effect
    def dark(t, pixels):
        return [0, 0, 0]

    monkeypatch.setattr(limits, limit, 2)
    [problem] = problems_of(strip, 3, **keys)
    assert message in problem
