"""`Pixels`, `draw`, and parameters that only a show can resolve."""

from pathlib import Path

import numpy as np
import pytest

import luxcue
from luxcue import Pixels
from luxcue.effects.effect import Effect
from luxcue.effects.registry import find_effect
from luxcue.loader.show import read_show_file
from luxcue.values.input_files import InputFiles
from tests.support.shows import RIG, levels, load_text, problems_of, rig_of

pytestmark = pytest.mark.usefixtures("own_effects")


def built_in(name):
    return Effect(find_effect(name))


def cells(pixels):
    return pixels.width, pixels.height, pixels.column.tolist(), pixels.row.tolist()


def test_a_grid_is_in_rows_from_the_top_left():
    grid = Pixels.grid(3, np.int8(2))
    assert cells(grid) == (3, 2, [0, 1, 2] * 2, [0, 0, 0, 1, 1, 1])
    assert (grid.x.tolist(), grid.y.tolist()) == ([0, 0.5, 1] * 2, [0, 0, 0, 1, 1, 1])
    assert cells(Pixels.strip(3)) == (3, 1, [0, 1, 2], [0, 0, 0])
    assert cells(Pixels.strip(1)) == (1, 1, [0], [0])
    assert Pixels.strip(1_000_000).width == 1_000_000


@pytest.mark.parametrize("side", [0, -1, 2.0, "3", True, None])
def test_a_side_is_a_whole_number_from_one(side):
    for arguments in ((side, 2), (2, side)):
        assert "give an int of 1 or more" in problems_of(Pixels.grid, *arguments)[0]


def test_a_grid_is_no_larger_than_a_rig_may_be():
    assert "1,001,000 pixels; use at most 1,000,000" in problems_of(Pixels.grid, 1000, 1001)[0]


@pytest.mark.parametrize(
    ("fixture", "target", "expected"),
    [
        ({"grid": "3x2", "serpentine": True}, "f", (3, 2, [0, 1, 2, 2, 1, 0], [0, 0, 0, 1, 1, 1])),
        (
            {"grid": "2x2", "wiring": "columns", "start": "bottom left"},
            "f",
            (2, 2, [0, 0, 1, 1], [1, 0, 1, 0]),
        ),
        ({"grid": "2x1", "tiles": "2x2"}, "f", (4, 2, [0, 1, 2, 3] * 2, [0] * 4 + [1] * 4)),
        ({"grid": "4x3", "serpentine": True}, "f[1::2, 1:]", (2, 2, [0, 1, 0, 1], [0, 0, 1, 1])),
        ({"grid": "4x3", "serpentine": True}, "f[:, 1]", (4, 1, [0, 1, 2, 3], [0] * 4)),
        ({"positions": [[0.3, 0], [0.1 + 0.2, 1], [1, 1 - 1e-16]]}, "f", (2, 2, [0, 0, 1], [0, 1, 1])),
        ({"positions": [[0, 0.3], [1, 0.1 + 0.2], [2, 0.3]]}, "f", (3, 1, [0, 1, 2], [0, 0, 0])),
    ],
)
def test_an_effect_gets_its_targets_columns_and_rows(fixture, target, expected):
    seen = []

    @luxcue.effect
    def looking(t, pixels):
        seen.append(cells(pixels))
        return [0] * 3

    luxcue.Show(rig_of(12, f=fixture), timeline=[{"target": target, "effect": looking}]).render(0)
    assert seen == [expected]


@pytest.fixture
def ramp():
    @luxcue.effect
    def ramp(t, pixels, *, color: luxcue.Color, gain: float = 1, label: str = ""):
        return np.outer(pixels.x * t * gain + len(label) / 8, color)

    return ramp


def test_draw_gives_clamped_rows(ramp):
    values = ramp(color="yellow").draw("1500ms", Pixels.strip(3))
    assert (values.tolist(), values.dtype) == ([[0, 0, 0], [0.75, 0.75, 0], [1, 1, 0]], np.float32)


def test_draw_takes_an_envelope():
    @luxcue.effect
    def swell(*, rise: luxcue.Time):
        return luxcue.Envelope("blue", rise=rise)

    assert swell(rise="4 beats").draw(0.5, Pixels.strip(2)).tolist() == [[0, 0, 0.25]] * 2


@pytest.mark.parametrize(("name", "parameters"), [("wave", {"direction": "outward"}), ("rainbow", {})])
def test_a_built_in_effect_draws_what_it_plays_on_such_a_grid(name, parameters):
    effect = built_in(name)(**parameters)
    show = luxcue.Show(rig_of(45, wall={"grid": "5x3", "order": "rgb"}))
    show.add(effect, target="wall")
    np.testing.assert_allclose(effect.draw(0.3, Pixels.grid(5, 3)).ravel(), show.render(0.3), atol=1e-6)


def test_an_effect_with_state_keeps_it_for_each_bound_effect_and_layout():
    @luxcue.effect
    class Count:
        def __init__(self, pixels):
            self.calls = 0

        def __call__(self, t, dt):
            self.calls += 1
            return [self.calls / 8] * 3

    def calls(effect, t, count=2):
        return effect.draw(t, Pixels.strip(count))[0, 0] * 8

    first, second = Count(), luxcue.effect(Count)()
    assert [calls(first, 0), calls(first, 0.1), calls(first, 0.1), calls(first, 0.2)] == [1, 2, 2, 3]
    assert [calls(second, 0.3), calls(first, 0.3, count=4), calls(first, 0.3), calls(first, 0.25)] == [
        1,
        1,
        4,
        1,
    ]


def test_what_cannot_be_drawn_is_refused(ramp):
    assert "cannot be drawn" in problems_of(built_in("fseq")(file="any.fseq").draw, 0, Pixels.strip(1))[0]
    assert "luxcue.Pixels.strip(10)" in problems_of(ramp(color="red").draw, 0, 10)[0]
    assert "is negative" in problems_of(ramp(color="red").draw, -1, Pixels.strip(1))[0]


@pytest.mark.parametrize(
    "value", ["$tint", {"variable": "tint"}, {"Wave": "sine", "range": ["red", "blue"]}, {"keys": []}]
)
def test_a_value_that_moves_is_left_for_the_show_and_refused_by_draw(ramp, value):
    [problem] = problems_of(ramp(Colour=value).draw, 0, Pixels.strip(1))
    assert problem.startswith("ramp.color: this value moves or names a variable")
    assert [each.split(":")[0] for each in problems_of(ramp, color=value, gain="x", gian=value)] == [
        "ramp.gain",
        "ramp.gian",
    ]


def test_text_that_starts_with_a_dollar_is_drawn_as_text(ramp):
    assert ramp(color="red", label="$5").draw(0, Pixels.strip(1))[0, 0] == 2 / 8


def test_a_mapping_that_does_not_move_is_checked_at_once(ramp):
    assert "is not a colour" in problems_of(ramp, color={"hue": 1})[0]


@pytest.mark.parametrize("annotation", [Path, Path | None])
def test_a_path_is_found_beside_the_show_and_is_watched(tmp_path, monkeypatch, annotation):
    @luxcue.effect
    def stored(t, pixels, *, file: annotation = None):
        return [float(file.read_text()) if file else 1] * 3

    (folder := tmp_path / "show").mkdir()
    monkeypatch.chdir(tmp_path)
    Path("level.txt").write_text("0.5")
    text = RIG + "timeline: [{target: bar, effect: stored, file: level.txt}]"
    assert levels(load_text(folder, text), 0) == [0.5]  # only the working folder has it

    (folder / "level.txt").write_text("0.25")
    assert levels(load_text(folder, text), 0) == [0.25]
    read_show_file(folder / "show.yaml", watched := InputFiles())
    assert not watched.have_changed()
    (folder / "level.txt").write_text("0.125")
    assert watched.have_changed()
    assert levels(load_text(folder, text.replace(", file: level.txt", "")), 0) == [1]
