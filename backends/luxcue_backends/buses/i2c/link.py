"""An open I2C bus: sets its chips up, schedules their checks, and shuts them down."""

import errno
import math
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import partial

from luxcue.errors import DeviceError
from luxcue.hal.link_setup import LinkSetup
from luxcue.hal.oscillator import Oscillator
from luxcue.hal.trace import Trace
from luxcue.values.light import Light
from luxcue_backends.buses.i2c.address_allocator import AddressAllocator
from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.buses.i2c.device import I2cDevice
from luxcue_backends.buses.i2c.encoder import Encoder, Group
from luxcue_backends.buses.i2c.error_messages import BUS_HELD, bus_error_message
from luxcue_backends.buses.i2c.frames import FrameLink
from luxcue_backends.buses.i2c.led_faults import LedFaults
from luxcue_backends.buses.i2c.meter import MeterPort
from luxcue_backends.buses.i2c.port import Port, SimulatedI2cPort
from luxcue_backends.buses.i2c.recovery import Recovery
from luxcue_backends.buses.i2c.reset_lines import ResetLines
from luxcue_backends.buses.i2c.trace import trace_of
from luxcue_backends.buses.i2c.wire import Adapter

_EARLY_CHECK_S = 0.5  # a retry that comes this close to the next check of all the chips does that check too
_TIMED_OUT_S = 0.5  # only a time-out keeps the wire busy for this long
_SYNC_NOTES = {
    Adapter.MIXED: "each frame is one transaction with one STOP",
    Adapter.SINGLE_ADDRESS: "this adapter is given one address a transfer, so the chips change one after another",
    Adapter.SMBUS: "this adapter speaks only SMBus, so each burst of registers changes by itself",
}


class I2cLink(FrameLink):
    def __init__(
        self,
        name: str,
        path: str,
        port: Port,
        devices: Mapping[str, I2cDevice],
        reserved: frozenset[int],
        check_every_s: float,
    ) -> None:
        super().__init__(port)
        self._name = name
        self._path = path
        self._devices = devices
        self._chips = {name: device.chip() for name, device in devices.items()}
        self._reserved = reserved
        self._groups: list[Group] = []
        self._claimed_for_tracks: list[int] = []
        self._checked_at = 0.0
        self._report_again: list[str] = []
        self.health.check_every_s = check_every_s
        self._inverted = [name for name, device in devices.items() if device.inverted_channels]
        pins = {name: device.driven_reset_pin for name, device in devices.items()}
        self._lines = ResetLines(port, pins, self._inverted)
        monitors = {name: device.led_monitor(self._chips[name]) for name, device in devices.items()}
        self._leds = LedFaults(port, monitors, self.health)
        self._recovery = Recovery(path, port, self._chips, self._lines, self._leds, self.health)
        for name, device in devices.items():
            if device.has_own_reset_line(devices.values()):
                self._chips[name].pulse_reset = partial(self._lines.pulse, [name])
        self._rebuild_encoder()

    def start(self, now: float, setup: LinkSetup) -> list[str]:
        self.port.advance(now)
        self._lines.release()
        self._recovery.probe(now, allow_missing=setup.allow_missing)
        allocator = self._new_allocator(setup)
        for device, chips in self._online_by_driver_class():
            self._groups += device.form_groups(chips, allocator)
        for chip in self._online_chips():
            chip.set_up(self.port)
        self._rebuild_encoder()
        self.free_at = self._checked_at = max(now, self.port.free_at)
        if not isinstance(self.port, MeterPort):
            self.service_at = self.health.next_check(self.free_at)
        return [name for name, chip in self._chips.items() if chip in allocator.unready]

    def start_track(self, now: float, setup: LinkSetup) -> list[str]:
        allocator = self._new_allocator(setup)
        for device, chips in self._online_by_driver_class():
            device.start_track(chips, allocator)
        self._claimed_for_tracks += allocator.claimed
        return [name for name, chip in self._chips.items() if chip in allocator.unready]

    def set_used_channels(self, used: Mapping[str, Iterable[bool]]) -> None:
        self._leds.set_used_channels(used)

    def service(self, now: float, failure: OSError | None) -> list[str]:
        self.port.advance(now)
        to_replan = (
            [name for name, chip in self._chips.items() if chip.has_unknown_registers] if failure else []
        )
        if failure and failure.errno == errno.ETIMEDOUT:  # it has made the next frames late for every chip
            to_replan = list(self._chips)
        to_replan += self._report_again
        has_failed = bool(failure) or self.is_down
        thorough = has_failed or now >= self._checked_at + self.health.check_every_s - _EARLY_CHECK_S
        try:
            # An unplugged adapter may look like chips that do not answer.
            if self.is_down or not self._online_chips():
                self._reopen()
            to_replan += self._recovery.check(now, online_too=thorough, leds=not has_failed)
        except (OSError, DeviceError) as error:
            message = (
                bus_error_message(self._name, self._path, error) if isinstance(error, OSError) else str(error)
            )
            self.health.add_fault("", message, now)
            self.is_down = True
            if has_failed and isinstance(error, OSError) and error.errno in BUS_HELD:
                with suppress(OSError):
                    self._recovery.free_bus(now)
        else:
            if self.is_down:  # frames were dropped meanwhile
                to_replan, self.is_down = list(self._chips), False
            self.health.clear_fault("", f"bus '{self._name}' works again")
        self._checked_at = now if thorough else self._checked_at
        self.wants_repeat |= bool(to_replan)
        self.free_at = max(now, self.port.free_at)
        # A simulated wire reports a time-out at its start, not at its end, so the programs planned now will arrive
        # late. These chips are therefore reported again when the wire is free.
        self._report_again = to_replan if failure and self.free_at > now + _TIMED_OUT_S else []
        self.service_at = self.free_at if self._report_again else self.health.next_check(self.free_at)
        return to_replan

    def poll(self, now: float) -> bool:
        self.port.advance(now)
        self.poll_at = math.inf  # after a failure, the next frame sets it again
        chips = [] if self.is_down else self._online_chips()
        need_frames = [chip.poll(self.port, now) for chip in chips if chip.poll_at <= now]
        self.poll_at = min((chip.poll_at for chip in chips), default=math.inf)
        return any(need_frames)

    def oscillators(self) -> dict[str, Oscillator]:
        return {name: chip.oscillator for name, chip in self._chips.items() if chip.oscillator}

    def write(self, light: Light, now: float) -> None:
        self.port.advance(now)  # even if nothing changes, since `close` may follow
        super().write(light, now)

    def notes(self) -> list[str]:
        groups = [f"{group.label} {group.address:#04x}: {self._members(group)}" for group in self._groups]
        return [_SYNC_NOTES[self.port.adapter], *groups]

    def shared_addresses(self) -> dict[int, str]:
        roles = ChainMap(*(dict(device.shared_addresses) for device in self._devices.values()))
        groups = {
            group.address: f"the {group.label} address of {self._members(group)}" for group in self._groups
        }
        return groups | {address: roles[address] for address in self._claimed_for_tracks}

    def spent(self) -> tuple[int, float]:
        assert isinstance(self.port, MeterPort)
        return self.port.spent

    def explain(self, error: OSError) -> str:
        return bus_error_message(self._name, self._path, error)

    def simulated_light(self, now: float) -> Sequence[float]:
        assert isinstance(self.port, SimulatedI2cPort)
        return self.port.light(now)

    def trace(self) -> Trace:
        assert isinstance(self.port, SimulatedI2cPort)
        return trace_of(self.port.wire)

    def close(self, hold: bool) -> None:
        """Every step is taken even if a driver raises. Its exception is raised at the end."""
        with ExitStack() as steps:
            steps.callback(self.port.close)
            for step in () if hold else reversed(self._shut_down_steps()):
                steps.callback(_ignoring_bus_errors, step)

    def _shut_down_steps(self) -> list[Callable[[], None]]:
        # A chip that cannot be reached has missed the dark frame, but a reset also turns its outputs off.
        unreachable = [name for name, chip in self._chips.items() if self.is_down or chip.is_offline]
        return [
            partial(self._lines.pulse, unreachable),
            *(
                partial(chip.leave_awake if name in self._inverted else chip.shut_down, self.port)
                for name, chip in self._chips.items()
                if name not in unreachable
            ),
            self._lines.shut_down,
        ]

    def _new_allocator(self, setup: LinkSetup) -> AddressAllocator:
        return AddressAllocator(
            self.port,
            self._reserved,
            chips=list(self._chips.values()),
            programs={self._chips[name]: program for name, program in setup.programs.items()},
            alike=[{self._chips[name] for name in names} for names in setup.alike],
        )

    def _online_by_driver_class(self) -> Iterator[tuple[I2cDevice, list[Chip]]]:
        """For each class of driver: one of its devices, and all its online chips."""
        kinds = {type(self._chips[name]): device for name, device in self._devices.items()}
        for kind, device in kinds.items():
            yield device, [chip for chip in self._online_chips() if type(chip) is kind]

    def _members(self, group: Group) -> str:
        return ", ".join(name for name, chip in self._chips.items() if chip in group.members)

    def _reopen(self) -> None:
        try:
            self.port.reopen()
        finally:
            self._rebuild_encoder()

    def _rebuild_encoder(self) -> None:
        self.use(Encoder(self._chips.values(), self._groups), self.port.adapter)

    def _online_chips(self) -> list[Chip]:
        return [chip for chip in self._chips.values() if not chip.is_offline]


def _ignoring_bus_errors(step: Callable[[], None]) -> None:
    with suppress(OSError):
        step()
