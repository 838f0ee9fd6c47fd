import re
from pathlib import Path

import pytest

from tests.support.samples import ROOT

RIG = """\
rig:
  buses:
    main: {type: i2c, BUS}
  devices:
    a: {type: tlc59116, bus: main, address: 0x60, reset: 4}
    b: {type: tlc59116, bus: main, address: 0x61}
  fixtures:
    bar: {device: [a, b], count: 32}
"""


def show(clip, bus="", more=""):
    Path("show.yaml").write_text(RIG.replace("BUS", bus) + f"timeline: [{{{clip}}}]\n{more}")
    return "show.yaml"


def table_bytes():
    tables = re.findall(r"LUXCUE_IN_FLASH = \{(.*?)\}", Path("show.h").read_text(), re.DOTALL)
    return sum(table.count("0x") for table in tables)


def numbers_before_bytes(text):
    return [int(each.replace(",", "")) for each in re.findall(r"([\d,]+) bytes", text)]


def test_it_prints_the_size_of_each_track_and_its_warnings(run):
    result = run("render", ROOT / "shows/status-lights.yaml", "-o", "show.h")
    total, *sizes = numbers_before_bytes(result.out)
    assert (result.status, total, sum(sizes)) == (0, table_bytes(), table_bytes())
    assert re.search(r"LUXCUE_CUE_ERROR +\d+ bytes  cue 'error'; loops every 2.2 s", result.out)
    assert len(sizes) == 7
    assert "fps" not in result.out
    assert "reserved" not in result.out
    assert result.err.count(": warning: ") == 2


@pytest.mark.parametrize(
    ("bus", "effect", "addresses"),
    [
        ("", "solid", ["0x6f, the All Call address of a, b"]),
        (
            "",
            "blink",
            ["0x6b, the software reset address of every TLC59116", "0x6f, the All Call address of a, b"],
        ),
        ("reserved: [0x6f]", "blink", ["0x6e, the All Call address of a, b"]),
    ],
)
def test_it_prints_each_shared_address_and_names_reserved(run, bus, effect, addresses):
    out = run("render", show(f"target: 'bar[0]', effect: {effect}", bus), "-o", "show.h").out
    assert re.findall(r"It uses (.*)\.", out) == addresses
    assert "`reserved: [0x68]` for a real-time clock" in out
    assert "Device 'a': hold its `reset` pin high." in out
    assert all(address in Path("show.h").read_text() for address in addresses)


def test_it_names_a_lower_fps_that_helps_with_the_size_that_this_gives(run):
    clip = "target: bar, effect: wave, period: 2s"
    out = run("render", show(clip), "-o", "show.h").out
    assert re.findall(r"`fps: (\d+)`", out) == ["50", "25"]
    run("render", show(clip, more="fps: 25"), "-o", "show.h")
    assert numbers_before_bytes(out)[-1] == table_bytes()


def test_it_names_no_fps_if_the_tables_are_large_for_another_reason(run):
    clip = "target: bar, effect: random, lit: 1s..3s, dark: 1s..3s, duration: 60s"
    out = run("render", show(clip), "-o", "show.h").out
    assert (table_bytes() > 2000, "fps" in out) == (True, False)


def test_a_duration_lets_an_effect_that_never_repeats_be_compiled(run):
    file = show("target: bar, effect: candle")
    assert run("render", file, "-o", "show.h").status == 2
    assert "loops every 500 ms (cut short)" in run("render", file, "-o", "show.h", "--duration", "500ms").out


@pytest.mark.parametrize(
    "option", [["--from", "1"], ["--date", "2026-06-21 12:00"], ["--replay", "show.yaml"]]
)
def test_options_that_choose_what_plays_are_refused(run, option):
    result = run("render", show("target: bar, effect: solid"), "-o", "show.h", *option)
    assert (result.status, Path("show.h").exists()) == (2, False)
    assert f"{option[0]}: a C header has each track whole" in result.err


def test_groups_are_chosen_for_the_clips_of_all_the_tracks(run):
    rig = RIG.replace("BUS", "").replace(
        "  fixtures:", "    c: {type: tlc59116, bus: main, address: 0x62}\n  fixtures:"
    )
    Path("show.yaml").write_text(rig + "cues: {on: [{target: bar, effect: solid}]}\n")
    assert "It uses 0x6e, the Sub Call address of a, b." in run("render", "show.yaml", "-o", "show.h").out
