import math
import random

import numpy as np
import pytest

import luxcue
from luxcue.playback.playback import Playback
from tests.support.reference_show import BLENDS, reference_light
from tests.support.shows import YEAR, levels, rig_of, strip

# Effects that go by the order of pixels alone, since the reference knows no positions.
EFFECTS = {
    "solid": {"colors": ["orange", "teal", "black", "white", "274e97"]},
    "fade": {"from": "navy", "to": "gold"},
    "blink": {"color": "violet", "period": 0.7},
    "breathe": {"color": "lime", "period": 1.3},
    "chase": {"color": "coral", "step": 0.11, "tail": 2},
    "comet": {"color": "skyblue", "period": 1.7, "length": 0.3},
    "mix": {"colors": "party", "period": 3},
}
SLICES = {
    "": slice(None),
    "[::-1]": slice(None, None, -1),
    "[::2]": slice(None, None, 2),
    "[-3:]": slice(-3, None),
}


def random_fixtures(chance):
    fixtures, channel = [], 0
    for name in "abc":
        keys = {
            "channel": channel + chance.choice([0, 0, 2]),
            "order": chance.choice(["w", "rgb", "rgb", "grb", "rgbw", "rgba", "wabgr", "rg"]),
            "count": chance.choice([1, 2, 5, 9, 17] * 3 + [600]),  # the last is over one block
            "gamma": chance.choice([1, 2.2, 2.2, 2.8]),
            "balance": chance.choice([{}, {"g": 0.8, "w": 0.5}]),
        }
        fixtures.append((name, keys))
        channel = keys["channel"] + keys["count"] * len(keys["order"])
    return channel + 1, dict(chance.sample(fixtures, 3))


def random_clip(chance, epoch):
    """The same clip for the engine and for the reference."""
    effect = chance.choice(list(EFFECTS))
    parts = [(chance.choice("abc"), chance.choice(list(SLICES))) for _ in range(chance.randint(1, 3))]
    at = chance.choice([0, epoch + chance.uniform(0, 4)])
    keys = {
        "effect": effect,
        "at": at,
        "duration": max(epoch - at, 0) + chance.uniform(1, 6),
        "level": chance.choice([1, chance.random()]),
        "fade_in": chance.choice([0, chance.uniform(0, 3)]),
        "fade_out": chance.choice([0, chance.uniform(0, 3)]),
        "blend": chance.choice(list(BLENDS)),
    }
    return (
        keys | EFFECTS[effect] | {"target": [name + part for name, part in parts]},
        keys | {"parameters": EFFECTS[effect], "target": [(name, SLICES[part]) for name, part in parts]},
    )


def random_show(chance, epoch=0):
    channels, fixtures = random_fixtures(chance)
    timeline, clips = zip(*(random_clip(chance, epoch) for _ in range(chance.randint(2, 7))), strict=True)
    show = luxcue.Show(rig_of(channels, **fixtures), timeline=timeline)
    return show, lambda t: reference_light(channels, fixtures, clips, t)


@pytest.mark.parametrize("epoch", [0, YEAR])
@pytest.mark.parametrize("seed", range(25))
def test_random_shows_match_the_reference_at_times_in_any_order(seed, epoch):
    chance = random.Random(seed)
    show, reference = random_show(chance, epoch)
    for t in (epoch + chance.uniform(0, 7) for _ in range(6)):
        light = show.render(t)
        np.testing.assert_allclose(light, reference(t), rtol=0, atol=3e-6)
        assert 0 <= light.min() <= light.max() <= 1


@pytest.mark.parametrize("seed", range(25))
def test_light_does_not_change_while_it_is_said_to_be_steady(seed):
    chance = random.Random(seed)
    show, _ = random_show(chance)
    renderer = Playback(show._model)
    for t in (chance.uniform(0, 10) for _ in range(30)):
        until = min(renderer.steady_until(t), 20)
        assert show.render(t + 0.999 * (until - t)).tolist() == show.render(t).tolist()


def test_a_solid_clip_is_steady_between_its_fades():
    show = strip()
    show.add("solid", target="bar", at=1, duration=9, fade_in=1, fade_out=2)
    steady_until = Playback(show._model).steady_until
    assert [steady_until(t) for t in (0, 1.5, 3, 9, 10)] == [1, 1.5, 8, 9, math.inf]


@pytest.mark.parametrize(("blend", "full"), [("over", 0.6), ("add", 1), ("max", 0.8), ("multiply", 0.48)])
def test_a_fade_moves_linearly_between_what_is_under_and_the_blend(blend, full):
    show = strip()
    show.add("solid", target="bar", level=0.8)
    show.add("solid", target="bar", level=0.6, blend=blend, duration=8, fade_in=2, fade_out=4)
    half = (0.8 + full) / 2
    assert levels(show, 0, 1, 3, 6, 8) == [0.8, half, full, half, 0.8]


def test_over_covers_dark_pixels_too():
    show = strip(3)
    show.add("solid", target="bar")
    show.add("chase", target="bar[:2]")
    assert show.render(0).tolist() == [1, 0, 1]
