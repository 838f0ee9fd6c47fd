"""The interface that `luxcue scan` needs from a bus, and the types of its results."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

RigEntry = Mapping[str, str]
"""Keys of a rig's entry, with their values written as YAML."""


class FoundDevice(NamedTuple):
    label: str
    """Unique on its bus, and usable as the end of a device's or a fixture's name."""
    keys: RigEntry
    channel_count: int
    remark: str


class ScanResult(NamedTuple):
    """A bus and the devices found on it, as entries for a rig."""

    keys: RigEntry
    devices: Sequence[FoundDevice]
    remarks: Sequence[str]


class Finding(NamedTuple):
    text: str
    differs: bool
    """Whether the rig and the bus disagree."""


class Inspector(Protocol):
    """An open bus, with the devices that the rig puts on it. Failures are DeviceErrors."""

    def scan(self, *, calibrate: bool) -> ScanResult:
        """Finds the devices, and fails if there are none. It only reads, unless `calibrate` is set."""

    def compare(self) -> Sequence[Finding]:
        """Compares the rig with what is on the bus. It only reads."""

    def calibrate(self, device: str) -> RigEntry:
        """Measures the properties that vary between chips of this type, without lighting any LED."""

    def diagnose(self, device: str, channels: Sequence[int]) -> Mapping[int, str]:
        """Tests `channels`, which may flash. Returns the fault of each faulty one, if the device can detect it."""

    def close(self) -> None: ...
