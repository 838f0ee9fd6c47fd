import numpy as np
import pytest

from luxcue.hal.quantise import quantise

WIDTHS = pytest.mark.parametrize("width", [1, 2])


@WIDTHS
@pytest.mark.parametrize("off_by", [-0.49, 0, 0.49])
def test_light_goes_to_the_nearest_level_high_byte_first(width, off_by):
    levels = np.arange(256**width)
    out = memoryview(bytearray(1 + width * len(levels)))[1:]  # an odd address, as in a packet
    quantise(((levels + off_by) / levels[-1]).astype(np.float32), out)
    assert out == levels.astype(f">u{width}").tobytes()


@WIDTHS
def test_light_out_of_range_is_clamped_and_nan_is_dark(width):
    out = bytearray(width * 100)
    quantise(np.tile(np.float32([-1, -np.inf, np.nan, 2, np.inf]), 20), out)
    assert out == (b"\0" * 3 * width + b"\xff" * 2 * width) * 20


@WIDTHS
def test_a_change_of_one_level_anywhere_is_told_and_a_smaller_one_is_not(width):
    light, out, step = np.zeros(99, np.float32), bytearray(width * 99), 1 / (256**width - 1)
    for channel in range(len(light)):
        light[channel] = 0.4 * step
        assert not quantise(light, out)
        light[channel] = step
        assert quantise(light, out)


def test_a_buffer_of_the_wrong_size_is_refused():
    with pytest.raises(ValueError, match="3 lights do not fill 4 bytes"):
        quantise(np.zeros(3, np.float32), bytearray(4))
