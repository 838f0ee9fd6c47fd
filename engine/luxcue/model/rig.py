"""The rig: buses, the devices on them, and the fixtures on those."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from luxcue.errors import Problem, warning
from luxcue.hal.hardware import Bus, Device
from luxcue.hal.offloader import Offloader
from luxcue.model.fixture import DIMMER, Fixture
from luxcue.model.target import PixelLayout, Target
from luxcue.values.light import Light
from luxcue.values.words import quote


@dataclass(frozen=True, eq=False)
class Rig:
    """Channels are numbered through the whole rig, device after device. So are pixels, fixture after fixture."""

    source: Mapping[str, object]
    """The rig as it was written."""
    budget: float | None
    buses: Mapping[str, Bus]
    devices: Mapping[str, Device]
    types: Mapping[str, str]
    """Each device's type."""
    places: Mapping[str, str]
    """Where each device was written, for messages."""
    bus_places: Mapping[str, str]
    """Where each bus is written, for messages."""
    channels: Mapping[str, range]
    """Each device's channel numbers."""
    channel_count: int
    fixtures: Mapping[str, Fixture]
    groups: Mapping[str, Target]
    layout: PixelLayout
    pixel_count: int

    @cached_property
    def channel_names(self) -> tuple[str, ...]:
        return tuple(f"{name}.{number}" for name, run in self.channels.items() for number in range(len(run)))

    @cached_property
    def used_channels(self) -> dict[str, NDArray[np.bool_]]:
        """For each device, whether each of its channels drives an LED directly. An inverted one drives a transistor."""
        used = self._flags(each.emitter_channels for each in self.fixtures.values() if not each.is_inverted)
        return {name: used[run.start : run.stop] for name, run in self.channels.items()}

    @cached_property
    def not_light(self) -> NDArray[np.bool_]:
        """Whether each channel belongs to a fixture with `light: false`."""
        return self._flags(each.channels for each in self.fixtures.values() if not each.is_light)

    @cached_property
    def inverted(self) -> NDArray[np.bool_]:
        return self._flags(each.all_channels for each in self.fixtures.values() if each.is_inverted)

    @cached_property
    def dark(self) -> Light:
        """Each channel's duty while nothing is lit. It is 1 on a dimmer or an inverted channel, and otherwise 0."""
        dimmers = self._flags(
            each.channels_of(DIMMER) for each in self.fixtures.values() if DIMMER in each.order
        )
        dark: Light = (dimmers ^ self.inverted).astype(np.float32)
        return dark

    def _flags(self, channels: Iterable[NDArray[np.int32]]) -> NDArray[np.bool_]:
        flags = np.zeros(self.channel_count, bool)
        for each in channels:
            flags[each] = True
        return flags

    def warnings(self) -> list[Problem]:
        """One for each limit of a datasheet that a device would exceed.

        A device that drives only transistors is left out, because its `current` does not flow through it.
        """
        return [
            warning(self.places[name], f"{quote(name)} would draw {excess}")
            for name, device in self.devices.items()
            if self.used_channels[name].any() or not device.inverted_channels
            for excess in device.excesses(
                int(self.used_channels[name].sum()), min(device.budget or math.inf, self.budget or math.inf)
            )
        ]

    def devices_on(self, bus: str) -> dict[str, Device]:
        return {name: device for name, device in self.devices.items() if device.bus == bus}

    @cached_property
    def devices_by_bus(self) -> dict[str, dict[str, Device]]:
        """A bus that has no device is left out."""
        return {name: devices for name in self.buses if (devices := self.devices_on(name))}

    def compiled(self) -> "Rig":
        """The rig as a compiled show drives it."""
        return replace(self, devices={name: device.compiled() for name, device in self.devices.items()})

    def new_offloaders(self) -> dict[str, Offloader]:
        """For the devices that can run something by themselves."""
        on_bus = {name: self.devices_on(name).values() for name in self.buses}
        return {
            name: offloader
            for name, device in self.devices.items()
            if device.bus and (offloader := device.offloader(self.buses[device.bus], on_bus[device.bus]))
        }

    def claims(self, bus: str) -> set[str]:
        """The nodes and lines that a bus and its devices take."""
        settings = self.buses[bus]
        parts = [settings.claims(), *(device.claims(settings) for device in self.devices_on(bus).values())]
        return {claim for part in parts for claim in part.values()}
