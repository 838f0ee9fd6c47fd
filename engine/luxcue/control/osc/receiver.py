"""Listens for OSC on a UDP port, and does what it says. Nothing is ever sent back."""

import ipaddress
import logging
import math
import selectors
import socket
import threading
import time
from collections.abc import Callable

from luxcue.control.osc.addresses import action_for
from luxcue.errors import Error, InputError, install_advice
from luxcue.perform.actions import Action
from luxcue.values.address import Address
from luxcue.values.words import quote

_LARGEST_PACKET = 65_535
_COMPLAIN_EVERY_S = 5.0

_log = logging.getLogger("luxcue")


class Receiver:
    """Takes the port at once, so that a clash is found before any light comes on. `start` begins to act."""

    def __init__(
        self, address: Address, do: Callable[[Action], None], clock: Callable[[], float] = time.monotonic
    ) -> None:
        try:
            from luxcue.control.osc.packets import read_packet
        except ModuleNotFoundError as error:
            raise Error(f"OSC needs python-osc; {install_advice('osc')}") from error
        self._read_packet = read_packet
        self._do = do
        self._clock = clock
        self._dropped = self._told_of = 0
        self._quiet_until = -math.inf
        self._closing = False
        self._socket = _bind(address)
        self._woken, self._waker = socket.socketpair()
        self._thread = threading.Thread(target=self._listen, name="luxcue osc", daemon=True)
        self.address = Address(*self._socket.getsockname()[:2])

    def start(self) -> None:
        _log.info("Listening for OSC on %s", self.address)
        if not ipaddress.ip_address(self.address.host).is_loopback:
            _log.warning("OSC has no password: anyone who can reach %s can run the show", self.address)
        self._thread.start()

    def close(self) -> None:
        self._closing = True
        self._waker.close()
        if self._thread.is_alive():
            self._thread.join()
        self._woken.close()
        self._socket.close()
        if self._dropped > self._told_of:
            _log.warning("OSC: %d dropped in all", self._dropped)

    def receive(self, packet: bytes) -> None:
        try:
            messages = self._read_packet(packet)
        except InputError as error:
            self._drop("a packet", error)
            return
        for address, values in messages:
            try:
                if not self._closing and (action := action_for(address, values)):
                    self._do(action)
            except Error as error:
                self._drop(quote(address), error)

    def _listen(self) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(self._socket, selectors.EVENT_READ)
            selector.register(self._woken, selectors.EVENT_READ)
            while not self._closing:
                try:
                    packet = self._socket.recv(_LARGEST_PACKET)
                except BlockingIOError:
                    selector.select()
                else:
                    self.receive(packet)

    def _drop(self, what: str, error: Error) -> None:
        self._dropped += 1
        if (now := self._clock()) >= self._quiet_until:
            self._quiet_until, self._told_of = now + _COMPLAIN_EVERY_S, self._dropped
            cause = str(error).partition("\n")[0]
            _log.warning("OSC: dropped %s (%d so far): %s", what, self._dropped, cause)


def _bind(address: Address) -> socket.socket:
    listener = socket.socket(socket.AF_INET6 if ":" in address.host else socket.AF_INET, socket.SOCK_DGRAM)
    try:
        listener.bind(address)
    except OSError as error:
        listener.close()
        fix = "use a free port, and an address of this machine"
        raise Error(f"cannot listen for OSC on {address}: {error.strerror}; {fix}") from error
    listener.setblocking(False)
    return listener
