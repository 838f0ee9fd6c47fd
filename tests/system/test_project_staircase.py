"""shows/staircase.yaml. A start of `up` or `down` stands for a motion sensor."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from luxcue import Action
from tests.support.projects import on_chips, recorded, rendered

NAME, STEPS, GAMMA = "staircase", 14, 2.2
either_way = pytest.mark.parametrize("play", [rendered, on_chips])


@either_way
@pytest.mark.parametrize(("cue", "order"), [("up", slice(None)), ("down", slice(None, None, -1))])
def test_the_steps_light_in_turn_from_the_end_that_saw_motion_and_fade_after_a_minute(play, cue, order):
    t = np.arange(6500)[:, None] / 100 - 1
    own = np.clip((t - 0.2 * np.arange(STEPS)[order]) / 0.6, 0, 1)
    expected = (own * np.clip(np.minimum(t / 0.5, (63 - t) / 3), 0, 1)) ** GAMMA
    assert np.abs(play(NAME, [Action("start", at=1, cue=cue)], 65)[:, :STEPS] - expected).max() < 0.02


@either_way
def test_in_the_recording_no_step_dims_until_a_minute_after_the_last_motion(play):
    """There is motion at 1 s, 2 s and 8 s, and again at 69.5 s, half-way through the fade."""
    light = play(NAME, recorded(NAME), 75)[:, :STEPS]
    assert np.diff(light[:6801], axis=0).min() >= 0
    assert light[6950] == approx(np.full(STEPS, 0.5**GAMMA), abs=0.01)
    assert np.diff(light[6950:], axis=0).min() >= 0
    assert light[7000:].min() == 1


motion = st.tuples(
    st.sampled_from([0, 1, 30, 60, 61, 62, 63]), st.integers(0, 99), st.sampled_from(["up", "down"])
)


@settings(derandomize=True, deadline=None, max_examples=12, database=None)
@given(st.lists(motion, min_size=1, max_size=3), motion)
@example([(0, 0, "up")], (61, 50, "down"))
@example([(0, 0, "up")], (61, 50, "up"))
def test_further_motion_never_dims_a_step(motions, further):
    def light_with(motions):
        actions = [
            Action("start", at=seconds + hundredths / 100, cue=cue) for seconds, hundredths, cue in motions
        ]
        return rendered(NAME, actions, 66)

    without, more = light_with(motions), light_with([*motions, further])
    assert (more >= without - 1e-6).all()
    assert (
        np.diff(more, axis=0).min() > -2 * GAMMA / 300
    )  # no step falls faster than two fade-outs would take it
