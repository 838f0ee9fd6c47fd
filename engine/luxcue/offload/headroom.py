"""A chip that runs by itself cannot be dimmed, so it gets a job only while no current budget can be exceeded."""

import numpy as np

from luxcue.hal.offloader import ChannelLevels
from luxcue.model.rig import Rig
from luxcue.offload.channel_index import ChannelIndex
from luxcue.render.budget import Budget


class Headroom:
    def __init__(self, rig: Rig, budget: Budget, index: ChannelIndex) -> None:
        self._rig = rig
        self._budget = budget
        self._index = index
        # The light of devices that only stream is not known here, so each of their used channels counts as full.
        self._elsewhere = np.zeros(rig.channel_count, np.float32)
        for fixture in rig.fixtures.values():
            self._elsewhere[fixture.emitter_channels] = 1
        # A device's whole light is counted on one channel. A budget ignores those that have `light: false`.
        self._first_lights: dict[str, int] = {}
        for device in index.ranges:
            own = slice(rig.channels[device].start, rig.channels[device].stop)
            self._elsewhere[own] = 0
            self._first_lights[device] = own.start + int(rig.not_light[own].argmin())

    def safe_devices(self, lit: list[tuple[str, ChannelLevels]], unknown: int) -> set[str]:
        """The devices that need no dimming with these levels on the devices, and the `unknown` channels at full."""
        most = self._elsewhere.copy()
        for device, levels in lit:
            most[self._first_lights[device]] += sum(levels.lights)
        for device in self._index.ranges:
            most[self._first_lights[device]] += self._index.part(unknown, device).bit_count()
        factors = zip(self._rig.devices, self._budget.factors(most), strict=True)
        return {device for device, factor in factors if factor == 1}
