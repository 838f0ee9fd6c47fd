"""A rig with its buses open."""

import logging
from collections.abc import Collection, Mapping
from contextlib import ExitStack, suppress
from typing import Literal

import numpy as np

from luxcue.errors import DeviceError
from luxcue.hal.link import Link
from luxcue.hal.link_setup import LinkSetup
from luxcue.loader.rig import Rig
from luxcue.model.track import Clip
from luxcue.offload.alike import alike_devices
from luxcue.offload.planner import PROGRAM_BYTES, Planner
from luxcue.output.meter import WholeFrameMeter
from luxcue.output.sender import Sender
from luxcue.values.light import Light

Mode = Literal["real", "simulated", "metered"]

_log = logging.getLogger("luxcue")


class Outputs:
    def __init__(
        self,
        rig: Rig,
        fps: float,
        mode: Mode,
        *,
        kept: Mapping[str, Link] | None = None,
        opened: Mapping[str, Link] | None = None,
    ) -> None:
        """Opens every bus and touches no chip, so that a missing node leaves the lights as they were.

        It takes over the links in `kept`, which are playing, and those in `opened`, which are yet to be set up.
        """
        self._kept = set(kept or ())
        links = {**(kept or {}), **(opened or {})}
        self.senders: dict[str, Sender] = {}
        self._rig = rig
        self._mode = mode
        self._channels: dict[str, list[range]] = {}
        numbers = {name: number for number, name in enumerate(rig.devices)}
        with ExitStack() as on_failure:
            for link in (opened or {}).values():
                on_failure.callback(link.close, True)
            for name, bus in rig.buses.items():
                if not (devices := rig.devices_on(name)):
                    continue
                channels = self._channels[name] = [rig.channels[device] for device in devices]
                if name in links:
                    link = links[name]
                elif mode == "metered":
                    count = sum(map(len, channels))
                    link = bus.meter(name, devices) or WholeFrameMeter(count, bus.frame_cost(devices))
                else:
                    link = bus.open(name, devices, sim=mode == "simulated")
                    on_failure.callback(link.close, True)
                self.senders[name] = Sender(link, channels, [numbers[device] for device in devices], 1 / fps)
            self._release = on_failure.pop_all()

    def start(self, now: float, planner: Planner, clips: list[Clip], *, allow_missing: bool) -> None:
        """Sets the devices up for the start of a show."""
        with self._release as on_failure:
            planner.advance(0)
            for name, sender in self.senders.items():
                devices = self._rig.devices_on(name)
                if name in self._kept:  # no reset is sent, so nothing is ready for the new programs
                    planner.forget(devices, 0)
                    continue
                alike = alike_devices(self._rig, devices, clips) if len(devices) > 1 else []
                setup = LinkSetup(
                    {device: planner.program(device) for device in devices}, alike, allow_missing
                )
                try:
                    planner.forget(sender.link.start(now, setup), 0)
                except OSError as error:
                    raise DeviceError(sender.link.explain(error)) from error
            on_failure.pop_all()

    @property
    def links(self) -> dict[str, Link]:
        return {name: sender.link for name, sender in self.senders.items()}

    def bridge(self, now: float, light: Light) -> None:
        """Gives the kept links a frame at once, since one that wants a repeat would otherwise be sent darkness."""
        for name in self._kept:
            self.senders[name].post(now, light, bytes(PROGRAM_BYTES * len(self._rig.devices)))

    @property
    def ready_at(self) -> float:
        """When the simulated wires will have carried the devices' set-up."""
        return max((sender.link.free_at for sender in self.senders.values()), default=0.0)

    def post(self, due: float, light: Light, programs: bytes | bytearray) -> None:
        for sender in self.senders.values():
            sender.post(due, light, programs)

    def overlay_simulated(self, light: Light, now: float) -> None:
        """Replaces the light of simulated devices' channels with what those devices give."""
        if self._mode != "simulated":
            return
        for name, sender in self.senders.items():
            simulated, done = sender.link.simulated_light(now), 0
            for run in self._channels[name]:
                light[run.start : run.stop] = simulated[done : done + len(run)]
                done += len(run)

    def faults(self) -> dict[str, str]:
        """What is wrong now, by the name of the bus or the device."""
        healths = ((bus, sender.link.health) for bus, sender in self.senders.items())
        return {name or bus: fault for bus, health in healths for name, fault in health.faults.items()}

    def close(self, now: float, *, hold: bool, stuck: Collection[str] = ()) -> None:
        """Turns the lights off unless they are to hold. The senders must have stopped, but for `stuck` ones."""
        self._close(self.senders.keys(), now, hold, stuck)

    def close_only(self, names: Collection[str], now: float, *, stuck: Collection[str]) -> None:
        """Turns these buses off, and has nothing more to do with them."""
        self._close(names, now, False, stuck)
        self.senders = {name: sender for name, sender in self.senders.items() if name not in names}

    def _close(self, names: Collection[str], now: float, hold: bool, stuck: Collection[str]) -> None:
        for name in set(names) & set(stuck):
            _log.warning("bus '%s' is hung, so its lights may still be on", name)
        # Sound buses go first, as each try on a faulty one may take a second.
        for name in sorted(set(names) - set(stuck), key=lambda name: self.senders[name].link.is_down):
            link = self.senders[name].link
            try:
                self._last_frame(name, now, hold=hold)
            except OSError as error:
                _log.warning("the lights may still be on: %s", link.explain(error))
            finally:
                with suppress(OSError):
                    link.close(hold)

    def _last_frame(self, name: str, now: float, *, hold: bool) -> None:
        sender = self.senders[name]
        if hold:
            sender.flush(now)
            return
        dark = np.zeros(sum(map(len, self._channels[name])), np.float32)
        try:
            if sender.link.is_down:
                sender.link.service(now, None)
            sender.link.write(dark, now)
        except OSError as error:  # perhaps from one chip, which must not keep the others lit
            with suppress(DeviceError):
                sender.link.service(now, error)
            sender.link.write(dark, now)
