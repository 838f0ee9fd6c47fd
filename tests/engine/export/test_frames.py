import numpy as np
import pytest

from luxcue import Show
from luxcue.export.frames import Frames
from tests.support.shows import prepared

RIG = {
    "buses": {"main": {"type": "i2c", "speed": "400kHz"}},
    "devices": {"chip": {"type": "tlc59108", "bus": "main"}},
    "fixtures": {"lamp": {"device": "chip", "gamma": 1}},
}


@pytest.mark.parametrize(("fps", "duration", "count"), [(100, 0.07, 7), (10, 0.31, 4), (29.97, 10, 300)])
def test_there_is_a_frame_for_each_time_before_the_end(fps, duration, count):
    frames = Frames(prepared(Show(RIG, fps=fps)), 5.0, duration)
    assert [t for t, _ in frames] == [5 + k / fps for k in range(count)]


def test_chips_give_each_frames_light_in_their_own_steps_and_are_dark_after_the_end():
    show = Show(RIG, fps=10)
    show.add("fade", target="lamp", duration=1, offload="never")
    lamp = np.array([light[0] for _, light in Frames(prepared(show), 0.5, 0.7, chips=True)])
    # The datasheet's duty cycle is PWMx / 256.
    assert lamp == pytest.approx(np.rint(256 * np.array([0.5, 0.6, 0.7, 0.8, 0.9, 0, 0])) / 256)
