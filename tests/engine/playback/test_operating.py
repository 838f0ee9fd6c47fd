"""An operator who presses everything."""

import random

import numpy as np
import pytest

from tests.support.live_shows import live_show, perform, solid

CUES = {
    "plain": [solid()],
    "soft": {"fade_in": 0.3, "fade_out": "1 beat", "clips": [solid(0.5, "bar[1:]")]},
    "short": {"fade_out": 0.2, "priority": 1, "clips": [solid(duration="1 beat")]},
    "run": {"quantize": "beat", "clips": [{"target": "bar", "effect": "chase", "step": "1/4 beat"}]},
}
STEPS = [
    "plain",
    {"cue": "soft", "follow": "1 beat"},
    {"up": 0.2},
    {"cue": "run", "down": 0.4, "follow": 0.1},
]
CHOICES = [
    *((name, {"cue": cue}) for name in ("start", "release", "toggle") for cue in CUES),
    *(
        (name, {"cuelist": each})
        for name in ("go", "go", "back", "release_cuelist")
        for each in ("once", "round")
    ),
    *((name, {}) for name in ("pause", "blackout", "tap", "tap", "release_all", "lift")),
    *(("speed", {"factor": factor}) for factor in (0, 0.3, 1, 7)),
    *(("seek", {"time": time}) for time in (0, 33.3)),
    *(("sync_beat", {"bpm": bpm, "beat": 5.2}) for bpm in (0, 171)),
    ("master", {"level": 0.4, "fade": 0.1}),
    ("press", {"target": "bar", "pixel": 1}),
    ("set", {"cue": "run", "parameter": "step", "value": "1/2 beat"}),
    ("set", {"cue": "soft", "parameter": "color", "value": "red", "fade": 0.3}),
]


@pytest.mark.parametrize("seed", range(20))
def test_light_stays_in_range_and_release_all_clears_the_stage(seed):
    chance = random.Random(seed)
    show = live_show(cues=CUES, cuelists={"once": STEPS, "round": {"steps": STEPS, "loop": True}})
    pressing = [(chance.uniform(0, 3), *chance.choice(CHOICES)) for _ in range(100)]
    tidying = [("release_all", {"fade": 0}), ("blackout", {"on": False})]
    light = perform(show, *pressing, *((3, *each) for each in tidying), duration=3.1)
    assert np.all((light >= 0) & (light <= 1 + 1e-6))
    assert not light[-1].any()
