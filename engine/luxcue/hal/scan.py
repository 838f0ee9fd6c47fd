"""What `luxcue scan` asks of a bus, and the forms that the answers take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

RigEntry = Mapping[str, str]
"""Keys of a rig's entry, with their values written as YAML."""


@dataclass(frozen=True)
class FoundDevice:
    label: str
    """Sets it apart from the others on its bus, and can end a name."""
    keys: RigEntry
    channel_count: int
    remark: str


@dataclass(frozen=True)
class ScanResult:
    """A bus and its devices, as a rig would have them."""

    keys: RigEntry
    devices: Sequence[FoundDevice]
    remarks: Sequence[str]


@dataclass(frozen=True)
class Finding:
    text: str
    differs: bool
    """Whether the rig and the bus disagree."""


class Inspector(Protocol):
    """An open bus, with the devices that the rig puts on it. Failures are DeviceErrors."""

    def survey(self, *, calibrate: bool) -> ScanResult:
        """Finds the devices, of which there must be one. Unless it is to calibrate them, it only reads."""

    def compare(self) -> Sequence[Finding]:
        """Holds the rig against the bus, by reading only."""

    def calibrate(self, device: str) -> RigEntry:
        """Measures whatever differs from one such chip to the next, in the dark."""

    def diagnose(self, device: str, channels: Sequence[int]) -> Mapping[int, str]:
        """The fault of each of these channels that has one, if the device can tell. They may flash."""

    def close(self) -> None: ...
