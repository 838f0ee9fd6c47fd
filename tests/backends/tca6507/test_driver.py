import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import luxcue
from tests.support.random_shows import least_tca6507_error
from tests.support.simulation import greys, i2c_rig, rehearse, wire_bytes

RIG = i2c_rig(("tca6507", 0x45))
looks = st.lists(st.floats(0, 1, width=32), min_size=7, max_size=7)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(looks, min_size=1, max_size=5))
def test_every_frame_gets_the_best_three_levels(frames):
    show = luxcue.Show(RIG, fps=1)
    for second, look in enumerate(frames):
        show.add("solid", target="all", colors=greys(look), at=second, duration=1)
    with rehearse(show) as rehearsal:
        for second, look in enumerate(frames):
            error = np.abs(rehearsal.at(second) - look).max()
            assert error == pytest.approx(least_tca6507_error(np.array(look)), abs=1e-6)


def test_a_streamed_fade_changes_one_register_a_step():
    show = luxcue.Show(RIG)
    show.add("solid", target="f0[:2]", colors=greys([1 / 15, 14 / 15]))
    show.add("fade", target="f0[4:]", duration=1, offload="never")
    with rehearse(show) as rehearsal:
        rehearsal.at(0.15)
        heard = rehearsal.listen()
        rehearsal.at(0.85)
        assert [wire_bytes(transaction) for transaction in heard] == [3] * 11  # codes 3 to 13
