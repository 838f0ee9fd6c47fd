from itertools import product

import numpy as np
import pytest

import luxcue
from tests.support.shows import problems_of, rig_of

GROUPS = {"both": ["b", "a"], "ends": ["both[0]", "both[-1]"], "alias": "a"}
RIG = rig_of(7, GROUPS, a={"count": 4}, b={"channel": 4, "count": 3})
PIXELS = {"a": [0, 1, 2, 3], "both": [4, 5, 6, 0, 1, 2, 3]}


def picked(target):
    """The channels that a target covers, in its own order."""
    show = luxcue.Show(RIG)
    show.add("solid", target=target, colors=[[rank, 0, 0] for rank in range(1, 8)])
    light = show.render(0)
    return [channel for channel in np.argsort(light).tolist() if light[channel]]


def places(target, **fixtures):
    show = luxcue.Show(rig_of(100, **fixtures))
    show.add("solid", target=target)
    [clip] = show._model.timeline.clips()
    return clip.target.geometry.x.tolist(), clip.target.geometry.y.tolist()


@pytest.mark.parametrize("name", PIXELS)
def test_slices_count_pixels_as_python_does(name):
    bounds = [None, -9, -2, 0, 1, 3, 9]
    for start, stop, step in product(bounds, bounds, [None, 2, -1, -3]):
        text = f"{name}[{start}:{stop}:{step}]".replace("None", "")
        if expected := PIXELS[name][start:stop:step]:
            assert picked(text) == expected, text
        else:
            assert "picks no pixel" in problems_of(picked, text)[0], text


def test_an_index_counts_as_python_does():
    assert [picked(f"a[{index}]") for index in range(-4, 4)] == [
        [PIXELS["a"][index]] for index in range(-4, 4)
    ]
    for text in ("a[4]", "a[-5]", "a[]"):
        assert "picks no pixel" in problems_of(picked, text)[0]


def test_groups_hold_fixtures_slices_and_groups():
    assert (picked("ends"), picked("alias")) == ([4, 3], PIXELS["a"])


def test_a_pixel_listed_twice_counts_once_in_its_first_place():
    assert picked(["a[2]", "b[1:]", "a"]) == [2, 5, 6, 0, 1, 3]


def test_a_strip_runs_from_0_to_1_in_the_targets_order():
    for target in ("a", "a[::-1]"):
        assert places(target, a={"count": 3}) == ([0, 0.5, 1], [0, 0, 0])


def test_a_grid_runs_row_by_row():
    assert places("a", a={"grid": "3x2"}) == ([0, 0.5, 1, 0, 0.5, 1], [0, 0, 0, 1, 1, 1])


def test_a_serpentine_grid_turns_back_on_every_second_row():
    assert places("a", a={"grid": (2, 3), "serpentine": True}) == ([0, 1, 1, 0, 0, 1], [0, 0, 0.5, 0.5, 1, 1])


def test_fixtures_without_positions_lie_side_by_side():
    assert places(["b", "a"], a={"count": 2}, b={"channel": 2, "count": 3})[0] == [0, 0.25, 0.5, 0.75, 1]


def test_fixtures_with_positions_share_one_space():
    a, b = {"positions": [[10, -1], [50, 0]]}, {"channel": 2, "positions": np.array([[20.0, 1.0]])}
    assert places(["a", "b"], a=a, b=b) == ([0, 1, 0.25], [0, 0.5, 1])
