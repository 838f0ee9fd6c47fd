"""The base classes of a rig's devices and buses. Backends subclass them, and offer them through entry points."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from luxcue.hal.link import Link
from luxcue.hal.offloader import Offloader
from luxcue.hal.scan import Inspector
from luxcue.hal.writes import WriteLog
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Budget, Count, Milliamps


class Device(KeysModel):
    """A device's settings in a rig. Its keys are the fields of a subclass."""

    entry_points: ClassVar[str] = "luxcue.devices"
    bus_types: ClassVar[tuple[str, ...]] = ()
    """The types of bus that it can be on; none if it needs no bus."""

    current_key: ClassVar[str] = "current"
    """The key without which `channel_ma` is unknown."""
    shared_levels: ClassVar[tuple[int, int] | None] = None
    """If its outputs share a few levels between off and full: how many, and the number of steps up to full."""

    bus: str | None = None
    current: Milliamps | None = None
    budget: Budget | None = None
    _inverted_channels: frozenset[int] = frozenset()
    _is_compiled: bool = False

    @property
    def inverted_channels(self) -> frozenset[int]:
        """Those of fixtures with `invert`. They are dark at full duty, so a sleep or a reset would light them."""
        return self._inverted_channels

    def with_inverted(self, channels: Iterable[int]) -> Self:
        device = self.model_copy()
        device._inverted_channels = frozenset(channels)  # noqa: SLF001 (its own copy)
        return device

    @property
    def is_compiled(self) -> bool:
        """Whether a compiled show drives it. Its player only writes, and may change track at any moment."""
        return self._is_compiled

    def compiled(self) -> Self:
        device = self.model_copy()
        device._is_compiled = True  # noqa: SLF001 (its own copy)
        return device

    def compiled_notes(self) -> list[str]:
        """What the user must know or do, because a compiled show's player only writes to this device."""
        return []

    @property
    def slots_per_channel(self) -> int:
        """The number of DMX slots, or of bytes in an FSEQ file, that one channel takes."""
        return 1

    @property
    def channel_count(self) -> int:
        raise NotImplementedError

    @property
    def channel_ma(self) -> float | None:
        """What one channel draws at full light. If the channels differ, the most that any draws."""
        return self.current

    @property
    def least_light(self) -> float:
        """Light below this is rounded to dark. It is 0 if `min_on` is set, or if the device has no such key."""
        return 0

    @property
    def channel_shares(self) -> Sequence[float] | None:
        """The share of `channel_ma` that each channel draws. None if they all draw the same."""
        return None

    def excesses(self, channels_used: int, budget_ma: float) -> list[str]:
        """The datasheet's limits that it would exceed, with this many channels lit and this much current allowed."""
        return []

    def check(self, node: Node) -> None:
        """Reports settings that are wrong together."""

    def claims(self, bus: "Bus") -> Mapping[str, str]:
        """Like `Bus.claims`, but the devices on one bus may share these."""
        return {}

    def offloader(self, bus: "Bus", devices_on_bus: Collection["Device"]) -> Offloader | None:
        """A new planner for what the device can do by itself, if it can do anything."""
        return None


class Virtual(Device):
    """Channels with no hardware behind them: for designing, tests and benchmarks."""

    channels: Count

    @property
    def channel_count(self) -> int:
        return self.channels


class FixtureChannels(NamedTuple):
    """The LEDs that one fixture has on a bus."""

    name: str
    order: str
    channels: NDArray[np.int32]
    """By LED and by letter of `order`. The bus's channels count from 0, device after device."""


class Bus(KeysModel):
    """A bus's settings in a rig. Its keys are the fields of a subclass."""

    entry_points: ClassVar[str] = "luxcue.buses"

    def claims(self) -> Mapping[str, str]:
        """What no other bus may also use, such as a device node, under the key that names it."""
        return {}

    def signal_on(self, chip: str, line: int) -> str | None:
        """What the bus's controller uses this GPIO line for on common boards, such as "SDA on a Raspberry Pi"."""
        return None

    def check(self, node: Node, devices: Mapping[str, tuple[Device, Node]]) -> None:
        """Reports what is wrong with these devices sharing this bus."""

    def extent(self, devices: Mapping[str, Device]) -> tuple[str, range] | None:
        """A numbered resource that no other bus may share, such as universes: its name, and the numbers used."""
        return None

    def with_fixtures(
        self, node: Node, devices: Mapping[str, Device], fixtures: Iterable[FixtureChannels]
    ) -> Self:
        """The bus as it must be set for these fixtures. It may warn about how they lie on it."""
        return self

    def open(self, name: str, devices: Mapping[str, Device], *, sim: bool) -> Link:
        """Opens the bus, or a simulation of it. The link takes the devices' channels one after another."""
        raise NotImplementedError

    def inspect(self, name: str, devices: Mapping[str, Device], *, sim: bool) -> Inspector | None:
        """Opens the bus, or a simulation of it, for `luxcue scan`. None if nothing can be read from it."""
        return None

    @classmethod
    def to_scan(cls, node: Path | None, reserved: Sequence[str]) -> Self | None:
        """The bus at `node`, or the usual one, for a scan with no show. None if this type has no such scan."""
        return None

    def frame_cost(self, devices: Mapping[str, Device]) -> tuple[int, float]:
        """The bytes and the seconds of a frame in which everything changes."""
        raise NotImplementedError

    def meter(self, name: str, devices: Mapping[str, Device]) -> Link | None:
        """A link that only counts what it would send. None if every change costs `frame_cost`."""
        return None

    def capture(self, name: str, devices: Mapping[str, Device], log: WriteLog) -> Link | None:
        """A link that only adds what it would send to `log`. None if a microcontroller cannot play this bus."""
        return None
