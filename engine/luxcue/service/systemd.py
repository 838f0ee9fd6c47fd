"""Tells systemd how the service is doing, by the protocol of sd_notify(3). Outside a service, it does nothing."""

import os
import socket
import time
from contextlib import suppress

from luxcue.errors import printable

_LONGEST_STATUS = 500


def ready(status: str) -> None:
    _notify("READY=1", f"STATUS={printable(status)[:_LONGEST_STATUS]}")


def reloading() -> None:
    _notify("RELOADING=1", f"MONOTONIC_USEC={time.monotonic_ns() // 1000}")


def stopping() -> None:
    _notify("STOPPING=1")


def notify_watchdog() -> None:
    _notify("WATCHDOG=1")


def watchdog_s() -> float | None:
    """How long the watchdog waits, if this process has one."""
    microseconds, own = os.environ.get("WATCHDOG_USEC", ""), str(os.getpid())
    if microseconds.isdecimal() and os.environ.get("WATCHDOG_PID", own) == own:
        return int(microseconds) / 1e6 or None
    return None


def _notify(*lines: str) -> None:
    address = os.environ.get("NOTIFY_SOCKET", "")
    if not address.startswith(("/", "@")):
        return
    # This never waits and never raises, so that systemd cannot hold up the show.
    with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
        sender.setblocking(False)
        sender.sendto("\n".join(lines).encode(), "\0" + address[1:] if address[0] == "@" else address)
