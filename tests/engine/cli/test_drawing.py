import numpy as np
import pytest
from rich.cells import cell_len

from luxcue import Show
from luxcue.cli.tui.drawing import Drawing
from luxcue.render.picture import panels_of


def draw(layouts, size, colors=(255, 255, 255), in_color=True):
    devices = {name: {"type": "virtual", "channels": 20_000} for name in layouts}
    fixtures = {name: {"device": name, **layout} for name, layout in layouts.items()}
    rig = Show({"devices": devices, "fixtures": fixtures})._model.rig
    drawing = Drawing(panels_of(rig.fixtures.values()), size, in_color=in_color)
    return drawing.draw(np.broadcast_to(np.array(colors, np.uint8), (rig.pixel_count, 3))).segments


def lines_of(segments):
    return [line.rstrip() for line in "".join(segment.text for segment in segments).splitlines()]


def test_with_room_pixels_stand_apart_and_fixtures_side_by_side():
    assert lines_of(draw({"bar": {"count": 3}, "grid": {"grid": "2x2"}}, (40, 10))) == [
        "bar         grid",
        "██ ██ ██    ██ ██",
        "            ▄▄ ▄▄",
        "            ▀▀ ▀▀",
    ]


def test_with_little_room_a_character_holds_two_pixels():
    segments = draw({"g": {"grid": "1x2"}}, (1, 2), colors=[(255, 0, 0), (0, 0, 255)])
    (cell,) = (segment for segment in segments if segment.text == "▀")
    assert (cell.style.color.triplet, cell.style.bgcolor.triplet) == ((255, 0, 0), (0, 0, 255))


def test_without_colour_brightness_is_drawn_in_shades():
    segments = draw({"b": {"count": 3}}, (3, 2), [(0, 0, 0), (0, 128, 0), (0, 0, 255)], in_color=False)
    assert lines_of(segments) == ["b", "·▒█"]


@pytest.mark.parametrize("size", [(1, 1), (7, 3), (30, 8), (78, 20), (200, 60)])
def test_the_picture_never_outgrows_the_terminal(size):
    layouts = {
        "長い名前" * 8: {"count": 1},
        "long": {"count": 5000},
        "big": {"grid": "150x100"},
        "tall": {"grid": "1x300"},
        "far": {"positions": [[0, 0], [0.001, 0], [1e6, 1e6]]},
    }
    lines = lines_of(draw(layouts, size))
    assert 0 < len(lines) <= size[1]
    assert max(map(cell_len, lines)) <= size[0]


def test_fixtures_that_find_no_room_are_counted():
    lines = lines_of(draw({f"f{number:02}": {} for number in range(20)}, (31, 4)))
    assert lines[0].split() == ["f00", "f01", "f02", "f03", "f04"]
    assert lines[-1] == "No room for 15 more fixtures"
