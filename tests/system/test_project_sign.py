"""shows/sign.yaml: a message that can be changed, a PNG, an animated GIF and the time, on TLC59482s."""

import runpy

import numpy as np
import pytest
from PIL import Image

import luxcue
from tests.support.samples import ROOT
from tests.support.sign_files import levels_of
from tests.support.simulation import simulate
from tests.support.wall_clock import wall_clock

PICTURES = ROOT / "shows/pictures"
GAMMA = 2.2
ORANGE, MIDNIGHT_BLUE, SPRING_GREEN = np.array([(255, 165, 0), (25, 25, 112), (0, 255, 127)]) / 255

FRESH = """
    ####...............#...
    #..................#...
    #....#.#..##...###.###.
    ###..##..#..#.#....#..#
    #....#...####..##..#..#
    #....#...#.......#.#..#
    #....#....###.###..#..#
    .......................
"""
OPEN = """
    .##................
    #..#...............
    #..#.###...##..###.
    #..#.#..#.#..#.#..#
    #..#.#..#.####.#..#
    #..#.###..#....#..#
    .##..#.....###.#..#
    .....#.............
"""
BEFORE_MIDNIGHT = """
    ###.###..###.###
    ..#...#..#...#.#
    ..#...#++#...#.#
    ###..##..###.###
    #.....#++..#...#
    #.....#....#...#
    ###.###..###.###
    ................
"""
MIDNIGHT = """
    ###.###..###.###
    #.#.#.#..#.#.#.#
    #.#.#.#++#.#.#.#
    #.#.#.#..#.#.#.#
    #.#.#.#++#.#.#.#
    #.#.#.#..#.#.#.#
    ###.###..###.###
    ................
"""


@pytest.fixture
def show():
    """The show, played from 23:59:38 in a time zone that is two hours ahead of UTC."""
    with wall_clock((2026, 6, 21, 21, 59, 38), "EET-2"):
        yield luxcue.load(ROOT / "shows/sign.yaml")


@pytest.fixture(params=["rendered", "on simulated chips"])
def light_at(request, show):
    """Gives the light at each of some times, after assigning each of `messages` at its time."""

    def rendered(times, messages=()):
        actions = [luxcue.Action("assign", at=at, variable="message", value=text) for at, text in messages]
        frames = [frame.copy() for frame in show.frames(actions=actions, duration=times[-1] + 0.1)]
        return [frames[round(t * show.fps)] for t in times]

    def on_chips(times, messages=()):
        lights = []
        with simulate(show) as simulation:
            for t, text in sorted([*messages, *((t, None) for t in times)]):
                light = simulation.at(t)
                if text is None:
                    lights.append(light.copy())
                else:
                    simulation.player.do(luxcue.Action("assign", variable="message", value=text))
        return lights

    return rendered if request.param == "rendered" else on_chips


def assert_shows(light, values):
    """`values` is by row and column. The wire runs down each column of a panel, and through the panels in rows."""
    y, x = np.mgrid[:16, :16]
    leds = 64 * (y // 8 * 2 + x // 8) + 8 * (x % 8) + y % 8
    assert np.abs(light.reshape(256, 3)[leds] - values**GAMMA).max() < 1e-4


def text_at(art, left, color):
    """The sign with `art` on its middle eight rows, starting at column `left`."""
    levels = np.pad(levels_of(art), ((4, 4), (16, 16)))
    return levels[:, 16 - left : 32 - left, None] * color


def over(background, image):
    rgba = np.asarray(image.convert("RGBA")) / 255
    return rgba[..., :3] * rgba[..., 3:] + background * (1 - rgba[..., 3:])


def test_the_message_scrolls_in_from_the_right(light_at):
    for light, left in zip(light_at([0.3, 0.8, 1.8]), [13, 7, -5], strict=True):  # 12 columns a second
        assert_shows(light, text_at(FRESH, left, ORANGE))


def test_a_new_message_scrolls_in_from_its_beginning_and_is_kept_in_the_next_pass(light_at):
    lights = light_at([3.3, 4.3, 25.3], messages=[(3, "Open")])
    for light, left in zip(lights, [13, 1, 1], strict=True):
        assert_shows(light, text_at(OPEN, left, ORANGE))


def test_the_png_is_shown_over_the_sky(light_at):
    [light] = light_at([13])
    with Image.open(PICTURES / "sun.png") as sun:
        assert sun.getchannel("A").getextrema() == (0, 255)
        assert_shows(light, over(MIDNIGHT_BLUE, sun))


def test_the_gif_plays_its_frames_and_loops(light_at):
    cup = runpy.run_path(str(PICTURES / "paint.py"))["cup"]
    lights = light_at([16.1, 16.3, 16.5, 16.7, 16.9])
    for light, frame in zip(lights, [0, 1, 2, 3, 0], strict=True):
        assert_shows(light, over(0, cup(frame)))
    assert len({light.tobytes() for light in lights}) == 4


def test_the_time_stands_still_and_changes_with_the_minute(light_at):
    lights = light_at([20.1, 21.9, 22.1, 23.9])
    for light, art in zip(lights, [BEFORE_MIDNIGHT] * 2 + [MIDNIGHT] * 2, strict=True):
        assert_shows(light, text_at(art, 0, SPRING_GREEN))


def test_no_frame_is_rendered_while_the_png_is_shown(show):
    with simulate(show) as simulation:
        simulation.at(12.5)
        before = simulation.frames
        simulation.at(15.5)
        assert simulation.frames == before
