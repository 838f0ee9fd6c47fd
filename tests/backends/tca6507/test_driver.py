import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import luxcue
from tests.support.random_shows import least_tca6507_error
from tests.support.simulation import greys, i2c_rig, simulate, wire_bytes

RIG = i2c_rig(("tca6507", 0x45))
index = st.lists(st.floats(0, 1, width=32), min_size=7, max_size=7)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(index, min_size=1, max_size=5))
def test_every_frame_gets_the_best_three_levels(frames):
    show = luxcue.Show(RIG, fps=1)
    for second, levels in enumerate(frames):
        show.add("solid", target="all", colors=greys(levels), at=second, duration=1)
    with simulate(show) as simulation:
        for second, levels in enumerate(frames):
            error = np.abs(simulation.at(second) - levels).max()
            assert error == pytest.approx(least_tca6507_error(np.array(levels)), abs=1e-6)


def test_a_streamed_fade_changes_one_register_a_step():
    show = luxcue.Show(RIG)
    show.add("solid", target="f0[:2]", colors=greys([1 / 15, 14 / 15]))
    show.add("fade", target="f0[4:]", duration=1, offload="never")
    with simulate(show) as simulation:
        simulation.at(0.15)
        heard = simulation.listen()
        simulation.at(0.85)
        assert [wire_bytes(transaction) for transaction in heard] == [3] * 11  # codes 3 to 13
