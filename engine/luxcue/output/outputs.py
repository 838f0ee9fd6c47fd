"""A rig with its buses open."""

import logging
from collections.abc import Collection, Mapping
from contextlib import ExitStack, suppress
from typing import Literal

import numpy as np

from luxcue.errors import DeviceError
from luxcue.hal.link import Link
from luxcue.hal.link_setup import LinkSetup
from luxcue.hal.oscillator import Oscillator
from luxcue.model.rig import Rig
from luxcue.model.track import Clip
from luxcue.offload.alike import alike_devices
from luxcue.offload.planner import Planner
from luxcue.output.meter import WholeFrameMeter
from luxcue.output.sender import Sender
from luxcue.values.light import Light

Mode = Literal["real", "simulated", "metered", "captured"]

_log = logging.getLogger("luxcue")


class Outputs:
    """A `Link` and a `Sender` for each bus that has devices.

    Opening has two steps. The constructor opens every bus and touches no chip, so a missing node leaves the lights
    as they were. `start` then sets the chips up. If either step fails, the buses that it opened are closed again.
    """

    def __init__(
        self,
        rig: Rig,
        fps: float,
        mode: Mode,
        *,
        kept: Mapping[str, Sender] | None = None,
        opened: Mapping[str, Link] | None = None,
    ) -> None:
        """It takes over the links of the stopped senders in `kept`, and those in `opened`, which are not yet set up."""
        kept, opened = kept or {}, opened or {}
        self.senders: dict[str, Sender] = {}
        self._kept = set(kept)
        self._rig, self._fps, self._mode = rig, fps, mode
        self._channels: dict[str, list[range]] = {}
        numbers = {name: number for number, name in enumerate(rig.devices)}
        with ExitStack() as on_failure:
            for link in opened.values():
                on_failure.callback(link.close, True)
            for name, bus in rig.buses.items():
                if not (devices := rig.devices_on(name)):
                    continue
                channels = self._channels[name] = [rig.channels[device] for device in devices]
                if name in kept or name in opened:
                    link = opened[name] if name in opened else kept[name].link
                elif mode == "metered":
                    count = sum(map(len, channels))
                    link = bus.meter(name, devices) or WholeFrameMeter(count, bus.frame_cost(devices))
                else:
                    link = bus.open(name, devices, sim=mode == "simulated")
                    on_failure.callback(link.close, True)
                self.senders[name] = Sender(link, channels, [numbers[device] for device in devices], 1 / fps)
                if name in kept:
                    self.senders[name].take_last_frame(kept[name])
            self._on_failure = on_failure.pop_all()

    def start(self, now: float, planner: Planner, clips: list[Clip], *, allow_missing: bool) -> None:
        """Sets the devices up for the start of a show."""
        with self._on_failure as on_failure:
            planner.set_oscillators(self.oscillators(), 0)
            planner.prepare()
            for name, sender in self.senders.items():
                devices = self._rig.devices_on(name)
                sender.link.set_used_channels(self._rig.used_channels)
                # These chips are not reset, so they are not ready for the new programs.
                if name in self._kept:
                    planner.forget(devices, 0)
                    continue
                alike = alike_devices(self._rig, devices, clips) if len(devices) > 1 else []
                setup = LinkSetup(
                    {device: planner.program(device) for device in devices}, alike, allow_missing
                )
                start = sender.link.start_track if self._mode == "captured" else sender.link.start
                try:
                    planner.forget(start(now, setup), 0)
                except OSError as error:
                    raise DeviceError(sender.link.explain(error)) from error
            on_failure.pop_all()

    def for_rig(self, rig: Rig, fps: float, now: float, hung: Collection[str]) -> "Outputs":
        """Outputs for another rig. Buses that are the same in both stay open; the others are turned off and closed.

        The senders must have stopped, apart from those of the `hung` buses. If this fails, use `reopened`.
        """
        changed = [name for name in self.senders if _wiring(self._rig, name) != _wiring(rig, name)]
        owners = {claim: name for name in changed for claim in self._rig.claims(name)}
        with ExitStack() as on_failure:
            # Buses on free nodes are opened first, so that most failures happen before any light goes out.
            opened = {}
            for name, bus in rig.buses.items():
                if (name in self.senders and name not in changed) or not (devices := rig.devices_on(name)):
                    continue
                in_the_way = [owners[claim] for claim in rig.claims(name) if claim in owners]
                if not in_the_way:
                    opened[name] = bus.open(name, devices, sim=self._mode == "simulated")
                    on_failure.callback(opened[name].close, True)
                for old in in_the_way:
                    if old in hung or self.senders[old].link.is_down:
                        raise DeviceError(f"bus '{old}' cannot be changed while it is down; fix it first")
            try:
                self._close(changed, now, False, hung)
            finally:
                self.senders = {name: sender for name, sender in self.senders.items() if name not in changed}
            on_failure.pop_all()
        return Outputs(rig, fps, self._mode, kept=self.senders, opened=opened)

    def reopened(self) -> "Outputs":
        """Outputs for the same rig, with the buses that `for_rig` closed opened again."""
        return Outputs(self._rig, self._fps, self._mode, kept=self.senders)

    @property
    def links(self) -> dict[str, Link]:
        return {name: sender.link for name, sender in self.senders.items()}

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

    def oscillators(self) -> dict[str, Oscillator | None]:
        """By device name. A metered bus has no chips to measure, so it gives None, which stands for nominal."""
        if self._mode == "metered":
            return dict.fromkeys(self._rig.devices)
        return {name: each for link in self.links.values() for name, each in link.oscillators().items()}

    def faults(self) -> dict[str, str]:
        """What is wrong now, by the name of the bus, the device or the channel."""
        healths = ((bus, sender.link.health) for bus, sender in self.senders.items())
        return {name or bus: fault for bus, health in healths for name, fault in health.faults.items()}

    def close(self, now: float, *, hold: bool, hung: Collection[str] = ()) -> None:
        """Turns the lights off, unless `hold` is set. The senders must have stopped, apart from the `hung` ones."""
        self._close(self.senders.keys(), now, hold, hung)

    def _close(self, names: Collection[str], now: float, hold: bool, hung: Collection[str]) -> None:
        """Every bus is closed even if a driver raises. The exception is raised at the end."""
        for name in set(names) & set(hung):
            _log.warning("bus '%s' is hung, so its lights may still be on", name)
        # Working buses go first, because each attempt on a faulty one may take a second.
        in_order = sorted(
            (name for name in names if name not in hung), key=lambda name: self.senders[name].link.is_down
        )
        # All are dark before any is closed, because one bus may give another its grayscale clock.
        with ExitStack() as closing:
            for name in reversed(in_order):
                closing.callback(self._release, name, hold)
            for name in reversed(in_order):
                closing.callback(self._finish, name, now, hold=hold)

    def _finish(self, name: str, now: float, *, hold: bool) -> None:
        try:
            self._send_last_frame(name, now, hold=hold)
        except OSError as error:
            _log.warning("the lights may still be on: %s", self.senders[name].link.explain(error))

    def _release(self, name: str, hold: bool) -> None:
        with suppress(OSError):
            self.senders[name].link.close(hold)

    def _send_last_frame(self, name: str, now: float, *, hold: bool) -> None:
        sender = self.senders[name]
        if hold:
            sender.flush(now)
            return
        dark = np.concatenate([self._rig.dark[run.start : run.stop] for run in self._channels[name]])
        try:
            if sender.link.is_down:
                sender.link.service(now, None)
            sender.link.write(dark, now)
        except OSError as error:  # an error from one chip must not leave the others lit
            with suppress(DeviceError):
                sender.link.service(now, error)
            sender.link.write(dark, now)


def _wiring(rig: Rig, bus: str) -> object:
    return rig.buses.get(bus), list(rig.devices_on(bus).items())
