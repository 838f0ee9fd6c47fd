"""The whole path: what simulated chips make of the bytes on their wires is what the show asked for."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import luxcue
from tests.support.random_shows import rigs, streamed_clips
from tests.support.samples import SONG
from tests.support.simulation import simulate

HALF_STEP = {
    "tca6507": 0.5 / 15 + 1e-6,
    "tlc59108": 0.5 / 256,
    "tlc59108f": 0.5 / 256,
    "tlc59116": 0.5 / 256,
    "tlc59482": 0.5 / 65535,
}
FLOAT32_ROUNDING = 2e-7


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.data())
def test_random_shows_come_out_within_half_a_step(data):
    rig = data.draw(rigs())
    clips = data.draw(st.lists(streamed_clips(rig), min_size=1, max_size=5))
    music = {"audio": SONG, "duration": 3} if any(clip["effect"] == "spectrum" for clip in clips) else {}
    show = luxcue.Show(rig, fps=20, timeline=clips, **music)
    owners = np.array([name.split(".")[0] for name in show.channels])

    with simulate(show) as simulation:
        times, given_light = simulation.record(0, show.duration)
        assert simulation.wire().hazards == []

    for t, row in zip(times, given_light, strict=True):
        wanted = show.render(t)
        for name, device in rig["devices"].items():
            own = wanted[owners == name]
            if device["type"] == "tca6507" and len(set(np.floor(15 * own + 0.50001)) - {0, 15}) > 3:
                continue  # it has too few levels for this frame
            allowed = HALF_STEP[device["type"]]
            assert np.abs(row[owners == name] - own).max() <= allowed + FLOAT32_ROUNDING, (name, t)
    assert not simulation.player.light().any()
