"""The arguments of a scan that has no show: which adapter to use, and which addresses to skip."""

import re
from pathlib import Path

from luxcue.errors import InputError, Problem
from luxcue.values.words import quote
from luxcue_backends.buses.i2c.device import USABLE_ADDRESSES

DEV = Path("/dev")


def default_adapter() -> str:
    """The Raspberry Pi's usual adapter, or else the only adapter.

    If there is none, it returns the Pi's path, because the error from opening it says how to enable I2C.
    """
    usual = DEV / "i2c-1"
    present = sorted(DEV.glob("i2c-*"), key=lambda path: (len(path.name), path.name))
    if usual in present or not present:
        return str(usual)
    if len(present) > 1:
        raise InputError(
            f"there are several I2C adapters: {', '.join(map(str, present))}; "
            f"name one, like `luxcue scan {present[0]}`"
        )
    return str(present[0])


def parse_reserved(text: str) -> int:
    """Requires the 0x prefix, because 68 read as decimal would leave the chip at 0x68 unprotected."""
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,2}", text) and int(text, 16) in USABLE_ADDRESSES:
        return int(text, 16)
    message = f"{quote(text)} is not a 7-bit address in hexadecimal; write it like 0x68, from 0x08 to 0x77"
    raise InputError([Problem("--reserved", message)])
