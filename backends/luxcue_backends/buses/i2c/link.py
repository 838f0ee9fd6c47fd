"""An open I2C bus: finding and setting up its chips, and telling what went wrong."""

import errno
from collections.abc import Mapping, Sequence

from luxcue.errors import DeviceError
from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.buses.i2c.frames import FrameLink
from luxcue_backends.buses.i2c.port import Port, SimulatedPort
from luxcue_backends.buses.i2c.wire import Adapter

_NO_ANSWER = (errno.EREMOTEIO, errno.ENXIO)
_MIXED_REFUSED = (errno.EINVAL, errno.EOPNOTSUPP)


class I2cLink(FrameLink):
    def __init__(
        self, name: str, path: str, port: Port, chips: Mapping[str, Chip], adapter: Adapter | None
    ) -> None:
        """With no `adapter` given, the bus is asked which kind it has."""
        super().__init__(port, chips.values())
        self._name = name
        self._path = path
        self._chips = chips
        self._adapter = adapter

    def start(self, now: float) -> None:
        self.port.advance(now)
        if silent := [message for name in self._chips if (message := self._complaint(name))]:
            raise DeviceError("\n".join(silent))
        for chip in self._chips.values():
            chip.set_up(self.port)
        self.use(self._find_adapter())
        self.free_at = self.port.free_at

    def explain(self, error: OSError) -> str:
        complaints = [message for name in self._chips if (message := self._complaint(name))]
        fallback = (
            f"bus '{self._name}' ({self._path}) failed: {error.strerror}; check its wiring and pull-ups"
        )
        return "\n".join(complaints) or fallback

    def simulated_light(self, now: float) -> Sequence[float]:
        assert isinstance(self.port, SimulatedPort)
        return self.port.light(now)

    def close(self, hold: bool) -> None:
        self.port.close()

    def _complaint(self, name: str) -> str | None:
        """Why a chip cannot be reached, if it cannot."""
        address = self._chips[name].address
        try:
            self.port.read(address, 0)
        except OSError as error:
            chip = f"device '{name}' at {address:#04x} on {self._path}"
            number = self._path.rpartition("-")[2]
            if error.errno == errno.EBUSY:
                return (
                    f"{chip} belongs to a kernel driver; remove that driver's overlay, or unbind it: "
                    f"echo {number}-{address:04x} | sudo tee /sys/bus/i2c/devices/{number}-{address:04x}/driver/unbind"
                )
            if error.errno in _NO_ANSWER:
                return f"{chip} does not answer; check its power, wiring, address pins, and that RESET or EN is high"
            return f"{chip} cannot be reached ({error.strerror}); check the pull-ups, and that nothing holds SDA low"
        return None

    def _find_adapter(self) -> Adapter:
        if self.port.smbus_only:
            return Adapter.SMBUS
        if self._adapter:
            return self._adapter
        # Only pointing at register 0 changes nothing, however much of it arrives.
        pointers = [(chip.address, b"\0") for chip in self._chips.values()][:2]
        try:
            if len(pointers) > 1:
                self.port.transfer(pointers)
        except OSError as error:
            if error.errno not in _MIXED_REFUSED:
                raise
            return Adapter.SINGLE_ADDRESS
        return Adapter.MIXED
