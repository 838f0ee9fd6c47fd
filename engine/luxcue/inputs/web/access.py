"""Decides which requests are answered."""

import hmac
import ipaddress
import re
import socket
import time
from collections.abc import Callable

from aiohttp import web

from luxcue.errors import InputError
from luxcue.values.address import Address

TOKEN_VARIABLE = "LUXCUE_WEB_TOKEN"
REQUESTS_A_SECOND, BURST = 100, 200
_REMEMBERED_CLIENTS = 1024
_TOKEN = re.compile(r"[!-~]{16,256}")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?", re.ASCII)
# A browser cannot add a header to a WebSocket request, so the page sends its token as a subprotocol, in hex.
_OFFERED_TOKEN = re.compile(r"\btoken\.((?:[0-9a-f]{2})+)")


class RequestRefused(Exception):
    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class AccessControl:
    def __init__(self, address: Address, token: str, clock: Callable[[], float] = time.monotonic) -> None:
        """An empty `token` means no token, which is allowed only on a loopback address."""
        self.is_exposed = not _is_loopback(address.host.lower())
        if (token or self.is_exposed) and not _TOKEN.fullmatch(token):
            cause = "the token is not usable" if token else f"other machines can reach {address}"
            raise InputError(
                f"{cause}; set {TOKEN_VARIABLE} to a secret of 16 to 256 ASCII characters with no spaces, "
                "such as `openssl rand -hex 16` prints"
            )
        machine = socket.gethostname().lower()
        self._names = {"localhost", address.host.lower(), machine, f"{machine.partition('.')[0]}.local"}
        self._token = token.encode()
        self._clock = clock
        self._refilled_at: dict[str | None, float] = {}
        """The time at which each client's allowance of `BURST` requests will be full again."""

    def check(self, request: web.Request, *, needs_token: bool) -> None:
        host = request.headers.get("Host", "").lower()
        if not self._is_ours(host):
            raise RequestRefused(403, "this Host is not the player's; use the player's IP address")
        if request.headers.get("Origin", f"http://{host}").lower() not in (
            f"http://{host}",
            f"https://{host}",
        ):
            raise RequestRefused(403, "pages from another origin may not use the player")
        self._limit_rate(request.remote)
        if needs_token and self._token and not hmac.compare_digest(_token_of(request), self._token):
            raise RequestRefused(401, "the token is missing or wrong; send `Authorization: Bearer TOKEN`")

    def _is_ours(self, host: str) -> bool:
        """Whether `host` names this machine. This check prevents DNS rebinding.

        An attacker can point their own domain name at this machine, which gives their page the same origin as the
        player. That is not possible with an IP address.
        """
        if not (match := _HOST.fullmatch(host)):
            return False
        name = match[1] or match[2]
        return (name in self._names or _as_ip(name) is not None) if self.is_exposed else _is_loopback(name)

    def _limit_rate(self, client: str | None) -> None:
        now = self._clock()
        refilled_at = max(self._refilled_at.get(client, now), now) + 1 / REQUESTS_A_SECOND
        if round((refilled_at - now) * REQUESTS_A_SECOND) > BURST:
            raise RequestRefused(429, f"too many requests; send at most {REQUESTS_A_SECOND} a second")
        self._refilled_at[client] = refilled_at
        if len(self._refilled_at) > _REMEMBERED_CLIENTS:
            del self._refilled_at[next(iter(self._refilled_at))]


def _token_of(request: web.Request) -> bytes:
    if offered := _OFFERED_TOKEN.search(request.headers.get("Sec-WebSocket-Protocol", "")):
        return bytes.fromhex(offered[1])
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.encode(errors="replace") if scheme.lower() == "bearer" else b""


def _as_ip(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    return name == "localhost" or ((ip := _as_ip(name)) is not None and ip.is_loopback)
