"""The grayscale clock, from a hardware PWM through Linux's sysfs."""

import errno
import logging
import math
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from pydantic import Field, model_validator

from luxcue.errors import DeviceError, InputError
from luxcue.hal.nodes import NodePath, bus_error
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Hertz, Integer
from luxcue_backends.tlc59482.registers import FASTEST_GSCLK_HZ

if TYPE_CHECKING:
    from luxcue_backends.tlc59482.pwm_chips import PwmChip

_SLOWEST_HZ = 100e3  # a display period is then two thirds of a second

# A newly exported channel belongs to root until udev changes its group.
_UDEV_POLLS = 100
_UDEV_POLL_S = 0.02

_ADD_OVERLAY = (
    "on a Raspberry Pi, add `dtoverlay=pwm` to /boot/firmware/config.txt, reboot, and wire GSCLK to GPIO18. "
    "To play without hardware, use --sim"
)

_log = logging.getLogger("luxcue")


class Gsclk(KeysModel):
    pwm: NodePath | None = None
    channel: Annotated[Integer, Field(ge=0)] | None = None
    frequency: Hertz = 8e6

    @model_validator(mode="before")
    @classmethod
    def _refuse_a_lone_value(cls, data: object) -> object:
        if not isinstance(data, Mapping):
            raise InputError("`gsclk` takes the keys of a Linux PWM; write it like {frequency: 8MHz}")
        return data

    def check(self, node: Node) -> None:
        if not _SLOWEST_HZ <= self.frequency <= FASTEST_GSCLK_HZ:
            speed = "slow" if self.frequency < _SLOWEST_HZ else "fast"
            node["frequency"].report(
                f"{self.frequency:,.0f} Hz is too {speed} for GSCLK; use 100kHz to 33MHz"
            )


class Pwm:
    """A sysfs PWM channel. The constructor checks that the chip and the channel exist, and writes nothing."""

    def __init__(self, settings: Gsclk, bus: str) -> None:
        from luxcue_backends.tlc59482 import pwm_chips  # only real hardware needs it

        chip = pwm_chips.default_chip() if settings.pwm is None else pwm_chips.describe(Path(settings.pwm))
        if chip is None:
            raise bus_error(bus, f"no PWM is routed to a pin, so there is no GSCLK; {_ADD_OVERLAY}")
        self._bus = bus
        self._frequency_hz = settings.frequency
        self._period_ns = math.ceil(1e9 / settings.frequency)  # rounding down could exceed the chip's limit
        self._clock_hz = chip.clock_hz
        self._chip = chip.path
        self._number = chip.default_channel if settings.channel is None else settings.channel
        self._channel = self._chip / f"pwm{self._number}"
        self._was_stopped = False
        with self._explained():
            channels = self._count_channels()
        if self._number >= channels:
            raise bus_error(bus, f"{self._chip} has no channel {self._number}; use 0 to {channels - 1}")
        # A period needs two cycles of the PWM's clock, after rounding to the nearest. A Pi 5's driver accepts
        # fewer, and then gives a constant level.
        if chip.clock_hz and self._period_ns * chip.clock_hz < 1.5e9:
            raise self._frequency_error()
        self._warn_if_not_routed(chip)

    def start(self) -> None:
        with self._explained():
            if not self._channel.exists():
                _write(self._chip / "export", self._number)
                self._await_udev()
            was_stopped = not _read(self._channel / "enable")
            # The kernel refuses a period below the duty cycle, and any duty cycle before the first period.
            if _read(self._channel / "duty_cycle") > self._period_ns:
                _write(self._channel / "duty_cycle", 0)
            try:
                _write(self._channel / "period", self._period_ns)
                _write(self._channel / "duty_cycle", self._period_ns // 2)
                _write(self._channel / "enable", 1)  # some drivers check the period only now
            except OSError as error:
                if error.errno in (errno.EINVAL, errno.ERANGE):
                    raise self._frequency_error() from error
                raise
        self._was_stopped = was_stopped

    def stop(self) -> None:
        try:
            _write(self._channel / "enable", 0)
        except OSError as error:
            self._warn(f"GSCLK is still running ({error.strerror}); write 0 to {self._channel / 'enable'}")

    def undo_start(self) -> None:
        """Stops the clock if `start` found it stopped. One that was running may be keeping another chain lit."""
        if self._was_stopped:
            self.stop()

    def _warn_if_not_routed(self, chip: "PwmChip") -> None:
        if chip.is_internal:
            self._warn(
                f"{chip.path} reaches no pin of the header, so the chain will stay dark; "
                "remove `pwm` and `channel` from `gsclk`"
            )
        elif chip.routed and self._number not in chip.routed:
            choices = " or ".join(f"`channel: {n}` for GPIO{pin}" for n, pin in sorted(chip.routed.items()))
            self._warn(
                f"the device tree routes channel {self._number} of {chip.path} to no pin, "
                f"so the chain may stay dark; remove `channel` from `gsclk`, or use {choices}"
            )

    def _warn(self, message: str) -> None:
        _log.warning("%s", bus_error(self._bus, message))

    def _frequency_error(self) -> DeviceError:
        if self._clock_hz and self._frequency_hz > self._clock_hz / 2:
            fix = (
                f"its clock runs at {self._clock_hz / 1e6:g} MHz, "
                f"so use `frequency: {self._clock_hz / 2e6:g}MHz` or less in `gsclk`"
            )
        else:
            fix = f"try a lower one in `gsclk`, such as `frequency: {self._frequency_hz / 2e6:g}MHz`"
        return bus_error(
            self._bus, f"{self._chip} cannot give a frequency of {self._frequency_hz / 1e6:g} MHz; {fix}"
        )

    def _count_channels(self) -> int:
        if not self._chip.exists():
            raise bus_error(self._bus, f"{self._chip} does not exist; {_ADD_OVERLAY}")
        has_files = all((self._chip / name).is_file() for name in ("npwm", "export", "unexport"))
        if not has_files or self._channel.is_symlink():
            raise bus_error(self._bus, f"{self._chip} is not a PWM chip; name one of /sys/class/pwm/pwmchip*")
        return _read(self._chip / "npwm")

    def _await_udev(self) -> None:
        for _ in range(_UDEV_POLLS):
            if all(os.access(self._channel / name, os.W_OK) for name in ("period", "duty_cycle", "enable")):
                return
            time.sleep(_UDEV_POLL_S)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except PermissionError as error:
            fix = "run `sudo usermod -aG gpio $USER`, then log in again"
            raise bus_error(self._bus, f"no permission to use {self._chip}; {fix}") from error
        except (OSError, ValueError) as error:
            fix = "check that nothing else uses the channel, and see `dmesg`"
            raise bus_error(self._bus, f"{self._channel} cannot give GSCLK ({error}); {fix}") from error


def _read(attribute: Path) -> int:
    with open(attribute, opener=_existing) as file:
        return int(file.read(32))


def _write(attribute: Path, value: int) -> None:
    with open(attribute, "w", opener=_existing) as file:
        file.write(str(value))


def _existing(path: str, flags: int) -> int:
    """Never creates a file or follows a link, so a fake PWM folder cannot redirect a write to another file."""
    return os.open(path, flags & ~os.O_CREAT | os.O_NOFOLLOW | os.O_NONBLOCK)
