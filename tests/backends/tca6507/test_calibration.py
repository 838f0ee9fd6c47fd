import pytest

from luxcue.errors import DeviceError
from luxcue_backends.buses.i2c.port import SimulatedI2cPort
from luxcue_backends.buses.i2c.wire import I2cWire
from luxcue_backends.tca6507.calibration import measure_oscillator_hz
from luxcue_backends.tca6507.simulator import Tca6507Simulator

POWER_ON = "00 00 00 44 44 44 44 44 ff 0f"


class Watched(Tca6507Simulator):
    """Notes its brightest output after every byte."""

    brightest = 0

    def write(self, byte, t):
        acknowledged = super().write(byte, t)
        self.brightest = max(self.brightest, *self.light(t))
        return acknowledged


def port_to(chip, speed_hz=100e3):
    return SimulatedI2cPort(I2cWire([chip], speed_hz))


def measure(port):
    return measure_oscillator_hz(port, lambda: port.free_at)


def registers(port):
    return bytes(port.read(0x45, register) for register in range(10)).hex(" ")


@pytest.mark.parametrize("speed_hz", [100e3, 400e3])
@pytest.mark.parametrize("hz", [23e3, 30.4e3, 43e3])
def test_the_oscillator_is_found_quickly_in_the_dark_and_the_chip_is_left_as_new(hz, speed_hz):
    port = port_to(chip := Watched(hz), speed_hz)
    measured = measure(port)
    assert measured == pytest.approx(hz, rel=0.02)
    assert 23e3 <= measured <= 43e3
    assert port.free_at < 1.5
    assert (chip.brightest, registers(port)) == (0, POWER_ON)


def test_a_chip_that_was_left_blinking_measures_the_same():
    port = port_to(Tca6507Simulator(27e3))
    port.transfer([(0x45, bytes.fromhex("10 55 7f 7f ff ff ff ff ff ff 3f 99"))])
    assert measure(port) == pytest.approx(27e3, rel=0.02)
    assert registers(port) == POWER_ON


def test_a_stall_over_the_end_of_the_shot_is_not_taken_for_a_slow_oscillator():
    port = port_to(Tca6507Simulator(32e3))
    port.wire.observer = lambda transaction: port.pause(0.2) if 1 < transaction.start < 1.1 else None
    assert measure(port) == pytest.approx(32e3, rel=0.02)


@pytest.mark.parametrize(
    ("hz", "speed_hz", "told"),
    [(60e3, 100e3, "outside the datasheet"), (1e3, 100e3, "never ended"), (32e3, 1e3, "too slow")],
)
def test_a_measurement_that_cannot_be_trusted_is_refused_with_no_flash(hz, speed_hz, told):
    port = port_to(chip := Watched(hz), speed_hz)
    with pytest.raises(DeviceError, match=told):
        measure(port)
    assert (chip.brightest, registers(port)) == (0, POWER_ON)
