"""Reads an I2C adapter's properties from sysfs, without opening the adapter."""

from pathlib import Path

from luxcue_backends.buses.i2c.wire import Adapter

SYSFS = Path("/sys/bus/i2c/devices")


def clock_hz(path: str) -> int | None:
    """The bus's speed. The device tree sets it, and a program cannot change it."""
    cell = _read(path, "of_node/clock-frequency")
    return int.from_bytes(cell, "big") if len(cell) == 4 else None


def likely_adapter(path: str) -> Adapter:
    name = _read(path, "name").lower()
    if b"designware" in name:  # the Raspberry Pi 5's
        return Adapter.SINGLE_ADDRESS
    return Adapter.SMBUS if b"smbus" in name else Adapter.MIXED


def _read(path: str, attribute: str) -> bytes:
    try:
        return (SYSFS / Path(path).resolve().name / attribute).read_bytes()
    except (OSError, ValueError):
        return b""
