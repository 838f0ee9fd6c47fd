"""Where the broker is, from a URL; and who this board is, from the environment."""

import os
import re
import socket
from dataclasses import dataclass, field
from typing import Self

from luxcue.errors import InputError
from luxcue.values.address import Address
from luxcue.values.paths import find_if_path
from luxcue.values.words import quote

_LEVEL = r"[\w.-]{1,63}"
_HOST = r"\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[\w-]{1,63}(?:\.[\w-]{1,63}){0,15})"
_URL = re.compile(
    rf"mqtt(?P<tls>s?)://(?:{_HOST})(?::(?P<port>\d{{1,5}}))?(?P<prefix>(?:/{_LEVEL}){{0,8}})/?",
    re.ASCII | re.IGNORECASE,
)
_PORT, _TLS_PORT, _HIGHEST_PORT = 1883, 8883, 65535
_PREFIX, _DISCOVERY_PREFIX = "luxcue", "homeassistant"


@dataclass(frozen=True)
class MqttSettings:
    address: Address
    tls: bool
    prefix: str
    board: str
    ca_file: str | None
    username: str | None = field(repr=False)
    password: str | None = field(repr=False)
    discovery_prefix: str
    """Home Assistant's."""

    @property
    def status_topic(self) -> str:
        return f"{self.prefix}/status/{self.board}"

    @classmethod
    def read(cls, url: object) -> Self:
        """No error repeats the URL, as someone may have put a password in it."""
        if "@" in str(url):
            raise InputError(
                "an MQTT URL takes no credentials; set LUXCUE_MQTT_USERNAME and LUXCUE_MQTT_PASSWORD"
            )
        if not (match := _URL.fullmatch(str(url).strip())):
            raise InputError(
                "the MQTT URL is not mqtt://HOST[:PORT][/PREFIX] or mqtts://HOST[:PORT][/PREFIX]; "
                "write it like mqtt://127.0.0.1/lobby"
            )
        tls = bool(match["tls"])
        port = int(match["port"] or (_TLS_PORT if tls else _PORT))
        if not 0 < port <= _HIGHEST_PORT:
            raise InputError(f"there is no port {port} for MQTT; use one from 1 to {_HIGHEST_PORT}")
        board, ca_file, username, password = (
            os.environ.get(f"LUXCUE_MQTT_{key}") or None
            for key in ("BOARD", "CA_FILE", "USERNAME", "PASSWORD")
        )
        if not re.fullmatch(_LEVEL, board := board or socket.gethostname(), re.ASCII):
            raise InputError(
                f"{quote(board)} cannot name a board; set LUXCUE_MQTT_BOARD to letters, digits, dots and dashes"
            )
        if password and not username:
            raise InputError("LUXCUE_MQTT_PASSWORD is set without LUXCUE_MQTT_USERNAME; set both")
        if ca_file and not tls:
            raise InputError("LUXCUE_MQTT_CA_FILE is set, but mqtt:// is not encrypted; use mqtts://")
        discovery_prefix = os.environ.get("LUXCUE_MQTT_DISCOVERY_PREFIX") or _DISCOVERY_PREFIX
        if not re.fullmatch(rf"{_LEVEL}(?:/{_LEVEL}){{0,7}}", discovery_prefix, re.ASCII):
            raise InputError(
                f"{quote(discovery_prefix)} is not a topic; set LUXCUE_MQTT_DISCOVERY_PREFIX as Home Assistant has it"
            )
        ca_file = ca_file and find_if_path(ca_file)
        address = Address(match["ipv6"] or match["name"], port)
        return cls(
            address, tls, match["prefix"][1:] or _PREFIX, board, ca_file, username, password, discovery_prefix
        )
