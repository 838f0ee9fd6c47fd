"""Mistakes in `location`, and in triggers for start-up, GPIO lines and the calendar."""

import pytest

from luxcue import Action, InputError
from tests.support.live_shows import live_show, perform, solid
from tests.support.shows import RIG, assert_mistakes, assert_warnings, load_text

SHOW = RIG + "cues: {a: {target: bar, effect: solid}}\n"
PLACE = "location: {latitude: 51, longitude: 0}\n"


@pytest.mark.parametrize(
    ("trigger", "message"),
    [
        ("{time: ^25:00, cue: a}", "'25:00' is not a time of day"),
        ("{time: ^[6:00, 7:00], cue: a}", "this takes one time of day"),
        ("{during: ^sunset, cue: a}", "a span is a list of its start and its end"),
        ("{during: [sunset, ^late], cue: a}", "'late' is not a time of day"),
        ("{during: ^[8:00, 8am], cue: a}", "this span ends as it starts"),
        ("{note: 60, between: ^[1:00], cue: a}", "a span is a list"),
        ("{time: 1:00, days: [mon, ^frday], cue: a}", "unknown day 'frday'; did you mean 'friday'?"),
        ("{time: 1:00, days: ^[], cue: a}", "this list is empty"),
        ("{time: 1:00, dates: ^31-12, cue: a}", "'31-12' is not a month and a day"),
        ("{time: 1:00, ^day: mon, cue: a}", "unknown key 'day'; did you mean 'days'?"),
        ("{time: 1:00, cue: a, mode: ^hold}", "a time is never let go of"),
        ("{time: 1:00, ^set: master}", "a time has no value to set"),
        ("{gpio: 4, ^during: [1:00, 2:00], cue: a}", "...write `between` in place of `during`"),
        ("^{between: [1:00, 2:00], cue: a}", "...write `during` in place of `between`"),
        ("{startup: ^false, cue: a}", "this trigger would never fire"),
        ("{startup: true, ^channel: 1, cue: a}", "a start-up has no channel"),
        ("{gpio: ^-1, cue: a}", "...0 or more"),
        ("{gpio: 4, pull: ^upp, cue: a}", "...did you mean 'up'?"),
        ("{gpio: 4, debounce: ^20, cue: a}", "'20' is too long for a debounce; write it like 20ms"),
        ("{note: 4, ^pull: up, cue: a}", "`pull` goes only with `gpio`"),
        ("{gpio: 4, do: {action: ^gpio, line: 4, on: true}}", "`gpio` sets triggers off"),
    ],
)
def test_a_mistake_in_a_trigger(tmp_path, trigger, message):
    assert_mistakes(tmp_path, f"{SHOW}{PLACE}triggers: [{trigger}]", message)


@pytest.mark.parametrize(
    ("location", "message"),
    [
        ("{latitude: ^91, longitude: 0}", "...90 or less"),
        ("^{latitude: 51}", "a place needs both"),
        ("^London", "...keys and values"),
        ("{latitude: 1, longitude: 1, timezone: ^Europe/Londn}", "unknown time zone...'Europe/London'?"),
        ("{latitude: 1, longitude: 1, timezone: ^Berlin}", "unknown time zone...'Europe/Berlin'?"),
        ("{latitude: 1, longitude: 1, timezone: ^../../etc/passwd}", "unknown time zone"),
    ],
)
def test_a_mistake_in_the_location_is_the_only_one(tmp_path, location, message):
    assert_mistakes(tmp_path, f"{SHOW}location: {location}\ntriggers: [{{time: sunset, cue: a}}]", message)


def test_the_sun_needs_a_place(tmp_path):
    assert_mistakes(
        tmp_path, SHOW + "triggers: [{time: ^dusk, cue: a}]", "dusk depends on where the lights are"
    )


def test_a_time_zone_takes_any_letter_case():
    assert (
        str(live_show(location={"timezone": "america/new york"})._model.location.zone) == "America/New_York"
    )


@pytest.mark.parametrize(
    ("keys", "wiring"),
    [
        ("", ("up", True, 0.01)),
        ("active: high,", ("down", False, 0.01)),
        ("pull: down,", ("down", False, 0.01)),
        ("pull: none, debounce: 0,", ("none", False, 0)),
        ("pull: none, active: low, debounce: 50ms,", ("none", True, 0.05)),
    ],
)
def test_a_lines_wiring_holds_for_all_its_triggers(tmp_path, keys, wiring):
    triggers = f"triggers: [{{gpio: GPIO17, chip: 4, cue: a}}, {{gpio: 17, chip: gpiochip4, {keys} do: tap}}]"
    assert load_text(tmp_path, SHOW + triggers)._model.input_lines == {("/dev/gpiochip4", 17): wiring}


def test_two_triggers_cannot_wire_a_line_differently(tmp_path):
    triggers = "triggers: [{gpio: 17, pull: up, cue: a}, {gpio: 17, pull: ^down, do: tap}]"
    assert_mistakes(
        tmp_path, SHOW + triggers, "an earlier trigger gives line 17 of /dev/gpiochip0 another `pull`"
    )


def test_a_line_of_the_rig_is_refused(tmp_path):
    rig = "rig: {buses: {b: {type: gpio, lat: 17, sclk: 27, sin: 22}}, devices: {d: {type: tlc59482, bus: b}}}\n"
    assert_mistakes(
        tmp_path, rig + "triggers: [{gpio: ^27, do: tap}]", "line 27 ... is already used by bus 'b'"
    )


def test_a_trigger_that_is_refused_leaves_no_line_behind():
    show = live_show()
    with pytest.raises(InputError):
        show.add_trigger(gpio=5, cue="missing")
    assert show._model.input_lines == {}


def test_the_gpio_action_finds_its_line():
    lines = [(1, 5), (2, 5), (1, 6), (0, 7), (1, 7)]
    cues = {f"{chip} {line}": solid((chip + 1) / 4) for chip, line in lines}
    show = live_show(
        cues=cues, triggers=[{"gpio": n, "chip": chip, "cue": f"{chip} {n}"} for chip, n in lines]
    )
    for keys, level in [({"line": 5, "chip": 2}, 0.75), ({"line": 6}, 0.5), ({"line": 7}, 0.25)]:
        assert perform(show, (0, "gpio", keys | {"on": True}), duration=0.01)[0, 0] == level
    for line, message in [
        (5, "several chips have a line 5"),
        (8, "no trigger listens to line 8; use one of: 5"),
    ]:
        with pytest.raises(InputError, match=message):
            show.frames(actions=[Action("gpio", line=line, on=True)])


def test_a_line_that_a_buss_controller_uses_is_warned_of(tmp_path):
    buses = "{a: {type: i2c, device: /dev/i2c-1}, b: {type: spi, device: /dev/spidev0.0, lat: 25, sclk: 24, sin: 23}}"
    rig = (
        f"rig: {{buses: {buses}, devices: {{d: {{type: tca6507, bus: a}}, e: {{type: tlc59482, bus: b}}}}}}\n"
    )
    assert_warnings(
        tmp_path,
        rig + "triggers: [{gpio: ^3, do: tap}, {gpio: ^10, do: tap}, {gpio: 3, chip: 1, do: tap}]",
        "line 3 is SCL on a Raspberry Pi, which bus 'a' needs",
        "line 10 is SPI0's MOSI on a Raspberry Pi, which bus 'b' needs",
    )


def test_likely_slips_are_warned_of(tmp_path):
    location = "location: {latitude: 40.7, longitude: ^74, timezone: America/New_York}\n"
    triggers = "triggers: [{time: ^noon, between: [22:00, 6:00], cue: a}, {time: 1:00, between: [22:00, 6:00], cue: a}]"
    assert_warnings(
        tmp_path, SHOW + location + triggers, "this longitude is far from", "this time lies outside"
    )
    assert (
        live_show(location={"latitude": 2, "longitude": -157, "timezone": "Pacific/Kiritimati"}).warnings
        == ()
    )
