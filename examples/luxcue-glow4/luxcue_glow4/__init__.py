"""The GLOW4, an imaginary chip with four outputs."""

from collections.abc import Sequence

import luxcue
from luxcue_backends.i2c import Chip, I2cDevice, Layout, Port
from luxcue_glow4.simulator import Simulator

GAIN, PWM0, OUTPUTS = 0, 1, 4


class Driver(Chip):
    def __init__(self, address: int, gain: int) -> None:
        super().__init__(address, OUTPUTS, Layout(range(PWM0, PWM0 + OUTPUTS)))
        self.gain = gain

    def set_up(self, port: Port) -> None:
        dark = bytes(OUTPUTS)
        port.transfer([(self.address, bytes([GAIN, self.gain]) + dark)])
        self.assume(dark)

    def is_intact(self, port: Port) -> bool:
        return port.read(self.address, GAIN) == self.gain

    def registers(self, light: Sequence[float]) -> list[int]:
        return [round(255 * each) for each in light]


class Glow4(I2cDevice):
    addresses = range(0x30, 0x34)
    brightness: luxcue.Level = 1.0

    @property
    def channel_count(self) -> int:
        return OUTPUTS

    def chip(self) -> Driver:
        return Driver(self.address, gain=round(255 * self.brightness))

    def simulator(self) -> Simulator:
        return Simulator(self.address)
