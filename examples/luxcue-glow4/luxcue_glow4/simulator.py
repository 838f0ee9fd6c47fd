"""A simulated GLOW4. It shares no code with the driver, so that the two do not share a misreading of the datasheet."""

from luxcue_backends.i2c import Hazard, I2cTarget, Violation


class Simulator(I2cTarget):
    def __init__(self, address: int) -> None:
        self.hazards: list[Hazard] = []
        self._address = address
        self.power_cycle(0.0)

    def power_cycle(self, t: float) -> None:
        self._written, self._shown = [0] * 5, [0] * 5
        self._pointer, self._awaits_pointer = 0, False

    def start(self, address: int, read: bool, t: float) -> bool:
        self._awaits_pointer = not read
        return address == self._address

    def write(self, byte: int, t: float) -> bool:
        if self._awaits_pointer:
            self._pointer, self._awaits_pointer = byte, False
        else:
            self._written[self._next_register()] = byte
        return True

    def read(self, t: float) -> int:
        return self._written[self._next_register()]

    def stop(self, t: float) -> None:
        self._shown = self._written.copy()

    def light(self, t: float) -> list[float]:
        gain, *duties = self._shown
        return [gain / 255 * duty / 255 for duty in duties]

    def _next_register(self) -> int:
        if self._pointer >= len(self._written):
            raise Violation(f"a GLOW4 has no register {self._pointer}")
        self._pointer += 1
        return self._pointer - 1
