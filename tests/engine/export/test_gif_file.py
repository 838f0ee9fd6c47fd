import numpy as np
import pytest
from PIL import Image, ImageSequence

from luxcue import InputError, Show


def show_of(fixture, **keys):
    devices = {"d": {"type": "virtual", "channels": 6000}}
    return Show({"devices": devices, "fixtures": {"f": {"device": "d", "order": "rgb", **fixture}}}, **keys)


def played(show, tmp_path, **options):
    """Each frame's dots, and its milliseconds."""
    show.export(tmp_path / "a.gif", **options)
    with Image.open(tmp_path / "a.gif") as gif:
        return [
            (np.array(each.convert("RGB")), each.info["duration"]) for each in ImageSequence.Iterator(gif)
        ]


def where(dots, color):
    return np.argwhere((dots == color).all(axis=2))


def test_a_blink_is_two_frames_a_period_with_its_own_times(tmp_path):
    show = show_of({})
    show.add("blink", target="f", color="red", period=1, duty="30%", duration=2)
    frames = played(show, tmp_path)
    assert [(len(where(dots, (255, 0, 0))) > 0, ms) for dots, ms in frames] == [(True, 300), (False, 700)] * 2


@pytest.mark.parametrize("fps", [7, 29.97, 50, 60, 100, 240])
def test_time_does_not_drift_and_no_frame_is_too_short_for_a_browser(tmp_path, fps):
    show = show_of({"count": 3}, fps=fps)
    show.add("rainbow", target="f", period=1)
    times = [ms for _, ms in played(show, tmp_path, from_=3, duration=1.01)]
    assert sum(times) == 1010
    assert min(times) >= 20
    assert len(times) == pytest.approx(min(fps, 50), abs=1.1)


@pytest.mark.parametrize("at", [0.5, 0.51])
def test_a_flash_of_one_frame_shows(tmp_path, at):
    show = show_of({}, duration=1)
    show.add("solid", target="f", color="red", at=at, duration=0.01)
    assert [ms for _, ms in played(show, tmp_path)] == [500, 20, 480]


def test_a_still_may_outlast_the_longest_delay(tmp_path):
    assert sum(ms for _, ms in played(show_of({}, fps=1), tmp_path, duration=700)) == 700_000


@pytest.mark.parametrize("side", [2, 40])
def test_lamps_lie_as_they_are_wired(tmp_path, side):
    show = show_of({"grid": f"{side}x{side}", "serpentine": True}, duration=0.1)
    show.add("solid", target="f[0]", color="red")
    show.add("solid", target=f"f[{side}]", color="blue")
    ((dots, _),) = played(show, tmp_path)
    down, across = where(dots, (0, 0, 255)).mean(axis=0) - where(dots, (255, 0, 0)).mean(axis=0)
    assert across == pytest.approx((side - 1) * down)
    assert down > 0


def test_a_long_strip_is_no_hairline(tmp_path):
    show = show_of({"count": 2000}, duration=0.1)
    show.add("solid", target="f[1001]", color="red")
    ((dots, _),) = played(show, tmp_path)
    assert len(set(where(dots, (255, 0, 0))[:, 0])) > 4


def test_too_many_fixtures_are_refused(tmp_path):
    fixtures = {f"f{number}": {"device": "d", "channel": number} for number in range(201)}
    show = Show({"devices": {"d": {"type": "virtual", "channels": 201}}, "fixtures": fixtures})
    with pytest.raises(InputError, match=r"201.*\.png"):
        show.export(tmp_path / "a.gif", duration=1)
