"""The TCA6507 in a rig."""

from luxcue_backends.buses.i2c.device import Address, I2cDevice
from luxcue_backends.tca6507 import registers
from luxcue_backends.tca6507.driver import Driver
from luxcue_backends.tca6507.simulator import Tca6507Simulator


class Tca6507(I2cDevice):
    addresses = (registers.ADDRESS,)
    address: Address = registers.ADDRESS

    @property
    def channel_count(self) -> int:
        return registers.OUTPUTS

    def chip(self) -> Driver:
        return Driver()

    def simulator(self) -> Tca6507Simulator:
        return Tca6507Simulator()
