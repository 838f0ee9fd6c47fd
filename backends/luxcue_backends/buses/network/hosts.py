"""A bus's `host`: checks the value, and resolves it to an address without blocking."""

import re
import socket
import threading
from concurrent.futures import Future
from ipaddress import IPv4Address
from typing import Annotated

from pydantic import PlainValidator, WithJsonSchema

from luxcue.errors import InputError
from luxcue.values.words import quote

MULTICAST = "multicast"

_NAME = re.compile(r"(?=.{1,253}$)([\w-]{1,63}\.)*(?!\d+\.?$)[\w-]{1,63}\.?", re.ASCII)


def parse_host(value: object) -> str:
    host = value.strip().lower() if isinstance(value, str) else ""
    if _NAME.fullmatch(host):
        return host
    try:
        address = IPv4Address(host)
    except ValueError:
        raise InputError(
            f"{quote(value)} is not an IPv4 address or a host name; write one such as 192.168.1.50, "
            "with any port under `port`"
        ) from None
    if not _is_one_host(address):
        raise InputError(
            f"{host} is not the address of one host; give the receiver's own, or for sACN write `{MULTICAST}`"
        )
    return host


Host = Annotated[str, PlainValidator(parse_host), WithJsonSchema({"type": "string"})]


def look_up(host: str) -> Future[str]:
    """A future for the address of `host`, or for an OSError. A resolver can hang, so it runs in a daemon thread."""
    found: Future[str] = Future()

    def resolve() -> None:
        try:
            address = socket.gethostbyname(host)
            if not _is_one_host(IPv4Address(address)):
                raise OSError(f"it stands for {address}, which is not one host")
        except OSError as error:
            found.set_exception(error)
        else:
            found.set_result(address)

    if _NAME.fullmatch(host):
        threading.Thread(target=resolve, name=f"luxcue look-up of {host}", daemon=True).start()
    else:
        found.set_result(host)
    return found


def _is_one_host(address: IPv4Address) -> bool:
    """A subnet's broadcast address cannot be detected here, but the kernel refuses it without SO_BROADCAST."""
    return not (address.is_multicast or address.is_unspecified or address.is_reserved)
