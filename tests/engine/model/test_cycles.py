"""What `cycles_in` says of a clip is true of its light."""

import math

import numpy as np
import pytest

import luxcue
from luxcue.effects import registry
from luxcue.model.cycles import common_length, cycles_in
from tests.support.samples import ROOT
from tests.support.shows import rig_of

RIG = rig_of(3 * 24, wall={"order": "rgb", "grid": "8x3"})
KEYS = [{"at": 0, "color": "red"}, {"at": 1.3, "color": "blue"}, {"at": 1.7, "color": "lime"}]
# Each length is from the formula in docs/effects.md or docs/signs.md. 0 is for light that comes to rest.
LENGTHS = [
    ({"effect": "solid"}, 0),
    ({"effect": "blink", "period": 0.7}, 0.7),
    ({"effect": "blink", "period": 0.4, "count": 3, "rest": 1}, 2.2),
    ({"effect": "pulse"}, 2),
    ({"effect": "pulse", "rest2": 0.3}, 3.3),
    ({"effect": "breathe"}, 4),
    ({"effect": "mix", "period": 3}, 3),
    ({"effect": "keyframes", "keys": KEYS}, 0),
    ({"effect": "keyframes", "keys": KEYS, "loop": True}, 1.7),
    ({"effect": "chase"}, 2.4),
    ({"effect": "chase", "direction": "bounce"}, 4.6),
    ({"effect": "comet"}, 2),
    ({"effect": "rainbow"}, 5),
    ({"effect": "gradient"}, 0),
    ({"effect": "gradient", "period": 3}, 3),
    ({"effect": "wipe", "period": 3}, 0),
    ({"effect": "wipe", "loop": True}, 1),
    ({"effect": "wipe", "loop": True, "period": 3}, 3),
    ({"effect": "wave"}, 2),
    ({"effect": "bar"}, 0),
    ({"effect": "morse", "text": "SOS", "step": 0.1}, 3.4),
    ({"effect": "ripple"}, 0),
    ({"effect": "ripple", "loop": True, "width": 0.5}, 1),
    ({"effect": "digits", "text": "1"}, 0),
    ({"effect": "text", "text": "I"}, 0),
    ({"effect": "text", "text": "Hello"}, None),
    ({"effect": "image", "file": ROOT / "shows/pictures/cup.gif"}, None),
    ({"effect": "blink", "stagger": 0.3, "at": 2, "fade_in": 3}, 1),
    ({"effect": "wave", "color": {"keys": [{"at": 0, "value": "red"}, {"at": 9, "value": "blue"}]}}, 2),
    (
        {"effect": "gradient", "colors": ["red", {"wave": "saw", "period": 0.3, "range": ["red", "blue"]}]},
        0.3,
    ),
    *(({"effect": name}, math.inf) for name in ("twinkle", "fire", "noise", "random", "candle", "lightning")),
]


@pytest.mark.parametrize(
    ("clip", "expected"), LENGTHS, ids=lambda each: each["effect"] if isinstance(each, dict) else ""
)
def test_the_light_repeats_from_the_start_and_with_the_length_that_are_given(clip, expected):
    show = luxcue.Show(RIG, timeline=[{"target": "wall", **clip}])
    cycles = list(cycles_in(show._model.items))
    start, length = max(cycle.start for cycle in cycles), common_length(cycles)
    assert length == pytest.approx(expected) if expected is not None else 0 < length < math.inf
    for t in start + np.random.default_rng(1).uniform(0, length or 1, 40) if length < math.inf else ():
        assert show.render(t + 3 * (length or 0.37)) == pytest.approx(show.render(t), abs=1e-5)


def test_every_built_in_effect_is_listed():
    registry.all_effects()
    drawn = {name for name, effect in registry._built_in.items() if not effect.is_source}
    assert drawn - {clip["effect"] for clip, _ in LENGTHS} == {
        "fade",
        "spectrum",
    }  # they need an end, and music


def test_beats_at_an_odd_tempo_have_a_common_length():
    clips = [{"target": "wall", "effect": "wave", "period": period} for period in ("3/4 beat", "2 beats")]
    cycles = cycles_in(luxcue.Show(RIG, tempo=133, timeline=clips)._model.items)
    assert common_length(cycles) == pytest.approx(6 * 60 / 133)


def test_an_endless_clip_in_a_sequence_starts_with_the_sequence():
    sequences = {"s": [{"target": "wall", "effect": "wave", "at": 1}]}
    (cycle,) = cycles_in(
        luxcue.Show(RIG, sequences=sequences, timeline=[{"sequence": "s", "at": 10}])._model.items
    )
    assert (cycle.start >= 11, cycle.length) == (True, 2)
