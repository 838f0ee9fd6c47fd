"""An open I2C bus: finding and setting up its chips, and telling what went wrong."""

import errno
from collections.abc import Mapping, Sequence
from contextlib import closing

from luxcue.errors import DeviceError
from luxcue.schedule.briefing import Briefing
from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.buses.i2c.encoder import Encoder, Group
from luxcue_backends.buses.i2c.frames import FrameLink
from luxcue_backends.buses.i2c.meter import MeterPort
from luxcue_backends.buses.i2c.port import Port, SimulatedPort
from luxcue_backends.buses.i2c.survey import NO_ANSWER, Survey
from luxcue_backends.buses.i2c.wire import Adapter

_MIXED_REFUSED = (errno.EINVAL, errno.EOPNOTSUPP)
_FALLBACKS = {
    Adapter.SINGLE_ADDRESS: "this adapter takes one address a transfer, so the chips change one after another",
    Adapter.SMBUS: "this adapter speaks only SMBus, so each burst of registers changes by itself",
}


class I2cLink(FrameLink):
    def __init__(
        self,
        name: str,
        path: str,
        port: Port,
        chips: Mapping[str, Chip],
        reserved: frozenset[int],
        adapter: Adapter | None,
    ) -> None:
        """With no `adapter` given, the bus is asked which kind it has."""
        super().__init__(port)
        self._name = name
        self._path = path
        self._chips = chips
        self._reserved = reserved
        self._adapter = adapter
        self._groups: list[Group] = []
        self.use(Encoder(chips.values(), []), Adapter.SMBUS)

    def start(self, now: float, briefing: Briefing) -> list[str]:
        self.port.advance(now)
        if silent := [message for name in self._chips if (message := self._complaint(name))]:
            raise DeviceError("\n".join(silent))
        chips = list(self._chips.values())
        survey = Survey(
            self.port,
            self._reserved,
            taken={chip.address for chip in chips},
            programs={self._chips[name]: program for name, program in briefing.programs.items()},
            alike=[{self._chips[name] for name in names} for names in briefing.alike],
        )
        for kind in dict.fromkeys(type(chip) for chip in chips):
            self._groups += kind.organise([chip for chip in chips if type(chip) is kind], survey)
        for chip in chips:
            chip.set_up(self.port)
        self._adapter = self._find_adapter()
        self.use(Encoder(chips, self._groups), self._adapter)
        self.free_at = self.port.free_at
        return [name for name, chip in self._chips.items() if chip in survey.unready]

    def notes(self) -> list[str]:
        names = {chip: name for name, chip in self._chips.items()}
        groups = [
            f"{group.label} {group.address:#04x}: {', '.join(names[chip] for chip in group.members)}"
            for group in self._groups
        ]
        return [
            _FALLBACKS.get(self._adapter or Adapter.MIXED, "each frame is one transaction with one STOP"),
            *groups,
        ]

    def spent(self) -> tuple[int, float]:
        assert isinstance(self.port, MeterPort)
        return self.port.spent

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
        with closing(self.port):
            for chip in () if hold else self._chips.values():
                chip.shut_down(self.port)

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
            if error.errno in NO_ANSWER:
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
