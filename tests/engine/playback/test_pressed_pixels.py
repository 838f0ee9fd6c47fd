"""A pressed pixel is forgotten once it is dark, so that it costs nothing and is not saved."""

from luxcue import Action
from tests.support.live_shows import live_show
from tests.support.shows import prepared

PRESSES = [Action("press", target="bar", pixel=pixel) for pixel in range(3)]
LIFTS = [Action("lift", target="bar", pixel=pixel, fade=fade) for pixel, fade in ((0, 1), (1, 3))]


def pixels_after_an_action(playback, now):
    playback.act(now, lambda *_: None)
    return [state.pixel for state in playback.pixels.save(now)]


def test_each_pixel_is_forgotten_after_its_own_fade():
    playback = prepared(live_show(duration=10)).playback(actions=PRESSES + LIFTS)
    assert [pixels_after_an_action(playback, now) for now in (0.5, 2, 4)] == [[0, 1, 2], [1, 2], [2]]


def test_a_pixel_that_is_pressed_at_level_0_is_forgotten():
    dark = Action("press", at=1, target="bar", pixel=1, level=0)
    playback = prepared(live_show(duration=10)).playback(actions=[*PRESSES, dark])
    assert pixels_after_an_action(playback, 2) == [0, 2]


def test_a_restored_pixel_is_forgotten_after_its_fade():
    show = prepared(live_show(duration=10))
    state, playback = show.playback(actions=PRESSES + LIFTS).save(0.5), show.playback()
    playback.act(0, lambda playback, now: playback.restore(now, state))
    assert pixels_after_an_action(playback, 1) == [1, 2]
