"""The grayscale clock, from a hardware PWM through Linux's sysfs."""

import math
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from pydantic import Field, model_validator

from luxcue.errors import InputError
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Hertz, Integer
from luxcue_backends.buses.nodes import NodePath, bus_error
from luxcue_backends.tlc59482.registers import FASTEST_GSCLK_HZ

_SLOWEST_HZ = 100e3  # a display period is then two thirds of a second

# A newly exported channel belongs to root until udev changes its group.
_UDEV_POLLS = 100
_UDEV_POLL_S = 0.02


class Gsclk(KeysModel):
    pwm: NodePath = "/sys/class/pwm/pwmchip0"
    channel: Annotated[Integer, Field(ge=0)] = 0
    frequency: Hertz = 8e6

    @model_validator(mode="before")
    @classmethod
    def _refuse_a_lone_value(cls, data: object) -> object:
        if not isinstance(data, Mapping):
            raise InputError(
                "`gsclk` takes the keys of a Linux PWM; write it like {channel: 0, frequency: 8MHz}"
            )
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
        self._settings = settings
        self._bus = bus
        self._chip = Path(settings.pwm)
        self._channel = self._chip / f"pwm{settings.channel}"
        with self._explained():
            channels = self._count_channels()
        if settings.channel >= channels:
            raise bus_error(bus, f"{self._chip} has no channel {settings.channel}; use 0 to {channels - 1}")

    def start(self) -> None:
        period_ns = math.ceil(1e9 / self._settings.frequency)  # rounding down could exceed the chip's limit
        with self._explained():
            if not self._channel.exists():
                _write(self._chip / "export", self._settings.channel)
                self._await_udev()
            # The kernel refuses a period below the duty cycle, and any duty cycle before the first period.
            if _read(self._channel / "duty_cycle") > period_ns:
                _write(self._channel / "duty_cycle", 0)
            _write(self._channel / "period", period_ns)
            _write(self._channel / "duty_cycle", period_ns // 2)
            _write(self._channel / "enable", 1)

    def stop(self) -> None:
        _write(self._channel / "enable", 0)

    def _count_channels(self) -> int:
        if not self._chip.exists():
            raise bus_error(
                self._bus,
                f"{self._chip} does not exist; on a Raspberry Pi, add `dtoverlay=pwm` to "
                "/boot/firmware/config.txt and reboot. To play without hardware, use --sim",
            )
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
            fix = "check that nothing else uses the channel, or try a lower `frequency`"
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
