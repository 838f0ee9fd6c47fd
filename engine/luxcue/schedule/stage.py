"""A rig with its buses open."""

import logging
from contextlib import ExitStack, suppress

import numpy as np

from luxcue.errors import DeviceError
from luxcue.render.renderer import Light
from luxcue.schedule.sender import Sender
from luxcue.show.rig import Rig

_log = logging.getLogger("luxcue")


class Stage:
    def __init__(self, rig: Rig, now: float, *, sim: bool) -> None:
        self.senders: dict[str, Sender] = {}
        self._channels: dict[str, list[range]] = {}
        self._sim = sim
        # Every node is opened before any chip is touched, so a missing one leaves the lights as they were.
        with ExitStack() as on_failure:
            for name, bus in rig.buses.items():
                if devices := rig.devices_on(name):
                    link = bus.open(name, devices, sim=sim)
                    on_failure.callback(link.close, True)
                    self._channels[name] = [rig.channels[device] for device in devices]
                    self.senders[name] = Sender(link, self._channels[name])
            for sender in self.senders.values():
                try:
                    sender.link.start(now)
                except OSError as error:
                    raise DeviceError(sender.link.explain(error)) from error
            on_failure.pop_all()

    @property
    def ready_at(self) -> float:
        """When the simulated wires will have carried the devices' set-up."""
        return max((sender.link.free_at for sender in self.senders.values()), default=0.0)

    def post(self, due: float, light: Light) -> None:
        for sender in self.senders.values():
            sender.post(due, light)

    def overlay_simulated(self, light: Light, now: float) -> None:
        """Replaces the light of simulated devices' channels with what those devices give."""
        if not self._sim:
            return
        for name, sender in self.senders.items():
            simulated, done = sender.link.simulated_light(now), 0
            for run in self._channels[name]:
                light[run.start : run.stop] = simulated[done : done + len(run)]
                done += len(run)

    def close(self, now: float, *, hold: bool) -> None:
        """Turns the lights off unless they are to hold. The senders must have stopped."""
        for name, sender in self.senders.items():
            try:
                if hold:
                    sender.flush(now)
                else:
                    sender.link.write(np.zeros(sum(map(len, self._channels[name])), np.float32), now)
            except OSError as error:
                _log.warning("the lights may still be on: %s", sender.link.explain(error))
            finally:
                with suppress(OSError):
                    sender.link.close(hold)
