"""What cannot be compiled gets an error or a warning that names its place and says what to do."""

import logging
from contextlib import nullcontext

import numpy as np
import pytest

import luxcue
from luxcue import limits
from luxcue.effects import registry
from luxcue_backends.tlc591xx.compiled import CompiledDriver
from tests.support.samples import SONG
from tests.support.shows import load_text, problems_of, strip

RIG = """\
rig:
  buses:
    main: {type: i2c}
  devices:
    d: {type: tlc59116, bus: main}
  fixtures:
    bar: {device: d, count: 16}
"""
SECOND_BUS = RIG.replace("  devices:\n", "    more: BUS\n  devices:\n    e: {DEVICE, bus: more}\n")
CHAIN = "type: tlc59482"


def second_bus(bus, device):
    return SECOND_BUS.replace("BUS", bus).replace("DEVICE", device)


def timeline(*clips, more=""):
    """The first clip is at 9:5."""
    return RIG + "timeline:\n" + "".join(f"  - {{target: bar, {clip}}}\n" for clip in clips) + more


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (
            second_bus("{type: i2c, device: /dev/i2c-3}", "type: tca6507"),
            ":4:",
            "one I2C bus, and 'more' is a second; move",
        ),
        (
            second_bus("{type: ddp, host: 127.0.0.1}", "type: dmx, channels: 3"),
            ":4:",
            "cannot drive bus 'more'; keep only",
        ),
        (second_bus("{type: gpio, sin: 1, sclk: 2, lat: 256}", CHAIN), ":4:", "up to 255"),
        (timeline("effect: candle"), ":9:5", "has no end, and 'candle' is not known to repeat"),
        (
            timeline("effect: solid, level: {wave: noise, period: 1s, range: [0, 1]}"),
            ":9:5",
            "--duration 30s",
        ),
        (
            timeline("effect: blink, count: {wave: saw, period: 9s, range: [1, 4]}"),
            ":9:5",
            "not known to repeat",
        ),
        (
            timeline("effect: wave, period: 9.973s", "effect: wave, period: 9.967s"),
            "",
            "9.967 s, 9.973 s, which take over an hour",
        ),
        (timeline("effect: solid, duration: 300h"), "", "the timeline is too long to compile"),
        (
            timeline("effect: digits, text: $now", more="variables:\n  now: {clock: '%H'}\n"),
            ":9:5",
            "'now' follows the wall clock",
        ),
    ],
)
def test_an_error_leaves_an_older_header_as_it_was(tmp_path, text, place, words):
    (header := tmp_path / "show.h").write_text("old")
    (problem,) = problems_of(load_text(tmp_path, text).export, header)
    assert problem.startswith(f"{tmp_path / 'show.yaml'}{place}")
    assert words in problem
    assert (header.read_text(), len(list(tmp_path.iterdir()))) == ("old", 2)


def test_two_chains_cannot_share_a_pin(tmp_path):
    buses = {
        name: {"type": "gpio", "gpio": f"/dev/gpiochip{n}", "sin": 1, "sclk": 2, "lat": 3}
        for n, name in enumerate("ab")
    }
    devices = {f"on_{name}": {"type": "tlc59482", "bus": name} for name in buses}
    show = luxcue.Show({"buses": buses, "devices": devices, "fixtures": {"f": {"device": "on_a"}}})
    assert "give each a number of its own" in problems_of(show.export, tmp_path / "show.h")[0]


def test_a_rig_with_no_chip_is_refused(tmp_path):
    assert "no chip to compile the show for" in problems_of(strip().export, tmp_path / "show.h")[0]


@pytest.mark.parametrize(
    ("limit", "words"), [("CUES", "a header takes 0"), ("FRAMES", "too long"), ("BYTES", "too long")]
)
def test_limits(tmp_path, monkeypatch, limit, words):
    monkeypatch.setattr(limits, f"COMPILED_{limit}", 0)
    show = load_text(tmp_path, RIG + "cues:\n  a: [{target: bar, effect: wave}]\n")
    assert words in problems_of(show.export, tmp_path / "show.h")[0]


@pytest.mark.parametrize("size", [0, 32, 33])
def test_a_message_that_wire_cannot_carry_is_refused(tmp_path, monkeypatch, size):
    monkeypatch.setattr(CompiledDriver, "wake", lambda _, port: port.transfer([(0x30, bytes(size))]))
    with (
        nullcontext() if size == 32 else pytest.raises(luxcue.InputError, match=f"sends {size} bytes to 0x30")
    ):
        load_text(tmp_path, RIG).export(tmp_path / "show.h")


def test_an_effect_with_state_gets_a_warning_in_a_loop(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(registry, "_from_users", {})

    @luxcue.effect
    class Counter:
        def __init__(self, pixels):
            self.count = 0

        def __call__(self, t, dt):
            self.count += 1
            return np.full(3, self.count % 2)

    load_text(tmp_path, timeline("effect: Counter", more="loop: true\nduration: 1s\n")).export(
        tmp_path / "show.h"
    )
    assert "differs from pass to pass" in caplog.text


@pytest.mark.parametrize(
    "option", [{"from_": 1}, {"actions": [luxcue.Action("pause")]}, {"date": "2026-06-21 12:00"}]
)
def test_options_that_choose_what_plays_are_refused(tmp_path, option):
    show = load_text(tmp_path, timeline("effect: solid"))
    assert "leave this out" in problems_of(show.export, tmp_path / "show.h", **option)[0]


CANDLES = "sequences:\n  s: [{target: bar, effect: candle, duration: 1s}]\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            timeline("effect: bar, fill: $v", more="variables:\n  v: {level: 50%}\n  unused: {level: 1}\n"),
            [(":9:5", "cannot change 'v'")],
        ),
        (timeline("effect: ddp, listen: 127.0.0.1"), [(":9:5", "receives no stream")]),
        (timeline("effect: solid, duration: 1s", more=f"audio: {SONG}\n"), [(":10:8", "plays no sound")]),
        (
            RIG
            + "cues: {a: [{target: bar, effect: solid}]}\ncuelists: {l: [a]}\ntriggers: [{note: 60, cue: a}]\n",
            [("", "leaves out triggers and cue lists; call luxcue_play")],
        ),
        (timeline("effect: candle", more="loop: true\nduration: 1s\n"), [(":9:5", "repeats its first pass")]),
        (
            RIG + CANDLES + "cues: {a: [{sequence: s, repeat: forever}]}\n",
            [(":9:7", "repeats its first pass")],
        ),
        (RIG + CANDLES + "cues: {a: [{sequence: s, repeat: 2}]}\n", []),
        (RIG + CANDLES + "cues: {a: {duration: 2s, clips: [{sequence: s, repeat: forever}]}}\n", []),
        (timeline("effect: candle, seed: 1", more="loop: true\nduration: 1s\n"), []),
    ],
)
def test_warnings_are_logged_and_the_header_is_written(tmp_path, caplog, text, expected):
    with caplog.at_level(logging.WARNING, "luxcue"):
        load_text(tmp_path, text).export(tmp_path / "show.h")
    assert len(caplog.messages) == len(expected)
    for message, (place, words) in zip(caplog.messages, expected, strict=True):
        assert message.startswith(f"{tmp_path / 'show.yaml'}{place}: warning: ")
        assert words in message
    assert "luxcue_poll" in (tmp_path / "show.h").read_text()


def test_the_errors_of_all_the_tracks_come_together(tmp_path):
    show = load_text(tmp_path, timeline("effect: candle", more="cues: {a: [{target: bar, effect: fire}]}\n"))
    candle, fire = problems_of(show.export, tmp_path / "show.h")
    assert ("'candle'" in candle, "'fire'" in fire) == (True, True)


def test_a_bus_that_is_too_slow_gets_a_warning(tmp_path, caplog):
    load_text(tmp_path, timeline("effect: wave", more="fps: 1000\n")).export(tmp_path / "show.h")
    assert "show.yaml:3:11: warning: a compiled show skips no frame" in caplog.text


@pytest.mark.parametrize(("seconds", "words"), [(1, None), (20, "too large for an Arduino Uno")])
def test_notes_are_logged_as_information(tmp_path, caplog, seconds, words):
    clips = [f"effect: noise, period: 200ms, size: 1%, colors: [black, white], duration: {seconds}"]
    with caplog.at_level(logging.INFO, "luxcue"):
        load_text(tmp_path, timeline(*clips)).export(tmp_path / "show.h")
    assert [words in message for message in caplog.messages] == ([True] if words else [])
