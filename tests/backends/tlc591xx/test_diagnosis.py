import pytest

from luxcue_backends.buses.i2c.port import SimulatedI2cPort
from luxcue_backends.buses.i2c.wire import I2cWire
from luxcue_backends.tlc591xx.diagnosis import faulty_channels
from luxcue_backends.tlc591xx.registers import TLC59108, TLC59116
from luxcue_backends.tlc591xx.simulator import Tlc591xxSimulator


@pytest.mark.parametrize("part", [TLC59108, TLC59116], ids=lambda part: part.name)
def test_faults_are_found_one_channel_at_a_time_at_the_rigs_current(part):
    chip, last = Tlc591xxSimulator(part.name, part.first_address), part.channels - 1
    chip.open_outputs, chip.hot_outputs = {0, 2}, {last}
    port, seen = SimulatedI2cPort(I2cWire([chip], 400e3)), set()
    port.wire.observer = lambda _: seen.add((sum(chip.light(port.free_at)), round(chip.current_ma(630), 1)))

    assert faulty_channels(port, part, chip.address, 0x80, range(1, part.channels)) == [2, last]
    assert {(lit, ma) for lit, ma in seen if lit} == {(1, 7.5)}  # 1.26 V / 4 / 630 Ω × 15
    chip.open_outputs, chip.hot_outputs = set(), set()
    assert not any(chip.light(port.free_at))
