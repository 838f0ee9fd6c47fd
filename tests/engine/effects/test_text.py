"""The `text` effect, in luxcue's own font and in fonts from files."""

import math
import string
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import luxcue
from luxcue import limits
from luxcue.effects.fonts.built_in_font import built_in_font
from luxcue.effects.shapes import Steady
from tests.support.effect_bench import arguments_of, grid, kernel_of
from tests.support.shows import assert_warnings, rig_of
from tests.support.sign_files import TINY_GLYPHS, art_of, bdf_text, levels_of, outline_font_bytes

ACCENTED = (
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿŒœČčĚěŘřŠšŽžĄąĘęŁłŃńŚśŹźŻżŐőŰűĞğİıŞş"
)
HI = """
    .#..#.#..
    .#..#....
    .#..#.#..
    .####.#..
    .#..#.#..
    .#..#.#..
    .#..#.#..
    .........
"""


def shown(text, columns, rows=8, t=0.0, **keys):
    kernel = kernel_of("text", grid(columns, rows), text=text, **keys)
    return art_of(kernel.values(columns * rows, t), columns)


@pytest.fixture
def tiny(tmp_path):
    (tmp_path / "tiny.bdf").write_text(bdf_text())
    return tmp_path / "tiny.bdf"


@pytest.fixture
def outline(tmp_path):
    (tmp_path / "outline.ttf").write_bytes(outline_font_bytes())
    return tmp_path / "outline.ttf"


def test_text_that_fits_is_centred_and_steady():
    assert shown("Hi", 9) == shown("Hi", 9, t=7.3) == HI.split()
    assert shown("Hi", 9, 11) == ["." * 9, *HI.split(), "." * 9, "." * 9]
    kernel = kernel_of("text", grid(6, 8), text="Hi")
    assert (kernel.shape, kernel.steady_until(3, math.inf)) == (Steady(), math.inf)


def test_wider_text_scrolls_in_from_the_right_and_starts_again_when_it_has_left():
    middle_rows = [shown("Hi", 5, t=step / 10, speed=10)[3] for step in range(13)]
    assert " ".join(middle_rows) == (
        "..... ....# ...## ..### .#### ####. ###.# ##.#. #.#.. .#... #.... ..... ....#"
    )
    assert kernel_of("text", grid(5, 8), text="Hi").shape is None


@pytest.mark.parametrize(
    "wiring",
    [{"grid": "9x8", "start": "bottom right", "wiring": "columns"}, {"grid": "3x4", "tiles": "3x2"}],
)
def test_text_is_upright_on_any_wiring_and_covers_the_layer_below(wiring):
    show = luxcue.Show(rig_of(72, wall={"serpentine": True, **wiring}))
    show.add("solid", target="wall")
    show.add("text", target="wall", text="Hi")
    positions = show._model.rig.fixtures["wall"].positions.astype(int)
    assert show.render(0) == pytest.approx(levels_of(HI)[positions[:, 1], positions[:, 0]])


def test_a_time_has_a_tight_colon_only_where_it_needs_one():
    tight = """
        ###.###..###.###
        ..#...#..#...#.#
        ..#...#++#...#.#
        ###..##..###.###
        #.....#++..#...#
        #.....#....#...#
        ###.###..###.###
        ................
    """
    assert shown("23:59", 16) == tight.split()
    assert shown("23:59", 17)[2] == "..#...#.#.#...#.#"
    assert shown("23:59", 15, t=15 / 12)[2] == "..#...#.#.#...#"


@pytest.mark.parametrize("rows", [5, 7, 8, 16])
def test_every_time_of_day_fits_16_columns_with_its_digits_in_the_same_places(rows):
    kernel = kernel_of("text", grid(16, rows), text="")
    alone = {digit: levels_of(" ".join(shown(digit, 3, rows))) for digit in string.digits}
    for minute in range(24 * 60):
        kernel.set("text", text := f"{minute // 60:02}:{minute % 60:02}")
        levels = kernel.values(16 * rows, 0)[:, 0].reshape(rows, 16)
        assert kernel.shape == Steady()
        for digit, left in zip(text.replace(":", ""), (0, 4, 9, 13), strict=True):
            assert np.array_equal(levels[:, left : left + 3], alone[digit])


def test_under_seven_rows_the_font_is_five_rows_of_capitals():
    assert shown("hé", 7, 6) == ["#.#.###", "#.#.#..", "###.##.", "#.#.#..", "#.#.###", "......."]


def test_on_seven_rows_a_letter_keeps_its_tail():
    assert shown("gj", 7, 8)[2:] == [".###..#", "#..#..#", "#..#..#", ".###..#", "...#..#", ".##..#."]
    assert shown("gj", 7, 7)[1:] == [".###...", "#..#..#", "#..#..#", ".###..#", "...#..#", ".##..#."]


def test_an_accent_is_drawn_above_its_letter():
    art = """
        ...#.#..#..#...
        ..#.........#..
        .##..#..#.####.
        #..#.#..#.#....
        ####.#..#.###..
        #....#..#.#....
        .###..###.####.
        ...............
    """
    assert shown("éüÈ", 15) == art.split()


@pytest.mark.parametrize(
    ("rows", "characters"),
    [
        (8, string.ascii_letters + string.digits + string.punctuation + "°" + ACCENTED),
        (5, string.ascii_uppercase + string.digits + string.punctuation + "°"),
    ],
)
def test_every_character_has_a_glyph_of_its_own(rows, characters):
    characters += " 漢"
    by_glyph = {tuple(shown(character, 9, rows)): character for character in characters}
    assert set(characters) - set(by_glyph.values()) == set()


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("e\u0301", "é"),
        ("a\nb\tc\xa0d", "a b c d"),
        ("a\0\x1b\u200b\ufe0fb", "ab"),
        ("\u201cit\u2019s\u201d\u2026", '"it\'s"...'),
        ("ệĥ", "eh"),
        ("21℃", "21°C"),
        ("漢", "\ud800"),
        ("", " "),
        (42, "42"),
        (0.1 + 0.2, "0.3"),
    ],
)
def test_texts_that_look_the_same(text, same):
    assert shown(text, 40) == shown(same, 40)


def test_an_unknown_character_is_a_dim_square():
    assert shown("漢", 5) == [".....", *["+++++"] * 5, ".....", "....."]


@pytest.mark.parametrize("font", [None, "tiny", "outline"])
def test_any_text_can_be_set(font, request):
    keys = {"font": request.getfixturevalue(font)} if font else {}
    kernel = kernel_of("text", grid(20, 9), text="", **keys)

    @settings(derandomize=True, max_examples=100, deadline=None, database=None)
    @given(st.text(st.characters(exclude_categories=())) | st.floats() | st.just("\ufdfa" * 5000))
    def check(text):
        kernel.set("text", text)
        values = kernel.values(180, 1.5)
        assert 0 <= values.min() <= values.max() <= 1
        assert kernel.steady_until(1.5, math.inf) > 1.5

    check()


def test_the_glyph_cache_is_bounded():
    kernel = kernel_of("text", grid(8, 8), text="")
    for first in range(0x4E00, 0x4E00 + 2 * limits.CACHED_GLYPHS, 500):
        kernel.set("text", "".join(map(chr, range(first, first + 500))))
    assert built_in_font(8).glyph.cache_info().currsize == limits.CACHED_GLYPHS


def test_a_new_speed_goes_on_from_the_same_column():
    kernel = kernel_of("text", grid(8, 8), text="Hello", speed=10)
    before = kernel.values(64, 1.25)
    assert kernel.retime(1.25, "speed", 25.0) == pytest.approx(0.5)
    assert np.array_equal(kernel.values(64, 0.5), before)


def test_a_text_of_the_same_width_goes_on_and_any_other_starts_again():
    kernel = kernel_of("text", grid(8, 8), text="12:00:01")
    assert kernel.retime(1.25, "text", "12:00:02") == 1.25
    assert kernel.retime(1.25, "text", "Hello") == 0
    assert art_of(kernel.values(64, 1), 8) == shown("Hello", 8, t=1)


@pytest.mark.parametrize(
    ("text", "message"), [("x" * 1001, "over 1,000"), (["a"], "not text"), (True, "not text")]
)
def test_what_is_not_a_short_text_is_refused(text, message):
    with pytest.raises(luxcue.InputError, match=message):
        arguments_of("text", text=text)


def test_text_on_a_strip_gets_a_warning_but_a_sequence_does_not(tmp_path):
    show = """\
rig:
  devices: {d: {type: virtual, channels: 50}}
  fixtures: {bar: {device: d, count: 25}, wall: {device: d, channel: 25, grid: 5x5}}
sequences:
  word: [{effect: text, text: Hi}]
timeline:
  - {target: wall, sequence: word}
  - ^{target: bar, effect: text, text: Hi}
"""
    assert_warnings(tmp_path, show, "text needs 5 rows, and this target has 1")


def test_a_bitmap_font_is_exact_and_has_its_own_glyph_for_a_missing_character(tiny):
    assert shown("Tje\u0301漢", 13, 3, font=tiny) == ["###..#.#..##.", ".#...#..#..#.", "....##......."]


def test_a_pcf_font_is_read():
    """tiny.pcf is `bdf_text()`, converted by X.Org's bdftopcf."""
    assert shown("Tj", 7, 3, font=Path(__file__).with_name("tiny.pcf")) == ["###..#.", ".#...#.", "....##."]


def test_a_bitmap_font_is_enlarged_by_a_whole_factor_and_never_reduced(tiny):
    assert shown("L", 6, 8, font=tiny) == ["......", "##....", "##....", "####..", "####..", *["......"] * 3]
    assert shown("T", 4, 1, font=tiny) == [".#.."]


def test_a_glyph_that_is_too_tall_is_shortened_where_its_rows_are_alike(tiny):
    tiny.write_text(bdf_text(TINY_GLYPHS | {"É": ".#. #.. #.. ..."}))
    assert shown("É", 3, 3, font=tiny) == [".#.", "#..", "..."]
    assert shown("É", 3, 5, font=tiny) == [".#.", "#..", "#..", "...", "..."]


@pytest.mark.parametrize("rows", [8, 12, 16, 33])
def test_an_outline_font_fills_the_rows(outline, rows):
    lit = [row for row in shown("bHgj", 3 * rows, rows, font=outline) if row.strip(".")]
    assert rows - 2 <= len(lit) <= rows


def test_an_outline_font_is_sharp_and_stops_growing_at_the_limit(outline, monkeypatch):
    monkeypatch.setattr(limits, "FONT_ROWS", 20)
    art = shown("bg", 60, 60, font=outline)
    assert set("".join(art)) == {".", "#"}
    assert 18 <= sum("#" in row for row in art) <= 20


def test_the_digits_of_any_font_have_one_width(tiny):
    assert shown("1T", 7, 3, font=tiny) == ["#..###.", "#...#..", "......."]
    assert shown("0T", 7, 3, font=tiny) == ["##.###.", "##..#..", "......."]


def test_a_glyph_that_is_far_too_wide_is_one_dark_column(tiny):
    before, _, after = bdf_text().rpartition("DWIDTH 3 0")  # of é
    tiny.write_text(f"{before}DWIDTH 3000 0{after}")
    assert shown("LéL", 7, 3, font=tiny) == ["#...#..", "##..##.", "......."]
