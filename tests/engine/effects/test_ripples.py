"""`ripple`, on cases worked out from its definition."""

import math

import numpy as np
import pytest

from luxcue.effects.pixels import Geometry
from tests.support.effect_bench import grid, kernel_of


def levels(pixels, t, **parameters):
    return kernel_of("ripple", pixels, **parameters).values(len(pixels), t)[:, 0]


@pytest.mark.parametrize(
    ("parameters", "t", "expected"),
    [
        ({}, 0, [0, 0, 1, 0, 0]),
        ({}, 0.25, [0, 0.5, 0.5, 0.5, 0]),
        ({}, 1, [1, 0, 0, 0, 1]),
        ({}, 1.25, [0.5, 0, 0, 0, 0.5]),
        ({}, 2, [0, 0, 0, 0, 0]),
        ({"center": "25%", "period": 3}, 2, [0, 0, 0, 1, 0]),
        ({"center": 0, "width": "50%"}, 0.5, [0, 0.5, 1, 0.5, 0]),
        ({"loop": True}, 0, [0, 0, 1, 0, 0]),
        ({"loop": True}, 1.25, [0.5, 0.5, 0.5, 0.5, 0.5]),
    ],
)
def test_levels_along_a_strip(parameters, t, expected):
    assert levels(grid(5), t, **parameters) == pytest.approx(expected, abs=1e-6)


def test_a_single_pixel_fades_out_in_one_period():
    assert [levels(grid(1), t)[0] for t in (0, 0.5, 1)] == [1, 0.5, 0]


def test_the_ring_is_round_on_a_grid_that_is_not_square():
    # The far corner is 13 from the top left one.
    picture = levels(grid(13, 6), 5, period=13, width=0, center=0, center_y=0).reshape(6, 13)
    assert np.argwhere(picture > 1 - 1e-6).tolist() == [[0, 5], [3, 4], [4, 3], [5, 0]]


def test_it_reaches_the_farthest_pixel_in_a_period_where_the_corners_are_empty():
    diamond = Geometry(np.array([[-10.0, 0], [10, 0], [0, -4], [0, 4]]))
    assert levels(diamond, 1)[:2] == pytest.approx([1, 1])


def test_it_is_dark_and_steady_for_ever_once_it_has_left():
    kernel = kernel_of(
        "ripple", grid(101), period=2, width="10%"
    )  # it goes 50 in 2 s, and reaches 10 further
    assert kernel.values(101, 2.39).any()
    assert (kernel.steady_until(2.39, math.inf), kernel.leaves_dark(0, 101)) == (2.39, False)
    assert not kernel.values(101, 2.4).any()
    assert (kernel.steady_until(2.4, math.inf), kernel.leaves_dark(0, 101)) == (math.inf, True)


def test_blocks_inside_and_outside_the_ring_are_known_to_be_dark():
    kernel = kernel_of("ripple", grid(5 * 512), width="1%")
    kernel.values(5 * 512, 0.4)
    assert [kernel.leaves_dark(512 * block, 512) for block in range(5)] == [True, False, True, False, True]
