"""The header's text, as real compilers see it."""

import re
import shutil
import subprocess

import pytest

import luxcue
from luxcue.export.c import tables
from luxcue.export.c.names import cue_identifiers
from tests.support.compiled import avr_sizes
from tests.support.projects import sample
from tests.support.simulation import i2c_rig

COMPILERS = {"gcc": [], "avr-gcc": ["-mmcu=atmega328p"], "arm-none-eabi-gcc": ["-mcpu=cortex-m0", "-mthumb"]}
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Wundef", "-Wcast-qual", "-Werror"]
ODD_NAMES = ["a */ #error /* b", "ends in \\", "what??/", "{braces} %s", "点滅"]
SOLID = [{"target": "f0", "effect": "solid"}]

needs_avr_gcc = pytest.mark.skipif(not shutil.which("avr-gcc"), reason="it needs avr-gcc")


def odd_show(with_chain):
    rig = i2c_rig(("tca6507", 0x45), ("tlc59116", 0x60), ("tlc59116", 0x61))
    if with_chain:
        rig["buses"]["wall"] = {"type": "gpio", "sin": 1, "sclk": 2, "lat": 3}
        rig["devices"]["*/ chain"] = {"type": "tlc59482", "bus": "wall"}
    return luxcue.Show(rig, title="*/\n#error \u202e", cues=dict.fromkeys(ODD_NAMES, SOLID))


@pytest.mark.parametrize("with_chain", [False, True])
@pytest.mark.parametrize("language", [["-xc", "-std=c99"], ["-xc++", "-std=c++11"]], ids=["C", "C++"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_it_compiles_with_no_warning_whatever_the_names(tmp_path, compiler, language, with_chain):
    if not shutil.which(compiler):
        pytest.skip(f"it needs {compiler}")
    odd_show(with_chain).export(tmp_path / "show.h")
    # The first is as in a header of the user's own.
    source = '#include "show.h"\n#define LUXCUE_IMPLEMENTATION\n#include "show.h"\n#include "show.h"\n'
    (tmp_path / "main.c").write_text(source)
    command = [compiler, *COMPILERS[compiler], *language, *WARNINGS, "-Os", "-c", "main.c"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def test_a_c_plus_plus_file_can_call_the_player_of_a_c_file(tmp_path):
    odd_show(with_chain=False).export(tmp_path / "show.h")
    (tmp_path / "player.c").write_text('#define LUXCUE_IMPLEMENTATION\n#include "show.h"\n')
    (tmp_path / "main.cpp").write_text(
        '#include "show.h"\nint main() { luxcue_player p; luxcue_init(&p, 0, 0); return LUXCUE_TRACK_COUNT; }\n'
    )
    subprocess.run(["gcc", "player.c", "main.cpp"], cwd=tmp_path, check=True)
    assert subprocess.run([tmp_path / "a.out"]).returncode == 2 + len(ODD_NAMES)


def test_names_stay_readable_in_comments(tmp_path):
    odd_show(with_chain=False).export(tmp_path / "show.h")
    text = (tmp_path / "show.h").read_text(encoding="utf-8")
    assert text.startswith("/* The show '* /\\n#error \\u202e', compiled")
    assert re.findall(r"/\* cue '(.*)';", text) == [
        *(
            "a * / #error / * b",
            "ends in \\",
            "what? ?/",
            "{braces} %s",
            "点滅",
        )
    ]


@pytest.mark.parametrize(
    ("names", "identifiers"),
    [
        (["error", "Low battery", "  a--b__c!"], ["ERROR", "LOW_BATTERY", "A_B_C"]),
        (["Café", "Łódź Œuf", "größe", "\uff21\uff22"], ["CAFE", "LODZ_OEUF", "GROSSE", "AB"]),
        (["a b", "a-b", "a_b_2", "A B"], ["A_B", "A_B_3", "A_B_2", "A_B_4"]),
        (["2", "点滅", "🔥"], ["2", "2_2", "3"]),
        (["x" * 100, "x" * 101], ["X" * 45, "X" * 45 + "_2"]),
    ],
)
def test_cue_names_become_distinct_identifiers(names, identifiers):
    assert cue_identifiers(names) == [f"LUXCUE_CUE_{each}" for each in identifiers]


def test_the_same_show_gives_the_same_header(tmp_path):
    for name in "ab":
        sample("status-lights").export(tmp_path / f"{name}.H")
    assert (tmp_path / "a.H").read_bytes() == (tmp_path / "b.H").read_bytes()


@needs_avr_gcc
def test_on_an_avr_the_player_and_the_status_lights_are_small_and_the_tables_are_in_flash(tmp_path):
    sample("status-lights").export(tmp_path / "show.h")
    code, ram, in_flash = avr_sizes(tmp_path)
    assert (code < 1024, ram < 32, 100 < in_flash < 1024) == (True, True, True), (code, ram, in_flash)


@needs_avr_gcc
def test_tables_that_are_too_large_for_an_avr_say_so(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "_LARGEST_AVR_ARRAY", 100)
    sample("status-lights").export(tmp_path / "show.h")
    for compiler, fails in (("avr-gcc", True), ("gcc", False)):
        command = [
            compiler,
            *COMPILERS[compiler],
            "-std=c99",
            "-xc",
            "-DLUXCUE_IMPLEMENTATION",
            "-c",
            "show.h",
        ]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert ("too large for an AVR; lower its fps" in result.stderr, bool(result.returncode)) == (
            fails,
            fails,
        )


def test_a_second_show_in_one_file_is_an_error(tmp_path):
    sample("status-lights").export(tmp_path / "a.h")
    sample("status-panel").export(tmp_path / "b.h")
    (tmp_path / "main.c").write_text('#include "a.h"\n#include "b.h"\n')
    result = subprocess.run(["gcc", "-c", "main.c"], cwd=tmp_path, capture_output=True, text=True)
    assert "only one compiled show" in result.stderr
