"""Opens Linux device nodes: checks a node's kind, locks it for one process, and gives errors that say what to do."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator

from luxcue.errors import DeviceError, InputError, printable
from luxcue.values.paths import find_path
from luxcue.values.words import quote

Kind = Literal["i2c", "spi", "gpio"]
"""The kind of node. It is also the name of the group that owns such nodes on Raspberry Pi OS."""


def _check_path(path: str) -> str:
    if not path or not path.isprintable():
        raise InputError(f"{quote(path)} is not a path; write one with no control characters")
    if path.isdecimal():
        raise InputError(f"{quote(path)} is only a number; write the whole path, such as /dev/i2c-1")
    return os.path.normpath(find_path(path))


NodePath = Annotated[str, AfterValidator(_check_path)]


class _Traits(NamedTuple):
    description: str
    major: int | None  # None for GPIO chips, whose major number is assigned at boot
    how_to_get_one: str


def _enable(interface: str, parameter: str) -> str:
    return (
        f"on a Raspberry Pi, enable {interface} with `sudo raspi-config`, "
        f"or with `dtparam={parameter}=on` in /boot/firmware/config.txt and a reboot"
    )


_TRAITS: dict[Kind, _Traits] = {
    "i2c": _Traits("an I2C adapter, such as /dev/i2c-1", 89, _enable("I2C", "i2c_arm")),
    "spi": _Traits("an SPI device, such as /dev/spidev0.0", 153, _enable("SPI", "spi")),
    "gpio": _Traits("a GPIO chip, such as /dev/gpiochip0", None, "`gpiodetect` lists the GPIO chips"),
}


@contextmanager
def opening(path: str, kind: Kind, bus: str | None = None) -> Iterator[None]:
    """Runs the block only if `path` is a node of this kind, and turns its OSError into a DeviceError."""
    try:
        if not _is_a(kind, path):
            raise OSError(errno.ENOTTY, os.strerror(errno.ENOTTY))
        yield
    except OSError as error:
        advice = _advice(error, path, kind)
        raise (bus_error(bus, advice) if bus else DeviceError(printable(advice))) from error


def lock(fd: int, path: str, bus: str) -> None:
    """Locks the node at `path` against other players until `fd` is closed."""
    import fcntl  # only POSIX systems have it

    try:
        fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        raise bus_error(bus, f"{path} is in use by {_lock_holder(fd)}; stop that first") from error


def bus_error(bus: str, message: str) -> DeviceError:
    return DeviceError(printable(f"bus {quote(bus)}: {message}"))


def _is_a(kind: Kind, path: str) -> bool:
    status = Path(path).stat()
    if not stat.S_ISCHR(status.st_mode):
        return False
    if kind != "gpio":
        return os.major(status.st_rdev) == _TRAITS[kind].major
    import gpiod

    return gpiod.is_gpiochip_device(path)


def _advice(error: OSError, path: str, kind: Kind) -> str:
    traits = _TRAITS[kind]
    match error.errno:
        case errno.ENOENT | errno.ENODEV:
            return f"{path} does not exist; {traits.how_to_get_one}. To play without hardware, use --sim"
        case errno.EACCES | errno.EPERM:
            return f"no permission to use {path}; run `sudo usermod -aG {kind} $USER`, then log in again"
        case errno.EBUSY:
            return f"{path} is busy; stop the program, or remove the kernel driver or overlay, that uses it"
        case errno.ENOTTY:
            return f"{path} is the wrong kind of file; name {traits.description}"
    return f"{path} cannot be used ({error.strerror or error}); check the bus's settings, and see `dmesg`"


def _lock_holder(fd: int) -> str:
    with suppress(OSError):
        status = os.fstat(fd)
        file = f"{os.major(status.st_dev):02x}:{os.minor(status.st_dev):02x}:{status.st_ino}"
        for line in Path("/proc/locks").read_text().splitlines():
            match line.split():
                case [_, "FLOCK", _, _, pid, locked, *_] if locked == file:
                    command = Path("/proc", pid, "cmdline").read_text(errors="replace")
                    words = command.rstrip("\0").replace("\0", " ")
                    return f"process {pid} ({words})"
    return "another program"
