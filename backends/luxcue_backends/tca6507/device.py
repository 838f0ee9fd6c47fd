"""The TCA6507 in a rig."""

from collections.abc import Callable

from luxcue.show.inspection import Keys
from luxcue_backends.buses.i2c.device import Address, I2cDevice, Sighting
from luxcue_backends.buses.i2c.port import Port
from luxcue_backends.tca6507 import calibration, recognition, registers
from luxcue_backends.tca6507.driver import Driver
from luxcue_backends.tca6507.simulator import Tca6507Simulator


class Tca6507(I2cDevice):
    addresses = (registers.ADDRESS,)
    recognisable = needs_calibration = True
    allows_bare_read = False  # its pointer may rest on the write-only Initialization register
    address: Address = registers.ADDRESS

    @property
    def channel_count(self) -> int:
        return registers.OUTPUTS

    def chip(self) -> Driver:
        return Driver()

    def simulator(self) -> Tca6507Simulator:
        return Tca6507Simulator()

    def recognise(self, read: Callable[[int], int]) -> Sighting | None:
        return recognition.recognise(read)

    def calibrate(self, port: Port, now: Callable[[], float]) -> Keys:
        return {"oscillator": f"{calibration.measure_oscillator_hz(port, now) / 1e3:.1f}kHz"}
