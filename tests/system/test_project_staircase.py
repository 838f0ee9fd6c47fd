"""shows/staircase.yaml. The lower sensor is on line 17, and the upper one on line 27."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from luxcue import Action
from tests.support.projects import on_chips, recorded, rendered

NAME, STEPS, GAMMA = "staircase", 14, 2.2
either_way = pytest.mark.parametrize("play", [rendered, on_chips])
EVENING = "2026-12-21 20:00"


def motion_at(seconds, line):
    return [
        Action("gpio", at=seconds, line=line, on=True),
        Action("gpio", at=seconds + 0.2, line=line, on=False),
    ]


@either_way
@pytest.mark.parametrize(("line", "order"), [(17, slice(None)), (27, slice(None, None, -1))])
def test_the_steps_light_in_turn_from_the_end_that_saw_motion_and_fade_after_a_minute(play, line, order):
    t = np.arange(6500)[:, None] / 100 - 1
    own = np.clip((t - 0.2 * np.arange(STEPS)[order]) / 0.6, 0, 1)
    expected = (own * np.clip(np.minimum(t / 0.5, (63 - t) / 3), 0, 1)) ** GAMMA
    assert np.abs(play(NAME, motion_at(1, line), 65, EVENING)[:, :STEPS] - expected).max() < 0.02


@either_way
def test_in_the_recording_no_step_dims_until_a_minute_after_the_last_motion(play):
    """There is motion at 1 s, 2 s and 8 s, and again at 69.5 s, half-way through the fade."""
    light = play(NAME, recorded(NAME), 75)[:, :STEPS]
    assert np.diff(light[:6801], axis=0).min() >= 0
    assert light[6950] == approx(np.full(STEPS, 0.5**GAMMA), abs=0.01)
    assert np.diff(light[6950:], axis=0).min() >= 0
    assert light[7000:].min() == 1


motion = st.tuples(st.sampled_from([0, 1, 30, 60, 61, 62, 63]), st.integers(0, 99), st.sampled_from([17, 27]))


@settings(derandomize=True, deadline=None, max_examples=12, database=None)
@given(st.lists(motion, min_size=1, max_size=3), motion)
@example([(0, 0, 17)], (61, 50, 27))
@example([(0, 0, 17)], (61, 50, 17))
def test_further_motion_never_dims_a_step(motions, further):
    def light_with(motions):
        actions = [
            each
            for seconds, hundredths, line in motions
            for each in motion_at(seconds + hundredths / 100, line)
        ]
        return rendered(NAME, actions, 66, EVENING)

    without, more = light_with(motions), light_with([*motions, further])
    assert (more >= without - 1e-6).all()
    assert (
        np.diff(more, axis=0).min() > -2 * GAMMA / 300
    )  # no step falls faster than two fade-outs would take it


@either_way
@pytest.mark.parametrize(
    ("date", "level"),
    [
        # In London the sun sets at about 15:53 and 21:21 on these days, and rises at about 08:04 and 04:43.
        ("2026-12-21 15:48", 0),
        ("2026-12-21 15:58", 1),
        ("2026-12-21 22:59", 1),
        ("2026-12-21 23:00", 0.2),
        ("2026-12-22 07:58", 0.2),
        ("2026-12-22 08:10", 0),
        ("2026-06-21 21:15", 0),
        ("2026-06-21 21:26", 1),
        ("2026-06-22 04:38", 0.2),
        ("2026-06-22 04:48", 0),
    ],
)
def test_it_works_only_after_sunset_and_at_a_fifth_after_eleven(play, date, level):
    light = play(NAME, motion_at(0.5, 17), 5, date)[-1, :STEPS]
    assert light == approx(np.full(STEPS, level**GAMMA), abs=1 / 256)
