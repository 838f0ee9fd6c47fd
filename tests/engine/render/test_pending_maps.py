"""The canvas puts off work on whole blocks of 512 pixels. Whatever follows that work must still see its result."""

import random

import numpy as np
import pytest

import luxcue
from luxcue import Action
from tests.support.shows import rig_of

PIXELS = 2100
EDGES = [0, 1, 511, 512, 513, 1024, 1300, 1536, 2048, PIXELS]
FIXTURES = {
    "a": {"count": 700, "order": "grb", "gamma": 2.2},
    "b": {"count": 324, "order": "w", "gamma": 1.5, "channel": 2100},
    "c": {"count": 600, "order": "rgbw", "channel": 2424},
    "e": {"count": 476, "order": "rgb", "grouping": 2, "channel": 4824},
}
BLENDS = {
    "over": lambda under, over: over,
    "add": lambda under, over: np.minimum(under + over, 1),
    "max": np.maximum,
    "multiply": np.multiply,
}


def light_of(values):
    a, b, c, e = np.split(values, [700, 1024, 1624])
    white = c.min(axis=1, keepdims=True)
    parts = a[:, [1, 0, 2]] ** 2.2, b.max(axis=1) ** 1.5, np.hstack([c - white, white]), e.repeat(2, axis=0)
    return np.concatenate([part.ravel() for part in parts])


def random_target(chance):
    first, stop = (0, PIXELS) if chance.random() < 0.3 else sorted(chance.sample(EDGES, 2))
    step = chance.choice([1, 1, 1, 1, 3])
    return f"all[{first}:{stop}:{step}]", np.arange(first, stop, step)


def random_color(chance):
    return luxcue.Color(*(chance.choice([0, 1, chance.random()]) for _ in range(3)))


def random_clip(chance, values):
    """A clip, whose picture at 1 s is painted on `values`."""
    (target, pixels), blend = random_target(chance), chance.choice(["over", "over", *BLENDS])
    colors = [random_color(chance) for _ in range(chance.choice([1, 1, 2]))]
    level, fade_in = chance.choice([1, 1, 0.6]), chance.choice([0, 0, 4])
    blended = BLENDS[blend](values[pixels], level * np.resize(colors, (len(pixels), 3)))
    values[pixels] += (blended - values[pixels]) / (fade_in or 1)
    paint = {"colors": colors} if len(colors) > 1 else {"color": colors[0]}
    return {"target": target, "effect": "solid", "blend": blend, "level": level, "fade_in": fade_in, **paint}


def random_cues(chance, show, values):
    for name in ("one", "two")[: chance.randrange(3)]:
        under, fade_in = values.copy(), chance.choice([0, 2])
        show.add_cue(name, [random_clip(chance, values)], fade_in=fade_in)
        values[:] = under + (values - under) / (fade_in or 1)
        if chance.random() < 0.5:
            yield Action("start", cue=name)
        else:
            show.add_cuelist(name, [name])
            yield Action("go", cuelist=name)


def random_changes(chance, values):
    if chance.random() < 0.3:
        (target, pixels), color = random_target(chance), random_color(chance)
        values[pixels] = color
        yield Action("set_pixels", target=target, values=list(color))
    if chance.random() < 0.3:
        pixel = chance.choice(EDGES[:-1])
        values[pixel] = np.maximum(values[pixel], 0.5)
        yield Action("press", target="all", pixel=pixel, color="white", level=0.5)
    if chance.random() < 0.3:
        target, pixels = random_target(chance)
        values[pixels] *= 0.7
        yield Action("master", target=target, level=0.7)
    if chance.random() < 0.5:
        values *= 0.9
        yield Action("master", level=0.9)


@pytest.mark.parametrize("seed", range(60))
def test_random_layers_give_the_light_of_their_formulas(seed):
    chance, values = random.Random(seed), np.zeros((PIXELS, 3))
    show = luxcue.Show(rig_of(7680, {"all": list(FIXTURES)}, **FIXTURES), fps=1, duration="forever")
    show.add("rainbow", target="all", duration=0.5)  # it leaves other values in the planes
    for _ in range(chance.randrange(5)):
        show.add(**random_clip(chance, values))
    actions = [*random_cues(chance, show, values), *random_changes(chance, values)]
    _, light = show.frames(actions=actions, duration=2)
    np.testing.assert_allclose(light, light_of(values), rtol=0, atol=3e-6)
