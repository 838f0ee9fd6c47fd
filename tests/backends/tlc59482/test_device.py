import pytest

import luxcue
from tests.support.chains import chain_rig, playing


def function_control(bus="spi", **keys):
    with playing(luxcue.Show(chain_rig(bus, count=3, **keys))) as (_, link):
        (word,) = set(link.chips.function_control)
    return word


@pytest.mark.parametrize(
    ("bc", "percent", "ma_of_45"),  # Table 2
    [(1, 1.6, 0.71), (2, 3.2, 1.43), (31, 49.2, 22.14), (32, 50.8, 22.86), (62, 98.4, 44.29), (63, 100, 45)],
)
def test_brightness_and_current_follow_the_bc_table(bc, percent, ma_of_45):
    assert function_control(brightness=f"{percent}%") == bc << 4
    assert function_control(current=f"{ma_of_45}mA", rext="1.06k") == bc << 4


@pytest.mark.parametrize(("ma", "kilohms"), [(40, 1.19), (35, 1.37), (20, 2.39), (5, 9.55), (1, 47.8)])
def test_the_resistor_tables_currents_are_full_bc(ma, kilohms):
    assert function_control(current=ma, rext=f"{kilohms}k") == 63 << 4


@pytest.mark.parametrize("bus", ["spi", "gpio"])
@pytest.mark.parametrize(
    ("keys", "word"),  # Table 5
    [
        ({}, 0b0000_0011_1111_0000),
        ({"brightness": 0}, 0),
        ({"auto_refresh": False}, 0b0000_0111_1111_0000),
        ({"timing_reset": True}, 0b0000_1011_1111_0000),
        ({"separate_latch": True}, 0b1000_0011_1111_0000),
    ],
)
def test_each_key_sets_its_bits_of_the_fc_word(bus, keys, word):
    assert function_control(bus, **keys) == word


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"rext": "1k"}, r"panel.rext: 1000 Ω is outside .* 1.06k to 47.8k"),
        ({"rext": "48k", "current": 1}, r"panel.rext: 48000 Ω is outside"),
        ({"current": 20}, r"panel.current: `current` needs `rext`"),
        ({"current": 9, "rext": "2k", "brightness": 1}, r"panel.current: .* remove one"),
        ({"current": 21, "rext": "2.39k"}, r"panel.current: 21 mA is out of reach .* use 0.32 to 20 mA"),
        ({"current": 0.1, "rext": "2.39k"}, r"panel.current: 0.1 mA is out of reach"),
        ({"current": 1e308, "rext": "47k"}, r"panel.current: .* out of reach"),
        ({"brightness": "0.5%"}, r"panel.brightness: .* use 1% or more"),
        ({"gsclk": {"frequency": "34MHz"}}, r"gsclk.frequency: 34,000,000 Hz is too fast .* 33MHz"),
        ({"gsclk": {"frequency": 8}}, r"gsclk.frequency: 8 Hz is too slow"),
        ({"gsclk": {"chanel": 1}}, r"gsclk.chanel: .* did you mean 'channel'"),
    ],
)
def test_a_wrong_setting_gets_one_message(keys, message):
    with pytest.raises(luxcue.InputError, match=message) as refusal:
        luxcue.Show(chain_rig(**keys))
    assert len(refusal.value.problems) == 1
