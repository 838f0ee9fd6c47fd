"""Listens for one protocol on one UDP port, and fills the taps that want it. Nothing is ever sent back."""

import ipaddress
import logging
import math
import selectors
import socket
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial

from luxcue import limits
from luxcue.control.stream.artnet import read_artnet
from luxcue.control.stream.ddp import Display
from luxcue.control.stream.sacn import read_sacn
from luxcue.control.stream.universes import Universes
from luxcue.effects.tap import Tap
from luxcue.errors import Error, InputError
from luxcue.values.address import Address

DECODERS: dict[str, Callable[[], Universes | Display]] = {
    "sACN": partial(Universes, read_sacn),
    "Art-Net": partial(Universes, read_artnet),
    "DDP": Display,
}

_LARGEST_PACKET = 65_535
_BUFFER_BYTES = 4_000_000  # for a frame of many universes, which come in one burst
_BATCH_S = 0.004  # packets that come within this share a frame
_BATCH_PACKETS = round(limits.STREAM_PACKETS * _BATCH_S)
_NOTICE_LOSS_S = 0.05
_COMPLAIN_EVERY_S = 5.0

_log = logging.getLogger("luxcue")


class Receiver:
    """Takes the port at once, so that a clash is found before any light comes on. `start` begins to hear."""

    def __init__(
        self, protocol: str, address: Address, on_change: Callable[[], None], clock: Callable[[], float]
    ) -> None:
        self._protocol, self._on_change, self._clock = protocol, on_change, clock
        self._decoder = DECODERS[protocol]()
        self._taps: Sequence[Tap] = ()
        self._joined: set[int] = set()
        self._lock = threading.Lock()
        self.dropped = self._told_of = 0
        self._quiet_until = -math.inf
        self._closing = False
        self._socket = _bind(protocol, address)
        self._woken, self._waker = socket.socketpair()
        self._thread = threading.Thread(target=self._listen, name=f"luxcue {protocol}", daemon=True)
        self.address = Address(*self._socket.getsockname()[:2])

    def follow(self, taps: Sequence[Tap]) -> None:
        """Fills these taps from now on, starting with what has been heard already."""
        self._join({number for tap in taps if tap.feed.multicast for number in tap.feed.universes})
        with self._lock:
            self._taps = taps
            self._decoder.follow({tap.feed for tap in taps})
        self._fill()

    def start(self) -> None:
        if self._thread.ident is not None:
            return
        _log.info("Listening for %s on %s", self._protocol, self.address)
        if not ipaddress.ip_address(self.address.host).is_loopback:
            _log.warning(
                "%s has no password: anyone who can reach %s can set the lights", self._protocol, self.address
            )
        self._thread.start()

    def close(self) -> None:
        self._closing = True
        self._waker.close()
        if self._thread.is_alive():
            self._thread.join()
        self._woken.close()
        self._socket.close()
        if self.dropped > self._told_of:
            _log.warning("%s: %d dropped in all", self._protocol, self.dropped)

    def receive(self, packet: bytes, sender: str) -> None:
        now = self._clock()
        try:
            with self._lock:
                self._decoder.hear(packet, sender, now)
        except InputError as error:
            self.dropped += 1
            if now >= self._quiet_until:
                self._quiet_until, self._told_of = now + _COMPLAIN_EVERY_S, self.dropped
                _log.warning(
                    "%s: dropped a packet from %s (%d so far): %s",
                    self._protocol,
                    sender,
                    self.dropped,
                    error,
                )

    def publish(self) -> None:
        """Has the player show whatever packets, or silence, have changed."""
        if self._fill():
            self._on_change()

    def _fill(self) -> bool:
        with self._lock:
            now, changed = self._clock(), False
            frames = {feed: self._decoder.frame(feed, now) for feed in {tap.feed for tap in self._taps}}
            for tap in self._taps:
                if frames[tap.feed] != tap.latest:
                    tap.latest, changed = frames[tap.feed], True
            return changed

    def _listen(self) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(self._socket, selectors.EVENT_READ)
            selector.register(self._woken, selectors.EVENT_READ)
            while not self._closing:
                selector.select(_NOTICE_LOSS_S if any(tap.latest.spans for tap in self._taps) else None)
                batch_ends = time.monotonic() + _BATCH_S
                self._drain()
                self.publish()
                time.sleep(max(batch_ends - time.monotonic(), 0))

    def _drain(self) -> None:
        for _ in range(_BATCH_PACKETS):
            try:
                packet, sender = self._socket.recvfrom(_LARGEST_PACKET)
            except BlockingIOError:
                return
            self.receive(packet, sender[0])

    def _join(self, universes: set[int]) -> None:
        """Is in the multicast groups of these sACN universes, and in no others."""
        for universe in sorted(self._joined ^ universes):
            group = bytes([239, 255, *universe.to_bytes(2)])
            change = socket.IP_ADD_MEMBERSHIP if universe in universes else socket.IP_DROP_MEMBERSHIP
            try:
                self._socket.setsockopt(socket.IPPROTO_IP, change, group + socket.INADDR_ANY.to_bytes(4))
            except OSError as error:
                raise Error(
                    f"cannot join the multicast group of universe {universe}: {error.strerror}; "
                    "check the network and net.ipv4.igmp_max_memberships, or send by unicast"
                ) from error
            self._joined ^= {universe}


def _bind(protocol: str, address: Address) -> socket.socket:
    listener = socket.socket(socket.AF_INET6 if ":" in address.host else socket.AF_INET, socket.SOCK_DGRAM)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
        listener.bind(address)
    except OSError as error:
        listener.close()
        fix = "use a free port, and an address of this machine"
        raise Error(f"cannot listen for {protocol} on {address}: {error.strerror}; {fix}") from error
    listener.setblocking(False)
    return listener
