"""`luxcue scan` for a chain whose SOUT is wired to the host."""

from collections.abc import Mapping, Sequence

from luxcue.errors import DeviceError
from luxcue.hal.nodes import bus_error
from luxcue.hal.scan import Finding, RigEntry, ScanResult
from luxcue.values.words import quote
from luxcue_backends.buses.shift_register.port import ShiftRegisterPort
from luxcue_backends.tlc59482.protocol import ChainProtocol
from luxcue_backends.tlc59482.readback import Readback


class ChainInspector:
    """It counts the chips. They have nothing to calibrate, and cannot detect faulty LEDs."""

    def __init__(self, port: ShiftRegisterPort, name: str, count: int) -> None:
        self._port = port
        self._name = name
        self._count = count

    def scan(self, *, calibrate: bool) -> ScanResult:
        raise bus_error(self._port.bus, "a chain does not tell its type; name a show to compare it with")

    def compare(self) -> Sequence[Finding]:
        try:
            fault = Readback.of(ChainProtocol(self._port), self._count).length_fault(self._count)
        except OSError as error:
            raise DeviceError(self._port.explain(error)) from error
        if fault:
            return [Finding(f"{quote(self._name)}: {fault}", differs=True)]
        return [Finding(f"{quote(self._name)} is there: a chain of {self._count}", differs=False)]

    def calibrate(self, device: str) -> RigEntry:
        return {}

    def diagnose(self, device: str, channels: Sequence[int]) -> Mapping[int, str]:
        return {}

    def close(self) -> None:
        self._port.close()
