"""Extracts the messages from an OSC packet.

python-osc parses each message. Bundles are parsed here, because python-osc's bundle reader loops for ever on an
element whose size is -4, and writes to the root logger for every element or type that it does not know.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from pythonosc import osc_message
from pythonosc.parsing import osc_types

from luxcue import limits
from luxcue.errors import InputError
from luxcue.values.words import quote

_BUNDLE = b"#bundle\0"
_TIME_TAG_BYTES, _SIZE_BYTES = 8, 4
_TYPES = "ihfdsTFN[]"


class OscMessage(NamedTuple):
    address: str
    values: list[Any]


def read_packet(packet: bytes) -> list[OscMessage]:
    """The packet's messages in the order written. Time tags are ignored."""
    try:
        return list(_messages(packet, 0))
    except (osc_message.ParseError, osc_types.ParseError, UnicodeError) as error:
        raise _malformed() from error


def _messages(packet: bytes, depth: int) -> Iterator[OscMessage]:
    if packet.startswith(b"/"):
        yield _message(packet)
        return
    end = len(_BUNDLE) + _TIME_TAG_BYTES
    if not packet.startswith(_BUNDLE) or depth == limits.NESTING:
        raise _malformed()
    while end < len(packet):
        start = end + _SIZE_BYTES
        end = start + int.from_bytes(packet[end:start])
        yield from _messages(packet[start:end], depth + 1)
    if end > len(packet):
        raise _malformed()


def _message(packet: bytes) -> OscMessage:
    address, end = osc_types.get_string(packet, 0)
    types = osc_types.get_string(packet, end)[0] if end < len(packet) else ""
    if unknown := types[1:].lstrip(_TYPES)[:1]:
        raise InputError(f"{quote(address)} has a value of type {quote(unknown)}; send numbers or text")
    if len(packet) % 4 or types.count("[") > limits.NESTING:  # python-osc would pad a float that is cut short
        raise _malformed()
    values = osc_message.OscMessage(packet).params
    return OscMessage(address, values if "d" in types else list(map(_as_typed, values)))


def _as_typed(value: object) -> object:
    """A 32-bit float as the number that its sender meant: 2.1, not 2.0999999."""
    return float(str(np.float32(value))) if isinstance(value, float) else value


def _malformed() -> InputError:
    return InputError("the packet is not well-formed OSC; set the sender to OSC 1.0 over UDP")
