import numpy as np
import pytest
from PIL import Image

from luxcue import Show


def chart(show, tmp_path, **options):
    show.export(tmp_path / "a.png", **options)
    with Image.open(tmp_path / "a.png") as image:
        return np.array(image)


def where(dots, color):
    return np.argwhere((dots == color).all(axis=2))


def show_of(fixtures, **keys):
    fixtures = {name: {"device": "d", "order": "rgb", **each} for name, each in fixtures.items()}
    return Show({"devices": {"d": {"type": "virtual", "channels": 3000}}, "fixtures": fixtures}, **keys)


@pytest.mark.parametrize("fps", [2, 100, 1000])
def test_time_runs_across_and_pixels_down(tmp_path, fps):
    show = show_of({"f": {"count": 2}}, fps=fps, title="$x^2$ {é} 灯")
    show.add("solid", target="f[0]", color="red", duration=2)
    show.add("solid", target="f[1]", color="blue", at=2, duration=3)
    dots = chart(show, tmp_path, from_=1)
    red, blue = where(dots, (255, 0, 0)), where(dots, (0, 0, 255))
    assert (len(set(red[:, 1])), len(set(blue[:, 1]))) == (250, 750)
    assert (blue.min(axis=0) == red.max(axis=0) + 1).all()


def test_one_frame_of_one_pixel_shows_among_thousands(tmp_path):
    show = show_of({"f": {"count": 1000}}, duration=40)
    show.add("solid", target="f[501]", color="red", at=20.02, duration=0.01)
    assert len(where(chart(show, tmp_path), (255, 0, 0))) == 1


def test_many_fixtures_share_bands(tmp_path):
    show = show_of({f"f{number}": {"channel": 3 * number} for number in range(1000)}, duration=0.1)
    show.add("solid", target="f999", color="red")
    dots = chart(show, tmp_path)
    assert len(dots) < 2000
    assert len(where(dots, (255, 0, 0)))


def test_chips_are_drawn_below_what_was_wanted(tmp_path):
    rig = {
        "buses": {"main": {"type": "i2c"}},
        "devices": {"d": {"type": "tlc59116", "bus": "main", "address": 0x60}},
        "fixtures": {"f": {"device": "d", "order": "rgb"}},
    }
    show = Show(rig, duration=0.2)
    show.add("solid", target="f", color=[25, 0, 0])
    dots = chart(show, tmp_path, chips=True)
    steps = round(256 * (25 / 255) ** 2.2)
    wanted, given = where(dots, (25, 0, 0)), where(dots, (round(255 * (steps / 256) ** (1 / 2.2)), 0, 0))
    assert wanted[:, 0].max() < given[:, 0].min()


def test_a_letter_with_an_accent_is_drawn_as_its_letter(tmp_path):
    accented, plain = (chart(show_of({name: {}}, duration=0.1), tmp_path) for name in ("Bühne", "Buhne"))
    assert np.array_equal(accented, plain)
